import type { Pack, Pool } from "@/lib/catalog/types";
import { ceilDiv, MAX_UNITS, minOf, type Units } from "@/lib/kit/amounts";
import { costCents, maxPaymentCents } from "@/lib/kit/money";

/** What an owner lets auto top-up buy in one pool, at the rate that would be charged now. */
export interface TopUpRule {
  pool: Pool;
  /** Null where each block is a `pack`, which has a price of its own. */
  rate: string | null;
  pack?: Pack;
  block: Units;
  threshold: Units | null;
}

export function centsOfBlocks(
  { pool, rate, pack, block }: Omit<TopUpRule, "threshold">,
  blocks: bigint,
  currency: string,
): bigint {
  return pack ? blocks * pack.cents : costCents(blocks * block, pool.decimals, rate ?? "0", currency);
}

/** Enough blocks to cover the shortfall and end above the threshold, as far as `roomCents` allows. */
export function blocksWithin(rule: TopUpRule, shortfall: Units, roomCents: bigint, currency: string): bigint {
  const wanted = ceilDiv(shortfall + (rule.threshold === null ? 0n : rule.threshold + 1n), rule.block);
  const room = minOf(roomCents, maxPaymentCents(currency));
  // The price is rounded once, for the whole payment, so the most that fits is searched for rather than divided out.
  let [fits, tooMany] = [0n, minOf(wanted, MAX_UNITS / rule.block) + 1n];
  while (tooMany - fits > 1n) {
    const blocks = (fits + tooMany) / 2n;
    if (centsOfBlocks(rule, blocks, currency) <= room) fits = blocks;
    else tooMany = blocks;
  }
  return fits;
}
