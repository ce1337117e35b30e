import { decimal, type Units } from "@/lib/kit/amounts";
import type { Field } from "../field";
import { RATE_WINDOWS } from "../rate-windows";
import type { PlanTerms, Pool, RateLimits } from "../types";

type Pools = ReadonlyMap<string, Pool>;

/** The fields that an account's overrides may replace. */
export const TERM_FIELDS = [
  "allowance",
  "rate_limits",
  "input_caps",
  "top_up_rate",
  "price",
  "yearly_price",
  "rollover",
  "overage",
  "credit_rate_limits",
  "concurrency",
  "api_access",
] as const;

export function parsePlan(id: string, field: Field, pools: Pools, currency: string): PlanTerms {
  field.allow(["name", ...TERM_FIELDS, "cycle", "stripe_prices"]);
  const bare: PlanTerms = {
    id,
    name: field.get("name").text(100) ?? id,
    currency,
    priceCents: null,
    yearlyPriceCents: null,
    apiAccess: true,
    cycle: field.get("cycle").choice(["monthly", "rolling-30d"], "cycle") ?? "monthly",
    allowance: new Map(),
    topUpRate: new Map(),
    rateLimits: {},
    inputCaps: new Map(),
    rollover: new Map(),
    overage: new Map(),
    creditRateLimits: new Map(),
    concurrency: null,
    stripePrices: field
      .get("stripe_prices")
      .items()
      .flatMap((item) => item.text() ?? []),
  };
  return replaceTerms(bare, field, pools);
}

/** `plan` with each of the term fields that `field` gives in place of its own. */
export function replaceTerms(plan: PlanTerms, field: Field, pools: Pools): PlanTerms {
  const term = <Term>(name: (typeof TERM_FIELDS)[number], kept: Term, read: (given: Field) => Term): Term =>
    field.get(name).given ? read(field.get(name)) : kept;
  const money = (given: Field): bigint | null => (given.value === null ? null : (given.cents(plan.currency) ?? null));
  return {
    ...plan,
    apiAccess: term("api_access", plan.apiAccess, (given) => given.bool() ?? plan.apiAccess),
    priceCents: term("price", plan.priceCents, money),
    yearlyPriceCents: term("yearly_price", plan.yearlyPriceCents, money),
    allowance: term("allowance", plan.allowance, (given) => parseAllowance(given, pools)),
    topUpRate: term("top_up_rate", plan.topUpRate, (given) => perPool(given, pools, '"0.10"', parseRate)),
    rateLimits: term("rate_limits", plan.rateLimits, parseRateLimits),
    inputCaps: term("input_caps", plan.inputCaps, parseInputCaps),
    rollover: term("rollover", plan.rollover, (given) => perPool(given, pools, "{ max: 2000 }", parseRollover)),
    overage: term("overage", plan.overage, (given) =>
      perPool(given, pools, '{ rate: "0.008", max: 25000 }', parseOverage),
    ),
    creditRateLimits: term("credit_rate_limits", plan.creditRateLimits, (given) =>
      perPool(given, pools, "{ second: 300 }", (limits, pool) => perWindow(limits, (limit) => limit.credits(pool, 1n))),
    ),
    concurrency: term("concurrency", plan.concurrency, (given) =>
      given.value === null ? null : (given.whole(1, 10_000) ?? null),
    ),
  };
}

export function parseRateLimits(field: Field): RateLimits {
  return perWindow(field, (limit) => limit.whole(1));
}

function perWindow<Limit>(field: Field, read: (limit: Field) => Limit | undefined): RateLimits<Limit> {
  field.entriesOf("window", RATE_WINDOWS, "{ second: 5, minute: 100 }");
  const limits: RateLimits<Limit> = {};
  for (const window of RATE_WINDOWS) {
    const limit = read(field.get(window));
    if (limit !== undefined) limits[window] = limit;
  }
  return limits;
}

function perPool<Term>(
  field: Field,
  pools: Pools,
  example: string,
  read: (entry: Field, pool: Pool) => Term | undefined,
): Map<string, Term> {
  const terms = new Map<string, Term>();
  for (const [id, entry] of field.entriesOf("pool", pools.keys(), `{ ${[...pools.keys()][0]}: ${example} }`)) {
    const pool = pools.get(id);
    const term = pool && read(entry, pool);
    if (term !== undefined) terms.set(id, term);
  }
  return terms;
}

function parseAllowance(field: Field, pools: Pools): Map<string, Units | null> {
  if (field.value === "unlimited") return new Map([...pools.keys()].map((id) => [id, null]));
  return perPool(field, pools, "1000", (entry, pool) =>
    entry.value === "unlimited" ? null : entry.credits(pool, 0n, ", or unlimited"),
  );
}

function parseInputCaps(field: Field): Map<string, number> {
  const caps = new Map<string, number>();
  for (const [name, entry] of field.entries("{ limit: 100 }")) {
    const cap = entry.whole();
    if (cap !== undefined) caps.set(name, cap);
  }
  return caps;
}

function parseRate(field: Field): string | undefined {
  const rate = field.decimal("0.10");
  return rate === undefined || decimal(rate).digits > 0n
    ? rate
    : field.expected("a rate above 0, or leave the pool out");
}

function parseRollover(field: Field, pool: Pool): Units | undefined {
  return field.allow(["max"]).need("max", "2000").credits(pool, 1n);
}

function parseOverage(field: Field, pool: Pool): { rate: string; max: Units } | undefined {
  field.allow(["rate", "max"]);
  const rate = parseRate(field.need("rate", '"0.008"'));
  const max = field.need("max", "25000").credits(pool, 1n);
  return rate === undefined || max === undefined ? undefined : { rate, max };
}
