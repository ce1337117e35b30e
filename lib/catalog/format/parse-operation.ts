import { UPSTREAM_PREFIX } from "@/lib/kit/setting-rules";
import type { Field } from "../field";
import { parseRateLimits } from "../terms/limits";
import type { Operation, Pool, RouteEntry } from "../types";
import { parseExamples } from "./examples";
import { parseInputs } from "./parse-inputs";
import { parseMatch } from "./parse-match";
import { parsePrice } from "./parse-price";
import { parseRoute } from "./parse-routes";
import { parseErrorShape } from "./parse-settings";
import { readsOf } from "./share-routes";

const FIELDS = [
  "name",
  "description",
  "routes",
  "pool",
  "charge_on",
  "each",
  "inputs",
  "outputs",
  "when_missing",
  "price",
  "explain",
  "show",
  "examples",
  "plans",
  "rate_limits",
  "duplicate_window_seconds",
  "when",
  "free_when",
  "hidden",
  "price_text",
  "encoded_slashes",
  "upstream",
  "on_hang_up",
  "ask_usage",
  "errors",
];
const SUCCESS: ReadonlySet<number> = new Set(statusClass(2));
export const MAX_DUPLICATE_WINDOW_SECONDS = 366 * 86_400;

export interface OperationContext {
  pools: ReadonlyMap<string, Pool>;
  defaultPool: Pool;
  planIds: readonly string[];
  duplicateWindowSeconds: number;
}

export function parseOperation(
  id: string,
  field: Field,
  context: OperationContext,
): { operation: Operation; entries: (RouteEntry & { field: Field })[] } {
  field.allow(FIELDS);
  const routes = field
    .get("routes")
    .items()
    .flatMap((item) => {
      const route = parseRoute(item);
      return route ? { route, field: item } : [];
    });
  const inputs = parseInputs(field.get("inputs"));
  const plans = parsePlanList(field.get("plans"), context.planIds);
  const each = field.get("each").dottedPath() ?? null;
  const when = parseMatch(field.get("when"));
  const priced = parsePrice(field, inputs, { all: context.planIds, allowed: plans ?? context.planIds });
  const isChat =
    routes.some(({ route }) => /\/chat\/completions\/?$/.test(route.path)) &&
    priced.outputs.some(({ needed, paths }) => needed && paths.some(({ steps }) => steps[0] === "usage"));
  const askUsage = field.get("ask_usage").bool() ?? isChat;
  if (askUsage && each)
    field.get("ask_usage").refuse("ask_usage is for one streamed chat, and each is for a batch. Remove one.");
  const isMeasured = priced.outputs.some(({ kind }) => kind === "measure");
  const window = field.get("duplicate_window_seconds").whole(0, MAX_DUPLICATE_WINDOW_SECONDS);
  if (isMeasured && window)
    field
      .get("duplicate_window_seconds")
      .forbid("A call with a measure is charged for each transfer, so no repeat is free. Remove this.");
  const operation: Operation = {
    id,
    name: field.get("name").text(100) ?? id,
    description: field.get("description").text(1000) ?? null,
    pool: context.pools.get(field.get("pool").choice(context.pools.keys(), "pool") ?? "") ?? context.defaultPool,
    duplicateWindowSeconds: isMeasured ? 0 : (window ?? context.duplicateWindowSeconds),
    plans,
    rateLimits: parseRateLimits(field.get("rate_limits")),
    routes: routes.map(({ route }) => route),
    chargeOn: parseStatuses(field.get("charge_on")),
    each,
    when,
    peers: null,
    freeWhen: parseMatch(field.get("free_when")),
    reads: readsOf([{ inputs, each, when, askUsage }]),
    upstream: parseUpstream(field.get("upstream")),
    errors: parseErrorShape(field.get("errors")),
    onHangUp: field.get("on_hang_up").choice(["finish", "cancel"] as const) ?? "finish",
    askUsage,
    hidden: field.get("hidden").bool() ?? false,
    priceText: field.get("price_text").text(1000)?.trim() ?? null,
    encodedSlashes: field.get("encoded_slashes").bool() ?? false,
    whenMissing: field.get("when_missing").choice(["refuse", "zero", "hold"] as const) ?? "refuse",
    inputs,
    show: field
      .get("show")
      .items()
      .flatMap((item) => item.dottedPath() ?? []),
    examples: parseExamples(field.get("examples"), plans ?? context.planIds),
    ...priced,
  };
  return { operation, entries: routes.map((entry) => ({ ...entry, operation })) };
}

function parseUpstream(field: Field): string | null {
  const name = field.text();
  if (name === undefined) return null;
  if (/^[a-z0-9][\w-]{0,39}$/i.test(name)) return UPSTREAM_PREFIX + name.toUpperCase().replaceAll("-", "_");
  return field.expected(`a short name, such as images, and put its address in ${UPSTREAM_PREFIX}IMAGES`) ?? null;
}

function parsePlanList(field: Field, planIds: readonly string[]): string[] | null {
  if (!field.given) return null;
  if (field.items().length === 0)
    field.forbid("No plan could use this operation. List at least one, or leave plans out to allow all.");
  return field.items().flatMap((item) => item.choice(planIds, "plan") ?? []);
}

function parseStatuses(field: Field): ReadonlySet<number> {
  if (!field.given) return SUCCESS;
  if (field.items().length === 0)
    field.forbid("No answer would be charged. List a status, such as 2xx; for a free operation, write base: 0.");
  return new Set(
    field.items().flatMap((item) => {
      const text = item.written ?? "";
      if (/^[2-5]xx$/i.test(text)) return statusClass(Number(text[0]));
      return /^[2-5]\d\d$/.test(text)
        ? Number(text)
        : (item.expected("a status from 200 to 599, or a class such as 2xx") ?? []);
    }),
  );
}

function statusClass(hundreds: number): number[] {
  return Array.from({ length: 100 }, (_, index) => hundreds * 100 + index);
}
