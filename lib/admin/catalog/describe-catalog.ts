import { describePrice } from "@/lib/catalog/describing/describe-operation";
import { fieldsOf, MONEY } from "@/lib/catalog/terms/term-fields";
import type { Catalog, Operation, Output, PlanTerms, Route } from "@/lib/catalog/types";
import { formatCount, formatNumber, formatRate } from "@/lib/kit/format";

/** Values in words, by their labels. What is not set is left out or empty. */
export type Facts = Readonly<Record<string, string>>;

const PLAN_LABELS: readonly [path: RegExp, label: (name: string, window: string) => string][] = [
  [/^name$/, () => "Name"],
  [/^cycle$/, () => "Cycle"],
  [/^api_access$/, () => "API access"],
  [/^price$/, () => "Monthly price"],
  [/^yearly_price$/, () => "Yearly price"],
  [/^allowance\.(.+)$/, (pool) => `Allowance of ${pool}`],
  [/^top_up_rate\.(.+)$/, (pool) => `Top-up rate for ${pool}`],
  [/^rollover\.(.+)\.max$/, (pool) => `Rollover ceiling for ${pool}`],
  [/^overage\.(.+)\.rate$/, (pool) => `Overage rate for ${pool}`],
  [/^overage\.(.+)\.max$/, (pool) => `Overage ceiling for ${pool}`],
  [/^credit_rate_limits\.(.+)\.(\w+)$/, (pool, window) => `${pool} a ${window}`],
  [/^rate_limits\.()(\w+)$/, (_, window) => `Calls a ${window}`],
  [/^concurrency$/, () => "Calls in flight"],
  [/^input_caps\.()(.+)$/, (_, input) => `Cap on ${input}`],
  [/^stripe_prices$/, () => "Stripe prices"],
];

/** A plan's terms by their paths, which stay the same when a pool is renamed. */
export function planFacts(terms: PlanTerms, catalog: Catalog): Facts {
  const inWords = (path: string, text: string): string => {
    if (MONEY.test(path)) return formatRate(text, catalog.currency);
    if (path === "api_access") return text === "true" ? "Yes" : "No";
    return path !== "name" && /^[\d.]+$/.test(text) ? formatNumber(text) : text;
  };
  return Object.fromEntries(Object.entries(fieldsOf(terms, catalog)).map(([at, text]) => [at, inWords(at, text)]));
}

/** What the plan form calls the term at `path`. */
export function termLabel(path: string, { pools }: Catalog): string {
  for (const [pattern, label] of PLAN_LABELS) {
    const [found, pool = "", window = ""] = pattern.exec(path) ?? [];
    if (found) return label(pools.get(pool)?.name ?? pool, window);
  }
  return path;
}

export function operationFacts(operation: Operation): Facts {
  const { pool, routes, plans, chargeOn, duplicateWindowSeconds, rateLimits } = operation;
  return {
    Price: describePrice(operation),
    "Outputs' scales": outputFacts(operation, ({ scale }) => scale?.text),
    "Estimates for a broken stream": outputFacts(operation, ({ partial }) => partial?.source),
    "An answer that lacks an output": operation.outputs.length > 0 ? WHEN_MISSING[operation.whenMissing] : "",
    Pool: pool.id,
    Routes: routesText(routes),
    Plans: plans === null ? "All" : plans.toSorted().join(", "),
    "Charged statuses": rangesText(chargeOn),
    "Repeats are free for": duplicateWindowSeconds > 0 ? formatCount(duplicateWindowSeconds, "second") : "",
    "Rate limits": Object.entries(rateLimits)
      .map(([window, calls]) => `${formatNumber(calls)} a ${window}`)
      .join(", "),
  };
}

const WHEN_MISSING = { refuse: "Is refused", zero: "Counts it as 0", hold: "Costs its whole hold" };

function outputFacts({ outputs }: Operation, fact: (output: Output) => string | undefined): string {
  return outputs.flatMap((output) => (fact(output) ? `${output.name}: ${fact(output)}` : [])).join(", ");
}

/** What belongs to no one plan or operation. */
export function catalogFacts(catalog: Catalog): Facts {
  const { blocks, expire } = catalog.topUps;
  const open = [...catalog.routes.byMethod.values()].flat().filter(({ operation }) => operation === null);
  return {
    Limits: catalog.enforce ? "Enforced" : "Not enforced: no call is refused for credits, caps or rate",
    "Sign-up plan": catalog.signupPlan,
    "Free routes, with no key": routesText(open.map(({ route }) => route)),
    "Default pool": catalog.defaultPool.id,
    "Cycles start at": catalog.cycleAnchor,
    "Status when out of credits": `${catalog.responses.exhausted}`,
    "Receipt in the answer's body": catalog.responses.metadata ? "Yes" : "No",
    "Top-up sizes": blocks.map(formatNumber).join("; "),
    "Top-ups expire": typeof expire === "string" ? expire : `after ${formatCount(expire.months, "month")}`,
    "More places for a key": catalog.apiKeyFrom.map((place) => Object.entries(place).flat().join(" ")).join(", "),
  };
}

function routesText(routes: readonly Route[]): string {
  // The route table has a GET route under HEAD as well.
  return [...new Set(routes.map(({ method, path }) => `${method} ${path}`))].sort().join(", ");
}

/** Such as "200–299, 404". */
function rangesText(statuses: ReadonlySet<number>): string {
  const starts = [...statuses].filter((status) => !statuses.has(status - 1)).sort((a, b) => a - b);
  return starts
    .map((start) => {
      let end = start;
      while (statuses.has(end + 1)) end++;
      return end === start ? `${start}` : `${start}–${end}`;
    })
    .join(", ");
}
