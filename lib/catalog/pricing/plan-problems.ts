import type { Units } from "@/lib/kit/amounts";
import { formatCount, formatCredits, formatNumber } from "@/lib/kit/format";
import { DAY_MS } from "@/lib/kit/time";
import { inSentence } from "../labels";
import { sellsCredits } from "../packs";
import { limitBelow, RATE_WINDOW_MS, RATE_WINDOWS } from "../rate-windows";
import { overageCeiling } from "../terms/overage";
import type { Catalog, Operation, PlanTerms, Pool, RateLimits } from "../types";

const LONGEST_CYCLE_MS = 31 * DAY_MS;

export interface CountedCalls {
  operation: Operation;
  calls: number;
  sizes: Readonly<Record<string, number>>;
  heldPerCall?: Units;
  unitsPerCall?: Units;
}

interface PoolNeed {
  pool: Pool;
  units: Units;
  short: Units;
}

/** Why a plan cannot serve a month of calls, as sentences. */
export function problemsOf(
  catalog: Catalog,
  plan: PlanTerms,
  lines: readonly CountedCalls[],
  pools: readonly PoolNeed[],
): string[] {
  const routed = lines.filter(({ operation }) => operation.routes.length > 0);
  if (!plan.apiAccess && routed.length > 0) return ["Has no API access."];
  const problems = new Set<string>();
  for (const { operation, sizes } of lines) {
    if (operation.plans?.includes(plan.id) === false) problems.add(`Does not include ${operation.name}.`);
    for (const { name, label } of operation.inputs) {
      const cap = plan.inputCaps.get(name);
      if (cap !== undefined && (sizes[name] ?? 0) > cap)
        problems.add(`Allows ${inSentence(label)} up to ${formatNumber(cap)}.`);
    }
  }
  for (const limit of exceededRates(plan, routed, pools)) problems.add(`Allows ${limit}.`);
  for (const { pool, short } of pools) if (short > 0n) problems.add(`Has too few ${pool.name}.`);
  for (const pool of new Set(lines.map(({ operation }) => operation.pool))) {
    const isShort = pools.some((need) => need.pool.id === pool.id && need.short > 0n);
    const refused = isShort || sellsCredits(catalog, plan, pool.id) ? undefined : refusedForItsHold(plan, pool, lines);
    if (!refused) continue;
    const held = formatCredits(refused.heldPerCall ?? 0n, pool.decimals);
    problems.add(
      `A call to ${refused.operation.name} needs ${held} left, the most that it can cost, and would not have them.`,
    );
  }
  return [...problems];
}

/** The line whose hold would not fit what is left, even if the calls that hold the most beyond their price come first. */
function refusedForItsHold(plan: PlanTerms, pool: Pool, lines: readonly CountedCalls[]): CountedCalls | undefined {
  const allowance = plan.allowance.get(pool.id);
  if (allowance === null) return undefined;
  const spare = ({ heldPerCall = 0n, unitsPerCall = heldPerCall }: CountedCalls): Units => heldPerCall - unitsPerCall;
  const inPool = lines.filter(({ operation }) => operation.pool.id === pool.id);
  let left = (allowance ?? 0n) + overageCeiling(plan, pool.id);
  return inPool
    .sort((a, b) => Number(spare(b) - spare(a)))
    .find((line) => {
      left -= (line.unitsPerCall ?? 0n) * BigInt(line.calls);
      return spare(line) > 0n && spare(line) > left;
    });
}

/** The rate limits that the month's calls would exceed, however evenly they were spread. */
function exceededRates(plan: PlanTerms, lines: readonly CountedCalls[], pools: readonly PoolNeed[]): string[] {
  // A batch's items are not calls.
  const callsOf = (some: readonly CountedCalls[]): bigint =>
    some.reduce((total, { operation, calls }) => total + BigInt(operation.each ? 0 : calls), 0n);
  const exceeded = (limits: RateLimits<number | bigint>, total: bigint, words: (limit: bigint) => string): string[] =>
    RATE_WINDOWS.flatMap((window) => {
      const limit = limits[window];
      const fits = limit === undefined || total <= BigInt(limit) * BigInt(LONGEST_CYCLE_MS / RATE_WINDOW_MS[window]);
      return fits ? [] : `${words(BigInt(limit))} a ${window}`;
    }).slice(-1);
  return [
    ...exceeded(plan.rateLimits, callsOf(lines), (limit) => formatCount(limit, "call")),
    ...lines.flatMap(({ operation }) => {
      const calls = callsOf(lines.filter((line) => line.operation === operation));
      return exceeded(operation.rateLimits, calls, (limit) => `${formatCount(limit, "call")} to ${operation.name}`);
    }),
    ...pools.flatMap(({ pool, units }) =>
      exceeded(
        plan.creditRateLimits.get(pool.id) ?? {},
        units,
        (limit) => `${formatCredits(limit, pool.decimals)} credits`,
      ),
    ),
    ...lines.flatMap(({ operation, heldPerCall = 0n }) => {
      const limit = limitBelow(plan, operation.pool, heldPerCall);
      return limit ? `${limit}, less than one call to ${operation.name} needs` : [];
    }),
  ];
}
