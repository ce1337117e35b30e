import { ERROR_SHAPES } from "@/sdk/src/metering/error-shapes";
import { parseExpiry } from "../expiry";
import { type Field, namedEntries } from "../field";
import { MAX_POOL_DECIMALS } from "../limits";
import type { Catalog, ErrorShape, KeyPlace, Pool } from "../types";
import { USAGE_PATH } from "../usage-path";
import { HEADER_NAME } from "./parse-outputs";

const CURRENCIES = new Set(Intl.supportedValuesOf("currency"));
const DEFAULT_BLOCKS = [100, 500, 1000];
const DEFAULT_KEY_PREFIX = "fbx_";
/** Service keys and tokens must not be mistaken for customers' keys. */
const OWN_PREFIXES = /^(fbs|usage_token)_/;
/** Headers that cannot carry a key, since the gateway or the upstream needs them for something else. */
const RESERVED_HEADERS = /^(host|cookie|connection|transfer-encoding|content-.*|x-farebox-.*|x-credits-.*)$/;

export function parseCurrency(field: Field): string {
  const code = field.written ?? "";
  const wanted = "a currency's three-letter code, such as usd or eur";
  if (!/^[a-z]{3}$/i.test(code)) return field.expected(wanted) ?? "usd";
  // The list of currencies changes from one version of Node to the next.
  if (!CURRENCIES.has(code.toUpperCase())) field.forbid(`Found "${code}". Write ${wanted}.`);
  return code.toLowerCase();
}

export function parsePools(field: Field): Map<string, Pool> {
  const pools = new Map<string, Pool>();
  for (const [id, entry] of namedEntries(field, "a pool", "{ api: { name: API credits } }")) {
    if (entry.value !== null) entry.allow(["name", "decimals"]);
    pools.set(id, {
      id,
      name: entry.get("name").text(100) ?? id,
      decimals: entry.get("decimals").whole(0, MAX_POOL_DECIMALS) ?? 0,
    });
  }
  if (pools.size === 0 && field.value instanceof Map)
    field.refuse("There is no pool. Add one, such as api: { name: API credits }.");
  return pools;
}

export function parseResponses(field: Field): Catalog["responses"] {
  field.allow(["metadata", "exhausted", "errors"]);
  return {
    metadata: field.get("metadata").bool() ?? false,
    exhausted: field.get("exhausted").choice(["402", "429"], "out-of-credits status") === "429" ? 429 : 402,
    errors: parseErrorShape(field.get("errors")),
  };
}

export function parseErrorShape(field: Field): ErrorShape | null {
  return field.choice(ERROR_SHAPES, "shape of error") ?? null;
}

export function parseUsagePath(field: Field): string {
  const path = field.text()?.replace(/\/$/, "");
  if (path === undefined) return USAGE_PATH;
  if (/^(\/[\w~-][\w.~-]*)+$/.test(path)) return path;
  return field.expected("a plain path, such as /account/usage") ?? USAGE_PATH;
}

export function parseTopUps(field: Field): Catalog["topUps"] {
  field.allow(["blocks", "expire"]);
  const blocks = field.get("blocks");
  const sizes = blocks.items().flatMap((item) => item.whole(1) ?? []);
  if (blocks.items().length > 20)
    blocks.forbid("There are more than 20 block sizes. Keep a few: customers can buy several blocks at once.");
  return {
    blocks: blocks.given ? [...new Set(sizes)] : DEFAULT_BLOCKS,
    expire: parseExpiry(field.get("expire")),
  };
}

export function parseKeyPlace(field: Field): KeyPlace | undefined {
  const [first, ...others] = field.entriesOf(
    "place",
    ["query", "header", "path", "scheme", "basic", "body"],
    "{ query: apiKey }",
  );
  if (others.length > 0 || (field.value instanceof Map && field.value.size === 0)) {
    return field.refuse("Give one place in each item, such as [{ query: apiKey }, { header: xi-api-key }].");
  }
  const name = first?.[1].text();
  if (!first || name === undefined) return undefined;
  if (first[0] === "query") return { query: name };
  if (first[0] === "path") return { path: name };
  if (first[0] === "body") return { body: name };
  if (first[0] === "basic") {
    const basic = first[1].choice(["username", "password"] as const, "part");
    return basic && { basic };
  }
  if (first[0] === "scheme") {
    if (/^basic$/i.test(name))
      return first[1].refuse("For HTTP Basic, write { basic: username } or { basic: password }.");
    return HEADER_NAME.test(name) ? { scheme: name } : first[1].expected("the word before the key, such as Token");
  }
  const header = name.toLowerCase();
  const wanted = "the name of a header of your own, such as xi-api-key";
  if (!HEADER_NAME.test(header)) return first[1].expected(wanted);
  if (RESERVED_HEADERS.test(header)) first[1].forbid(`Found "${name}". Write ${wanted}.`);
  return { header };
}

/** A prefix always ends in "_" or "-", by which a key is recognised and hidden in text that is stored. */
export function parseKeyPrefix(field: Field): string {
  const given = field.text();
  if (given === undefined) return DEFAULT_KEY_PREFIX;
  if (!/^[a-z][\w-]{0,31}$/i.test(given)) {
    const wanted = "a letter and up to 31 more letters, digits, underscores or hyphens, such as acme_live_";
    return field.expected(wanted) ?? DEFAULT_KEY_PREFIX;
  }
  const prefix = /[_-]$/.test(given) ? given : `${given}_`;
  if (OWN_PREFIXES.test(prefix)) field.forbid(`"${prefix}" is kept for Farebox's own secrets. Choose another prefix.`);
  return prefix;
}
