import { describePrice } from "@/lib/catalog/describing/describe-operation";
import { termParts } from "@/lib/catalog/terms";
import type { Catalog, Operation, Output, PlanTerms, Route } from "@/lib/catalog/types";
import { formatCount, formatNumber } from "@/lib/kit/format";

/** Values in words, by their labels. What is not set is left out or empty. */
export type Facts = Readonly<Record<string, string>>;

/** A plan's terms by their paths, which stay the same when a pool is renamed. */
export function planFacts(plan: PlanTerms, catalog: Catalog): Facts {
  return Object.fromEntries(
    termParts(catalog, [plan]).flatMap(({ path, text, format = String }) => {
      const value = text(plan);
      return value ? [[path, format(value)]] : [];
    }),
  );
}

export function operationFacts(operation: Operation): Facts {
  const { pool, routes, plans, chargeOn, duplicateWindowSeconds, rateLimits } = operation;
  return {
    Price: describePrice(operation, { exact: true }),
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
