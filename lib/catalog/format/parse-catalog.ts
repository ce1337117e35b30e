import { isDeepStrictEqual } from "node:util";
import { parse, stringify } from "lossless-json";
import { FareboxError } from "@/lib/kit/errors";
import { atOnce, type Steps } from "@/lib/kit/steps";
import { decodeText } from "@/lib/kit/text";
import { Field, namedEntries } from "../field";
import { parsePacks } from "../packs";
import { parseSignupCredits } from "../signup-credits";
import { parsePlan } from "../terms";
import type { Catalog, Mistake, Pool } from "../types";
import { checkWhole } from "./check-whole";
import { checkExamples, parseScenarios } from "./examples";
import { MAX_DUPLICATE_WINDOW_SECONDS, parseOperation } from "./parse-operation";
import { buildRouteTable, checkBesideUsage, parseRoute } from "./parse-routes";
import {
  parseCurrency,
  parseKeyPlace,
  parseKeyPrefix,
  parsePools,
  parseResponses,
  parseTopUps,
  parseUsagePath,
} from "./parse-settings";
import { undoPasting } from "./pasted-text";
import { readDocument } from "./read-document";

export type { Mistake };
export type CatalogCheck = { catalog: Catalog; mistakes: [] } | { catalog: null; mistakes: Mistake[] };

const FIELDS = [
  "format",
  "currency",
  "pools",
  "signup_plan",
  "cycle_anchor",
  "duplicate_window_seconds",
  "responses",
  "top_ups",
  "signup_credits",
  "packs",
  "public_routes",
  "api_key_from",
  "usage_path",
  "key_prefix",
  "enforce",
  "plans",
  "operations",
  "scenarios",
];
/** Past this many, the text is not a catalog with mistakes in it but something else. */
const MAX_MISTAKES = 500;
/** Takes the place of `pools` where that is wrong, so that the rest of the catalog is still checked. */
const STAND_IN_POOL: Pool = { id: "api", name: "api", decimals: 0 };

class TooManyMistakes extends Error {}

/** Judges a catalog in YAML or JSON for publishing, and gives either the catalog or every mistake in it, in order. */
export function checkCatalog(source: string, version = 0): CatalogCheck {
  return atOnce(checkingCatalog(source, version));
}

export function* checkingCatalog(source: string, version = 0): Steps<CatalogCheck> {
  const check = yield* readCatalog(source, version, true);
  if (check.catalog) return check;
  const pasted = undoPasting(source);
  if (pasted.mistakes.length === 0) return check;
  // Invisible characters from pasting are reported only if removing them changes the list of mistakes.
  const { mistakes } = yield* readCatalog(pasted.cleaned, version, true);
  return isDeepStrictEqual(mistakes, check.mistakes) ? check : refused([...pasted.mistakes, ...mistakes]);
}

/** Compiles a stored catalog without the checks for publishing, since a newer check must not lock out its accounts. */
export function loadCatalog(source: string, version = 0): Catalog {
  return atOnce(loadingCatalog(source, version));
}

export function* loadingCatalog(source: string, version = 0): Steps<Catalog> {
  const { catalog, mistakes } = yield* readCatalog(source, version, false);
  if (catalog) return catalog;
  throw invalidCatalog(mistakes);
}

/** A stored catalog's plans. Its operations are nearly all of its text, so they are left unread where they can be. */
export function* loadingPlans(source: string): Steps<Catalog["plans"]> {
  const text = jsonWithoutOperations(source) ?? yamlWithoutOperations(source);
  const short = text === null ? null : (yield* readCatalog(text, 0, false)).catalog;
  return (short ?? (yield* loadingCatalog(source))).plans;
}

function jsonWithoutOperations(source: string): string | null {
  try {
    const text = stringify({ ...(parse(source) as object), operations: undefined }) ?? "";
    // An object puts names that are numbers first, and the order of the pools says which is the default.
    return /"\d+":/.test(text) ? null : text;
  } catch {
    return null;
  }
}

/** Null unless the operations are a plain block on which nothing after them can depend. */
function yamlWithoutOperations(source: string): string | null {
  const block = /^operations:[ \t]*(?:#.*)?\r?\n/m.exec(source);
  if (!block) return null;
  const after = /^[^\s#][\s\S]*/m.exec(source.slice(block.index + block[0].length))?.[0] ?? "";
  return after.includes("*") ? null : source.slice(0, block.index) + after;
}

function* readCatalog(source: string, version: number, judged: boolean): Steps<CatalogCheck> {
  const { value, mistakes, mistakeAt } = yield* readDocument(source);
  if (value !== undefined && !(value instanceof Map)) {
    mistakes.push(
      mistakeAt(
        "",
        'This is not a catalog. A catalog starts with "format: 1", and has currency, pools, plans and operations.',
      ),
    );
  }
  if (!(value instanceof Map)) return refused(mistakes);

  const warnings: Mistake[] = [];
  const mistake = (path: string, message: string): void => {
    if (mistakes.push(mistakeAt(path, message)) > MAX_MISTAKES) throw new TooManyMistakes();
  };
  const root = new Field(value, "", {
    mistake,
    objection: judged ? mistake : () => {},
    warning: (path, message) => void warnings.push(mistakeAt(path, message)),
  });
  try {
    const catalog = { version, source, ...(yield* readParts(root)), warnings };
    if (judged) yield* checkWhole(catalog, root);
    const faulty = mistakes.map(({ path }) => path);
    if (judged) yield* checkExamples(catalog, root, faulty);
    if (mistakes.length === 0) return { catalog, mistakes: [] };
  } catch (error) {
    if (!(error instanceof TooManyMistakes)) throw error;
  }
  return refused(mistakes);
}

export function parseCatalog(source: string, version = 0): Catalog {
  const { catalog, mistakes } = checkCatalog(source, version);
  if (catalog) return catalog;
  throw invalidCatalog(mistakes);
}

export function invalidCatalog(mistakes: readonly Mistake[]): FareboxError {
  const lines = mistakes.slice(0, 20).map(formatMistake);
  if (mistakes.length > lines.length) lines.push(`and ${mistakes.length - lines.length} more.`);
  const count = mistakes.length === 1 ? "a mistake" : `${mistakes.length} mistakes`;
  return new FareboxError("invalid_catalog", `The catalog has ${count}:\n${lines.join("\n")}`, { mistakes });
}

function formatMistake({ line, path, message }: Mistake): string {
  return `line ${line}${path ? ` (${path})` : ""}: ${message}`;
}

export function decodeCatalog(bytes: Uint8Array): string {
  const text = decodeText(bytes);
  if (text !== null) return text;
  throw new FareboxError("invalid_catalog", "The catalog is not UTF-8 text. Save the file as UTF-8.", { mistakes: [] });
}

function refused(mistakes: Mistake[]): CatalogCheck {
  return {
    catalog: null,
    mistakes: mistakes.sort((a, b) => a.line - b.line || a.column - b.column).slice(0, MAX_MISTAKES),
  };
}

function* readParts(root: Field): Steps<Omit<Catalog, "version" | "source" | "warnings">> {
  root.allow(FIELDS);
  const format = root.need("format", "1");
  if (format.written !== "1") format.expected("1, the only format that this version of Farebox reads");
  const currency = parseCurrency(root.need("currency", "usd"));
  const pools = parsePools(root.need("pools", "{ api: { name: API credits } }"));
  const defaultPool = [...pools.values()][0] ?? STAND_IN_POOL;
  pools.set(defaultPool.id, defaultPool);

  const planFields = namedEntries(root.need("plans", '{ free: { price: "0" } }'), "a plan", '{ free: { price: "0" } }');
  const plans = new Map(planFields.map(([id, field]) => [id, parsePlan(field, { id, pools, currency })]));
  const planIds = [...plans.keys()];
  const duplicateWindowSeconds = root.get("duplicate_window_seconds").whole(0, MAX_DUPLICATE_WINDOW_SECONDS) ?? 0;
  const operations: ReturnType<typeof parseOperation>[] = [];
  for (const [id, field] of namedEntries(
    root.get("operations"),
    "an operation",
    "{ search: { price: { base: 1 } } }",
  )) {
    operations.push(parseOperation(id, field, { pools, defaultPool, planIds, duplicateWindowSeconds }));
    yield;
  }
  const publicRoutes = root
    .get("public_routes")
    .items()
    .flatMap((field) => {
      const route = parseRoute(field);
      return route ? { route, operation: null, field } : [];
    });
  const routes = [...publicRoutes, ...operations.flatMap(({ entries }) => entries)];
  const usagePath = parseUsagePath(root.get("usage_path"));
  checkBesideUsage(routes, usagePath);

  return {
    usagePath,
    currency,
    pools,
    defaultPool,
    signupPlan: root.need("signup_plan", planIds[0] ?? "free").choice(planIds, "plan") ?? "",
    cycleAnchor: root.get("cycle_anchor").choice(["signup", "subscription", "calendar"], "anchor") ?? "subscription",
    responses: parseResponses(root.get("responses")),
    topUps: parseTopUps(root.get("top_ups")),
    signupCredits: parseSignupCredits(root.get("signup_credits"), { pools }),
    packs: parsePacks(root.get("packs"), { pools, currency }, planIds),
    enforce: root.get("enforce").bool() ?? true,
    apiKeyFrom: root
      .get("api_key_from")
      .items()
      .flatMap((item) => parseKeyPlace(item) ?? []),
    keyPrefix: parseKeyPrefix(root.get("key_prefix")),
    plans,
    operations: new Map(operations.map(({ operation }) => [operation.id, operation])),
    routes: buildRouteTable(routes, planIds),
    scenarios: parseScenarios(root.get("scenarios"), planIds),
  };
}
