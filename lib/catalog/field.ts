import { isTooLarge, parseDecimal, toUnits, type Units, unitsToText, whyAmbiguous } from "@/lib/kit/amounts";
import { currencyDecimals } from "@/lib/kit/money";
import { MAX_PATHS, MAX_STORED_CHARACTERS } from "./limits";
import type { DottedPath, Pool } from "./types";
import { listed, quoted, suggestName, UNSTORABLE } from "./words";

/** A number as it was written, so that no decimal passes through a float. */
export class Numeral {
  constructor(readonly text: string) {}
}

export type Value = string | boolean | null | Numeral | Value[] | Map<string, Value>;

export interface Reporter {
  /** The text has no meaning here, so the catalog cannot be compiled. */
  mistake(path: string, message: string): void;
  /** The text has a meaning that may not be published. A stored catalog loads in spite of it. */
  objection(path: string, message: string): void;
  warning(path: string, message: string): void;
}

export function childPath(path: string, key: string | number): string {
  if (typeof key === "number") return `${path}[${key}]`;
  return path ? `${path}.${key}` : key;
}

/**
 * One place in a catalog. Each reader gives undefined where the field is left out or wrong, and reports the
 * wrong ones, so that reading goes on and finds every mistake.
 */
export class Field {
  constructor(
    readonly value: Value | undefined,
    readonly path: string,
    private readonly reporter: Reporter,
  ) {}

  get given(): boolean {
    return this.value !== undefined;
  }

  /** A single value's text, whether or not it was in quotes. */
  get written(): string | undefined {
    if (this.value instanceof Numeral) return this.value.text;
    return typeof this.value === "string" || typeof this.value === "boolean" ? String(this.value) : undefined;
  }

  /** Stops loading as well as publishing. While parsing, use it only for text that no release could compile; else `forbid`. */
  refuse(message: string): undefined {
    this.reporter.mistake(this.path, message);
    return undefined;
  }

  /** Stops publishing but lets a stored catalog load, so the caller must still compile the value as it is written. */
  forbid(message: string): void {
    this.reporter.objection(this.path, message);
  }

  warn(message: string): void {
    this.reporter.warning(this.path, message);
  }

  expected(what: string): undefined {
    if (!this.given) return undefined;
    const shape = this.value === null ? "nothing" : Array.isArray(this.value) ? "a list" : "a map";
    return this.refuse(`Found ${this.written === undefined ? shape : quoted(this.written)}. Write ${what}.`);
  }

  get(key: string): Field {
    const value = this.value instanceof Map ? this.value.get(key) : undefined;
    return new Field(value, childPath(this.path, key), this.reporter);
  }

  /** This map with only some of its entries. */
  only(keep: (key: string, value: Value) => boolean): Field {
    const value = this.value instanceof Map ? new Map([...this.value].filter((entry) => keep(...entry))) : this.value;
    return new Field(value, this.path, this.reporter);
  }

  /** Like `get`, but says so if the field is left out. */
  need(key: string, example: string): Field {
    const field = this.get(key);
    if (!field.given && this.value instanceof Map)
      field.refuse(`${quoted(key)} is missing. Add it, such as ${key}: ${example}.`);
    return field;
  }

  entries(example: string): [string, Field][] {
    if (this.value instanceof Map) return [...this.value.keys()].map((key) => [key, this.get(key)]);
    return this.expected(`a map, such as ${example}`) ?? [];
  }

  /** The entries whose keys are among `known`; any other is a mistake. */
  entriesOf(noun: string, known: Iterable<string>, example: string): [string, Field][] {
    const names = new Set(known);
    return this.entries(example).filter(([key, field]) => {
      if (names.has(key)) return true;
      // In { }, a comma ends the value, and what follows it becomes a key with nothing after it.
      const fix =
        field.value === null && this.value instanceof Map && this.value.size > 1 && /^\d|[()]/.test(key)
          ? "A comma ends a value inside { }: write numbers without commas, and put formulas in quotes."
          : suggestName(key, names);
      return field.refuse(`There is no ${noun} ${quoted(key)}. ${fix}`);
    });
  }

  /** Checks that this is a map with no field other than `names`. */
  allow(names: readonly string[]): this {
    this.entriesOf("field", names, `{ ${names[0]}: ... }`);
    return this;
  }

  /** A list's items. A single value counts as a list of one. */
  items(): Field[] {
    if (!Array.isArray(this.value)) return this.given ? [this] : [];
    return this.value.map((item, index) => new Field(item, childPath(this.path, index), this.reporter));
  }

  text(maxCharacters = MAX_STORED_CHARACTERS): string | undefined {
    const text = this.written;
    if (text === undefined || text.trim() === "" || UNSTORABLE.test(text)) return this.expected("some text");
    if (text.length > maxCharacters) this.forbid(`This is too long. Keep it to ${maxCharacters} characters.`);
    return text;
  }

  bool(): boolean | undefined {
    return this.written === "true" || this.written === "false"
      ? this.written === "true"
      : this.expected("true or false");
  }

  choice<Choice extends string>(choices: Iterable<Choice>, noun = "choice"): Choice | undefined {
    const all = [...choices];
    if (this.written === undefined) return this.expected(listed(all));
    const chosen = all.find((choice) => choice === this.written);
    return chosen ?? this.refuse(`There is no ${noun} ${quoted(this.written)}. ${suggestName(this.written, all)}`);
  }

  whole(min = 0, max = Number.MAX_SAFE_INTEGER): number | undefined {
    const units = this.units(0);
    if (units !== null && units >= min && units <= max) return Number(units);
    if (max < Number.MAX_SAFE_INTEGER) return this.expected(`a whole number from ${min} to ${max}`);
    return this.expected(isTooLarge(this.written ?? "", 0) ? "a smaller number" : `a whole number, ${min} or more`);
  }

  /** A decimal of 0 or more, as plain text. */
  decimal(example: string): string | undefined {
    const parsed = parseDecimal(this.written ?? "");
    const text = parsed && (/e/i.test(this.written ?? "") ? unitsToText(parsed.digits, parsed.scale) : this.written);
    return text && parseDecimal(text)
      ? text
      : this.expected(`a decimal with a point and no sign or symbol, such as "${example}"`);
  }

  credits(pool: Pool, min: Units, otherwise = ""): Units | undefined {
    const units = this.units(pool.decimals);
    if (units !== null && units >= min) return units;
    const kind = pool.decimals === 0 ? "whole credits" : `credits with at most ${pool.decimals} decimals`;
    const wanted = isTooLarge(this.written ?? "", pool.decimals)
      ? "a smaller number"
      : `${kind}, ${unitsToText(min, pool.decimals)} or more`;
    return this.expected(wanted + otherwise);
  }

  cents(currency: string): bigint | undefined {
    const decimals = currencyDecimals(currency);
    const example = decimals === 0 ? "4900" : `49.${"0".repeat(decimals)}`;
    return (
      this.units(decimals) ??
      this.expected(
        `an amount of ${currency.toUpperCase()} with at most ${decimals} decimals and no symbol, such as "${example}"`,
      )
    );
  }

  private units(decimals: number): Units | null {
    const units = toUnits(this.written ?? "", decimals);
    const ambiguous = units !== null && decimals < 3 && whyAmbiguous(this.written ?? "");
    if (ambiguous) this.forbid(ambiguous);
    return units;
  }

  dottedPath(): DottedPath | undefined {
    const written = this.text();
    return written === undefined ? undefined : this.pathIn(written);
  }

  /** One path, or a list of them. */
  dottedPaths(): DottedPath[] {
    const items = this.items();
    if (this.given && items.length === 0) this.refuse("The list is empty. Add a path, such as data.items.");
    if (items.length > MAX_PATHS)
      this.forbid(`There are more than ${MAX_PATHS} paths here. Keep those that your API has.`);
    return items.flatMap((item) => item.dottedPath() ?? []);
  }

  /** `written` as a path. It is this field's value or its key. */
  pathIn(written: string): DottedPath | undefined {
    if (written === "$") return { text: "$", steps: [] };
    const text = written.replace(/^\$\./, "");
    const steps = text.split(".");
    if (steps.every((step) => /^[^\s[\]*]+$/.test(step))) return { text, steps };
    return this.refuse(
      `Found ${quoted(written)}. Write a name or a dotted path, such as data.items or choices.0.text; $ is the root.`,
    );
  }
}

/** The entries of `pools`, `plans` or `operations`, whose keys go into URLs, headers and the ledger. */
export function namedEntries(field: Field, noun: string, example: string): [string, Field][] {
  const entries = field.entries(example);
  const taken = new Map<string, string>();
  for (const [id, entry] of entries) {
    const twin = taken.get(id.toLowerCase());
    if (twin) entry.forbid(`${quoted(id)} differs from ${quoted(twin)} only in its capitals. Choose another id.`);
    taken.set(id.toLowerCase(), id);
    if (!/^[a-z0-9][\w.-]{0,63}$/i.test(id) || id in Object.prototype) {
      entry.forbid(
        `${quoted(id)} cannot be the id of ${noun}. Choose another, of up to 64 letters, digits, "-", "_" and ".".`,
      );
    }
  }
  return entries;
}

/** The reverse of `toValue`. A number that a float would change, such as 007, stays as its text. */
export function toJson(value: Value | undefined): unknown {
  if (value instanceof Numeral) return /^-?(?!0\d)[\d.]{1,15}$/.test(value.text) ? Number(value.text) : value.text;
  if (Array.isArray(value)) return value.map(toJson);
  return value instanceof Map ? Object.fromEntries([...value].map(([key, item]) => [key, toJson(item)])) : value;
}

/** JSON that came from an API call or the database, in the form that `Field` reads. */
export function toValue(json: unknown, depth = 0): Value {
  if (typeof json === "string" || typeof json === "boolean") return json;
  if (typeof json === "number" || typeof json === "bigint") return new Numeral(String(json));
  if (typeof json !== "object" || json === null || depth > 4) return null;
  if (Array.isArray(json)) return json.map((item) => toValue(item, depth + 1));
  const entries = Object.entries(json).filter(([, item]) => item !== undefined);
  return new Map(entries.map(([key, item]) => [key, toValue(item, depth + 1)]));
}
