-- The console's search finds an account by a key's hint and by an invoice's number.
CREATE INDEX api_keys_hint_idx ON api_keys (hint);
CREATE INDEX payments_invoice_number_idx ON payments (invoice_number);

-- Words in lower case and without accents, cut at spaces and ASCII punctuation. Unicode does not count the stroke of
-- some letters as an accent, so those are listed with the letters that people type for them.
CREATE OR REPLACE FUNCTION search_words(phrase text) RETURNS text[] LANGUAGE plpgsql STABLE AS $$
DECLARE
  pair text[];
BEGIN
  IF current_setting('server_encoding') = 'UTF8' AND octet_length(phrase) > length(phrase) THEN
    phrase := regexp_replace(normalize(phrase, NFKD), '[\u0300-\u036f]', '', 'g');
    FOREACH pair SLICE 1 IN ARRAY ARRAY[
      ['[\u0141\u0142]', 'l'], ['[\u00d8\u00f8]', 'o'], ['[\u00d0\u00f0\u0110\u0111]', 'd'], ['[\u0126\u0127]', 'h'],
      ['\u0131', 'i'], ['[\u00df\u1e9e]', 'ss'], ['[\u00c6\u00e6]', 'ae'], ['[\u0152\u0153]', 'oe'],
      ['[\u00de\u00fe]', 'th'], ['[\u02bb\u02bc\u2018\u2019]', ''''], ['[\u2010-\u2015]', '-'],
      ['[\u201c-\u201e\u3001\u3002\u3008-\u3011\u30fb]', ' ']
    ] LOOP
      phrase := regexp_replace(phrase, pair[1], pair[2], 'g');
    END LOOP;
  END IF;
  RETURN ARRAY(
    SELECT DISTINCT left(word, 64) FROM regexp_split_to_table(lower(phrase), '[\s!-/:-@\[-`{-~]+') word WHERE word <> ''
  );
END
$$;

-- A name is also found without its punctuation, as "obrien" finds O'Brien. Japanese, Chinese and Thai have no spaces
-- and take three bytes or more a character, so a word also starts at and after each such character.
CREATE OR REPLACE FUNCTION index_account_words() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  joined text := regexp_replace(NEW.name, '[''&.-]', '', 'g');
BEGIN
  IF TG_OP = 'UPDATE' THEN
    DELETE FROM account_words WHERE account_id = NEW.id;
  END IF;
  IF current_setting('server_encoding') = 'UTF8' THEN
    joined := regexp_replace(joined, '[\u02bb\u02bc\u2018\u2019]', '', 'g');
  END IF;
  INSERT INTO account_words
  SELECT DISTINCT substr(word, start), NEW.id
  FROM unnest(search_words(concat_ws(' ', NEW.name, joined, NEW.email, NEW.external_id))) word,
    generate_series(1, CASE WHEN octet_length(word) > length(word) THEN length(word) ELSE 1 END) start
  WHERE start = 1 OR octet_length(substr(word, start, 1)) > 2 OR octet_length(substr(word, start - 1, 1)) > 2;
  RETURN NULL;
END
$$;

UPDATE accounts SET name = name WHERE name ~ '[''&.-]' OR concat(name, email, external_id) ~ '[^ -~]';
