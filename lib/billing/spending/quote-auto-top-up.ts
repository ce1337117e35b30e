import type { Pool } from "@/lib/catalog/types";
import { maxOf, type Units } from "@/lib/kit/amounts";
import { blocksWithin, centsOfBlocks, type TopUpRule } from "@/lib/ledger/core/top-up-blocks";

// The form runs this file in the browser as the owner types, so the file imports nothing of the server.

/** What a quote needs to know of the account. */
export interface SpendingFacts {
  currency: string;
  monthly: boolean;
  /** What automatic top-ups have taken of the cap. */
  spentCents: bigint;
  /** The most that the cycle's overage can still be invoiced for, in all pools. Null where it has no ceiling. */
  overageCents: bigint | null;
  pools: readonly {
    pool: Pool;
    /** The credits left, which are below 0 where debts or holds exceed them. Null is unlimited. */
    net: Units | null;
    overageRoom: Units;
    /** An automatic top-up is being paid. */
    pending: boolean;
  }[];
}

export interface AutoTopUpQuote {
  /** A confirmation carries the id, which changes whenever a rate or an amount does. */
  id: string;
  capCents: bigint;
  rules: (TopUpRule & {
    blockCents: bigint;
    /** Which pays first once the balance is spent. Null if the pool has no overage to draw on. */
    first: "overage" | "top_up" | null;
    /** What the next call would buy, if the balance is below the threshold already. */
    purchase: { units: Units; cents: bigint } | null;
  })[];
  overageCents: bigint | null;
  /** The cap and the overage together. */
  mostCents: bigint | null;
}

/** What agreeing to these rules would mean, by the ledger's own arithmetic. */
export function quoteAutoTopUp(facts: SpendingFacts, chosen: readonly TopUpRule[], capCents: bigint): AutoTopUpQuote {
  const { currency, spentCents, overageCents } = facts;
  let room = capCents - spentCents;
  const rules = chosen.map((rule): AutoTopUpQuote["rules"][number] => {
    const own = facts.pools.find(({ pool }) => pool.id === rule.pool.id);
    const blocks = own ? blocksAtNextCall(own, rule, room, currency) : 0n;
    const cents = centsOfBlocks(rule, blocks, currency);
    room -= cents;
    return {
      ...rule,
      blockCents: centsOfBlocks(rule, 1n, currency),
      first: !own?.overageRoom ? null : rule.threshold === null ? "overage" : "top_up",
      purchase: blocks > 0n ? { units: blocks * rule.block, cents } : null,
    };
  });
  const mostCents = overageCents === null ? null : maxOf(capCents, spentCents) + overageCents;
  const id = [
    ...rules.flatMap(({ pool, rate, pack, purchase }) => [
      pool.id,
      pack ? `${pack.units} for ${pack.cents}` : rate,
      purchase?.cents ?? 0n,
    ]),
    mostCents,
  ].join();
  return { id, capCents, rules, overageCents, mostCents };
}

/** The next call is taken to be the smallest, since a call's own size is the caller's choice. */
function blocksAtNextCall(
  { net, overageRoom, pending }: SpendingFacts["pools"][number],
  rule: TopUpRule,
  roomCents: bigint,
  currency: string,
): bigint {
  if (net === null || pending) return 0n;
  const fits = net + overageRoom > 0n;
  const after = fits && net <= 0n ? net : net - 1n;
  if (fits && (rule.threshold === null || after > rule.threshold)) return 0n;
  const blocks = blocksWithin(rule, -after, roomCents, currency);
  return fits || blocks * rule.block >= -after ? blocks : 0n;
}
