import { ceilDiv, maxOf, minOf, pow10, type Units, unitsToText } from "@/lib/kit/amounts";
import { invalidRequest } from "@/lib/kit/errors";
import { formatNumber } from "@/lib/kit/format";
import { costCents } from "@/lib/kit/money";
import { packsFor } from "../packs";
import { onPlan } from "../pricing/by-plan";
import { findOperation } from "../pricing/estimate";
import { type CountedCalls, problemsOf } from "../pricing/plan-problems";
import { price, quote, runFormula, setsOf } from "../pricing/price";
import { checkOutputs } from "../pricing/read-outputs";
import { toScope } from "../pricing/scope";
import { checkInputs } from "../request/check-inputs";
import { overageCeiling } from "../terms/overage";
import type { Breakdown, Catalog, Inputs, Operation, Outputs, Pack, PlanTerms, Pool } from "../types";
import { sampleInputs } from "./sample-request";

const MAX_CALLS = 1_000_000_000_000;

/** So many calls of one kind in a month. For an operation with `each`, a call is one item. */
export interface MixLine {
  operation: string;
  calls: number;
  /** By name, as for the seller API. Those left out take their sample value. */
  inputs?: Readonly<Record<string, unknown>>;
  /** Those left out are taken at the most that they can be. */
  outputs?: Readonly<Record<string, unknown>>;
}

export interface PricedLine {
  operation: Operation;
  calls: number;
  unitsPerCall: Units;
  heldPerCall: Units;
  units: Units;
  breakdown: Breakdown;
  sizes: Readonly<Record<string, number>>;
}

/** How what a pool needs beyond its allowance is paid for, in the cheapest way that the plan offers. */
export interface PoolCost {
  pool: Pool;
  units: Units;
  /** Null is unlimited. */
  allowance: Units | null;
  over: Units;
  /** With `pack`, the blocks are packs. */
  topUp: { blocks: bigint; blockCredits: number; cents: bigint; pack?: Pack } | null;
  overage: { units: Units; cents: bigint } | null;
  /** What the plan has no way to pay for. */
  short: Units;
}

export interface PlanCost {
  plan: PlanTerms;
  /** The pools that the mix uses. */
  pools: PoolCost[];
  /** Why the plan cannot serve the mix, as sentences. Empty where it can. */
  problems: string[];
  /** Top-ups and overage in a month. */
  extraCents: bigint;
  /** The plan's price and the extras; null for a negotiated plan. */
  monthlyCents: bigint | null;
  /** Twelve such months on the yearly price; null where there is none. */
  yearlyCents: bigint | null;
  /** The one plan with the lowest monthly cost in the long run, among those that serve the mix. */
  cheapest: boolean;
}

export interface Month {
  /** A price that reads the plan is here as on the first plan that has its operation. */
  lines: PricedLine[];
  /** Units by pool. */
  credits: ReadonlyMap<string, Units>;
  plans: (PlanCost & { lines: PricedLine[] })[];
}

/** What a month of calls costs on each plan. Rollover plays no part, since every month is taken to be the same. */
export function calculateMonth(catalog: Catalog, mix: readonly MixLine[]): Month {
  const lines = mix.map((line) => priceLine(catalog, line));
  const plans = [...catalog.plans.values()].map((plan) => {
    const own = mix.map((line, index) => {
      const priced = lines[index];
      return priced && !priced.operation.byPlan?.includes(plan.id) ? priced : priceLine(catalog, line, plan.id);
    });
    return { ...costOnPlan(catalog, plan, own, creditsOf(own)), lines: own };
  });
  let cheapest: PlanCost | undefined;
  for (const cost of plans) {
    if (cost.problems.length > 0 || cost.monthlyCents === null) continue;
    if (!cheapest || averageCents(cost) < averageCents(cheapest)) cheapest = cost;
  }
  return { lines, credits: creditsOf(lines), plans: plans.map((cost) => ({ ...cost, cheapest: cost === cheapest })) };
}

function creditsOf(lines: readonly PricedLine[]): Month["credits"] {
  const credits = new Map<string, Units>();
  for (const { operation, units } of lines)
    credits.set(operation.pool.id, (credits.get(operation.pool.id) ?? 0n) + units);
  return credits;
}

/** What `units` are worth at the plan's top-up rate, or failing that its overage rate. */
export function worthCents(plan: PlanTerms, pool: Pool, units: Units): bigint | null {
  const rate = plan.topUpRate.get(pool.id) ?? plan.overage.get(pool.id)?.rate;
  return rate === undefined ? null : costCents(units, pool.decimals, rate, plan.currency);
}

export function priceLine(catalog: Catalog, line: MixLine, plan?: string): PricedLine {
  const operation = findOperation(catalog, line.operation);
  if (!Number.isInteger(line.calls) || line.calls < 0 || line.calls > MAX_CALLS) {
    throw invalidRequest("calls", `calls must be a whole number from 0 to ${MAX_CALLS}.`);
  }
  const set = { ...sampleInputs(operation), ...line.inputs };
  // A line is in the units that the price counts, and names its own operation.
  const counted = { ...operation, peers: null, inputs: operation.inputs.map((input) => ({ ...input, scale: null })) };
  const inputs = onPlan(operation, checkInputs(counted, operation.each ? [set] : set), plan);
  const most = quote(operation, inputs);
  const outputs = line.outputs && boundedOutputs(operation, inputs, line.outputs);
  const { units, breakdown } = outputs ? price(operation, inputs, outputs) : { ...most, units: most.max };
  return {
    operation,
    calls: line.calls,
    unitsPerCall: units,
    heldPerCall: most.max,
    units: units * BigInt(line.calls),
    breakdown,
    sizes: most.sizes,
  };
}

/**
 * The outputs that were given, in the units that the price counts, and the others at their bounds. Null where the call
 * is simply taken to cost the most that it can.
 */
function boundedOutputs(operation: Operation, inputs: Inputs, given: NonNullable<MixLine["outputs"]>): Outputs | null {
  const unscaled = operation.outputs.map((output) => ({ ...output, scale: null, minus: [] }));
  const outputs = { ...checkOutputs({ ...operation, outputs: unscaled }, given).outputs };
  const scope = toScope(operation, setsOf(inputs)[0] ?? {});
  const priced = operation.outputs.filter((output) => output.priced);
  if (priced.every(({ name }) => given[name] === undefined)) return null;
  for (const { name, label, atMost } of priced) {
    const bound = atMost && maxOf(0n, runFormula(operation, atMost, scope));
    if (given[name] === undefined) {
      if (bound === null) return null;
      outputs[name] = Number(bound);
    } else if (bound !== null && (outputs[name] ?? 0) > bound) {
      throw invalidRequest(name, `${label} can be at most ${formatNumber(bound)} in a call like this.`);
    }
  }
  return outputs;
}

export function costOnPlan(
  catalog: Catalog,
  plan: PlanTerms,
  lines: readonly CountedCalls[],
  credits: Month["credits"],
): PlanCost {
  const pools = [...catalog.pools.values()].flatMap((pool) => {
    const units = credits.get(pool.id);
    return units ? costOfPool(catalog, plan, pool, units) : [];
  });
  const extraCents = pools.reduce((total, cost) => total + centsOf(cost), 0n);
  return {
    plan,
    pools,
    problems: problemsOf(
      catalog,
      plan,
      lines.filter(({ calls }) => calls > 0),
      pools,
    ),
    extraCents,
    monthlyCents: plan.priceCents === null ? null : plan.priceCents + extraCents,
    yearlyCents: plan.yearlyPriceCents === null ? null : plan.yearlyPriceCents + 12n * extraCents,
    cheapest: false,
  };
}

function centsOf({ topUp, overage }: Pick<PoolCost, "topUp" | "overage">): bigint {
  return (topUp?.cents ?? 0n) + (overage?.cents ?? 0n);
}

/** One size in which a plan sells credits. Auto top-up buys in one size, so sizes are not mixed. */
interface Sale {
  size: Units;
  buy(blocks: bigint): PoolCost["topUp"];
}

function inPacks(pack: Pack): Sale {
  const { pool, units, cents } = pack;
  const blockCredits = Number(unitsToText(units, pool.decimals));
  return { size: units, buy: (blocks) => ({ blocks, blockCredits, cents: blocks * cents, pack }) };
}

/** A pack can be far larger than a month's need. This gives how many whole months it lasts, if that is two or more. */
export function packLasts({ over, topUp }: PoolCost): { months: bigint; monthlyCents: bigint } | null {
  if (!topUp?.pack) return null;
  const { units, expire } = topUp.pack;
  const spent = (topUp.blocks * units) / over;
  const months =
    expire === "never"
      ? spent
      : expire === "cycle-end"
        ? 1n
        : minOf(spent, BigInt("days" in expire ? Math.floor(expire.days / 30) : expire.months));
  return months > 1n ? { months, monthlyCents: ceilDiv(topUp.cents, months) } : null;
}

/** A month's cost in the long run, with each pack's price spread over the months that it lasts. */
export function averageCents({ monthlyCents, pools }: PlanCost): bigint {
  return pools.reduce((cents, pool) => {
    const lasts = packLasts(pool);
    return lasts && pool.topUp ? cents - pool.topUp.cents + lasts.monthlyCents : cents;
  }, monthlyCents ?? 0n);
}

function costOfPool(catalog: Catalog, plan: PlanTerms, pool: Pool, units: Units): PoolCost {
  const allowance = plan.allowance.has(pool.id) ? (plan.allowance.get(pool.id) ?? null) : 0n;
  const over = allowance === null ? 0n : maxOf(0n, units - allowance);
  const [rate, terms] = [plan.topUpRate.get(pool.id), plan.overage.get(pool.id)];
  const cents = (amount: Units, price: string): bigint => costCents(amount, pool.decimals, price, plan.currency);
  const overageOf = (amount: Units): PoolCost["overage"] =>
    terms && amount > 0n ? { units: amount, cents: cents(amount, terms.rate) } : null;
  const beyondOverage = maxOf(0n, over - overageCeiling(plan, pool.id));

  const ways: Pick<PoolCost, "topUp" | "overage">[] =
    beyondOverage === 0n ? [{ topUp: null, overage: overageOf(over) }] : [];
  const inBlocks = (blockCredits: number, price: string): Sale => {
    const size = BigInt(blockCredits) * pow10(pool.decimals);
    return { size, buy: (blocks) => ({ blocks, blockCredits, cents: cents(blocks * size, price) }) };
  };
  const sales = [
    ...(rate === undefined ? [] : catalog.topUps.blocks.map((blockCredits) => inBlocks(blockCredits, rate))),
    ...packsFor(catalog, plan, pool.id).map(inPacks),
  ];
  for (const { size, buy } of sales) {
    // The cost is linear in the blocks, so the cheapest number is the fewest that do, or as many as fit, or one more.
    const fewest = ceilDiv(beyondOverage, size);
    for (const blocks of [fewest, over / size, ceilDiv(over, size)].filter((count) => count >= fewest && count > 0n)) {
      ways.push({
        topUp: buy(blocks),
        overage: overageOf(over - blocks * size),
      });
    }
  }
  const [best] = ways.toSorted((a, b) => Number(centsOf(a) - centsOf(b)));
  if (best) return { pool, units, allowance, over, ...best, short: 0n };
  return {
    pool,
    units,
    allowance,
    over,
    topUp: null,
    overage: overageOf(over - beyondOverage),
    short: beyondOverage,
  };
}
