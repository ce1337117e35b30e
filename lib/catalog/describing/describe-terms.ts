import type { Units } from "@/lib/kit/amounts";
import { formatCount, formatCredits, formatNumber, formatRate } from "@/lib/kit/format";
import { RATE_WINDOWS } from "../rate-windows";
import type { Catalog, PlanTerms, Pool, RateLimits } from "../types";
import { poolNoun } from "../words";

const LIST = new Intl.ListFormat("en-US");

/** "1,000 API credits", "1 report credit". */
export function describeAmount(units: Units, pool: Pool): string {
  const amount = formatCredits(units, pool.decimals);
  return `${amount} ${poolNoun(pool, amount)}`;
}

/** Whether the plan's figures are only where an admin starts from, and so no offer to the public. */
export function isNegotiated(catalog: Catalog, plan: PlanTerms): boolean {
  return plan.priceCents === null && plan.id !== catalog.signupPlan;
}

/** What the pricing page says that a plan gives. */
export function describeOffer(catalog: Catalog, plan: PlanTerms): string[] {
  if (!isNegotiated(catalog, plan)) return describeBenefits(catalog, plan);
  return [...catalog.pools.values()].flatMap((pool) => {
    const allowance = plan.allowance.get(pool.id);
    if (allowance === null) return `Unlimited ${poolNoun(pool, "many")}`;
    return allowance || pool === catalog.defaultPool ? `Custom ${poolNoun(pool, "many")}` : [];
  });
}

/** What a plan gives, a line each. */
export function describeBenefits(catalog: Catalog, plan: PlanTerms): string[] {
  const period = plan.cycle === "monthly" ? "a month" : "in any 30 days";
  const allowances: string[] = [];
  const extras: string[] = [];
  for (const pool of catalog.pools.values()) {
    const { id, name, decimals } = pool;
    const [allowance, rate] = [plan.allowance.get(id), plan.topUpRate.get(id)];
    const [rollover, overage] = [plan.rollover.get(id), plan.overage.get(id)];
    const ofPool = id === catalog.defaultPool.id ? "" : ` (${name})`;
    if (allowance === null) allowances.push(`Unlimited ${poolNoun(pool, "many")}`);
    if (allowance) allowances.push(`${describeAmount(allowance, pool)} ${period}`);
    if (rollover) extras.push(`Up to ${formatCredits(rollover, decimals)} unused credits roll over${ofPool}`);
    if (rate) extras.push(`Top-ups at ${formatRate(rate, plan.currency)} a credit${ofPool}`);
    if (overage) {
      const most = formatCredits(overage.max, decimals);
      extras.push(`Overage at ${formatRate(overage.rate, plan.currency)} a credit, up to ${most}${ofPool}`);
    }
  }
  return [...allowances, ...extras];
}

/** The rows of the table of limits: only those that some plan has. Null is no limit. */
export function limitRows(
  catalog: Catalog,
  plans = [...catalog.plans.values()],
): { name: string; values: (string | null)[] }[] {
  const row = (name: string, read: (plan: PlanTerms) => number | string | null | undefined) => ({
    name,
    values: plans.map((plan) => {
      const value = read(plan) ?? null;
      return typeof value === "number" ? formatNumber(value) : value;
    }),
  });
  const capped = new Set(plans.flatMap((plan) => [...plan.inputCaps.keys()]));
  return [
    ...RATE_WINDOWS.map((window) => row(`Calls a ${window}`, (plan) => plan.rateLimits[window])),
    ...[...catalog.pools.values()].flatMap((pool) =>
      RATE_WINDOWS.map((window) =>
        row(`${pool.name} a ${window}`, (plan) => {
          const units = plan.creditRateLimits.get(pool.id)?.[window];
          return units === undefined ? null : formatCredits(units, pool.decimals);
        }),
      ),
    ),
    row("Calls in flight", (plan) => plan.concurrency),
    ...[...capped].map((name) => row(`Largest ${name}`, (plan) => plan.inputCaps.get(name))),
  ].filter(({ values }) => values.some((value) => value !== null));
}

/** The limits of one account, whose terms may be older than the pricing page's, or negotiated. */
export function describeLimits(catalog: Catalog, terms: PlanTerms): { label: string; value: string }[] {
  return limitRows(catalog, [terms]).map(({ name, values }) => ({ label: name, value: values.join() }));
}

/** The terms of one operation beside its price. */
export function describeConditions(catalog: Catalog, operationId: string): string[] {
  const operation = catalog.operations.get(operationId);
  if (!operation) return [];
  const plans = operation.plans?.map((id) => catalog.plans.get(id)?.name ?? id);
  const alsoCharged = [...operation.chargeOn].filter((status) => status < 200 || status > 299);
  const rates = describeRates(operation.rateLimits);
  return [
    plans && `Only on ${LIST.format(plans)}.`,
    rates && `At most ${rates}.`,
    alsoCharged.length > 0 &&
      `Also charged on status ${alsoCharged.length > 4 ? `${alsoCharged[0]} to ${alsoCharged.at(-1)}` : LIST.format(alsoCharged.map(String))}.`,
    sharedWindow(catalog) === null &&
      operation.duplicateWindowSeconds > 0 &&
      `A repeat within ${describeSeconds(operation.duplicateWindowSeconds)} is free.`,
  ].filter((text): text is string => Boolean(text));
}

/** The rules that hold on every plan. */
export function describeRules(catalog: Catalog): string[] {
  const window = sharedWindow(catalog);
  const { blocks, expire } = catalog.topUps;
  const ending =
    expire === "never"
      ? "never expire"
      : expire === "cycle-end"
        ? "last until the first reset that is at least 24 hours away, or 30 days on a rolling plan"
        : `last ${formatCount(expire.months, "month")}`;
  const sold = [...catalog.plans.values()].some((plan) => plan.topUpRate.size > 0) && blocks.length > 0;
  return [
    "A call that fails costs nothing, unless its price says otherwise.",
    window && `Repeating a charged call within ${describeSeconds(window)} is free.`,
    sold && `Top-ups come in blocks of ${LIST.format(blocks.map(formatNumber))} credits, and ${ending}.`,
  ].filter((text): text is string => Boolean(text));
}

/** The duplicate window, where every operation has the same. */
function sharedWindow(catalog: Catalog): number | null {
  const windows = new Set([...catalog.operations.values()].map((operation) => operation.duplicateWindowSeconds));
  return windows.size === 1 ? ([...windows][0] ?? null) : null;
}

function describeRates(limits: RateLimits): string {
  return LIST.format(
    RATE_WINDOWS.flatMap((window) =>
      limits[window] === undefined ? [] : `${formatCount(limits[window], "call")} a ${window}`,
    ),
  );
}

function describeSeconds(seconds: number): string {
  const spans = [
    ["day", 86_400],
    ["hour", 3600],
    ["minute", 60],
  ] as const;
  const [unit, length] = spans.find(([, span]) => seconds % span === 0) ?? ["second", 1];
  return formatCount(seconds / length, unit);
}
