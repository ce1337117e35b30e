import { creditsText, poolName } from "@/lib/catalog/by-id";
import { checkPackStays } from "@/lib/catalog/leaving";
import { mayBuy } from "@/lib/catalog/packs";
import type { Catalog, Expiry, Pack, Pool } from "@/lib/catalog/types";
import { quoted, suggestName } from "@/lib/catalog/words";
import { MAX_UNITS, pow10, type Units } from "@/lib/kit/amounts";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { formatMoney, formatNumber } from "@/lib/kit/format";
import { costCents, maxPaymentCents } from "@/lib/kit/money";
import { addMonths, DAY_MS, type Instant } from "@/lib/kit/time";
import type { SoldPack } from "@/lib/ledger/events";
import type { AccountView } from "@/lib/ledger/types";

export interface TopUpQuote {
  pool: Pool;
  /** Null for a pack. */
  rate: string | null;
  pack?: Pack;
  units: Units;
  cents: bigint;
}

/** What `blocks` blocks of `block` credits cost this account. */
export function quoteTopUp(view: AccountView, poolId: string, block: number, blocks = 1): TopUpQuote {
  const { catalog } = view;
  const pool = catalog.pools.get(poolId);
  const rate = view.standing.terms.topUpRate.get(poolId);
  if (!pool || !rate) throw invalidRequest("pool", "Your plan does not offer top-ups of these credits.");
  if (!catalog.topUps.blocks.includes(block)) {
    throw invalidRequest("block", `Choose a block of ${catalog.topUps.blocks.join(" or ")} credits.`);
  }
  if (!Number.isSafeInteger(blocks) || blocks < 1) throw invalidRequest("blocks", "Buy 1 block or more.");
  const units = BigInt(block) * BigInt(blocks) * pow10(pool.decimals);
  const cents = costCents(units, pool.decimals, rate, catalog.currency);
  if (cents > maxPaymentCents(catalog.currency) || units > MAX_UNITS) {
    const most = formatMoney(maxPaymentCents(catalog.currency), catalog.currency);
    throw invalidRequest("blocks", `One payment can be ${most} at most. Buy fewer blocks.`);
  }
  return { pool, rate, units, cents };
}

/** The blocks that make up exactly `units` of a pool. One purchase has blocks of one size, as on the Billing page. */
export function blocksOf({ catalog }: AccountView, pool: Pool, units: Units): { block: number; blocks: number } {
  const sizes = catalog.topUps.blocks;
  const unitsIn = (block: number): Units => BigInt(block) * pow10(pool.decimals);
  const block = sizes.find((size) => units > 0n && units % unitsIn(size) === 0n);
  if (block) return { block, blocks: Number(units / unitsIn(block)) };
  const message = `credits must be ${sizes.join(" or ")}, or a multiple, since credits are sold in such blocks.`;
  throw invalidRequest("credits", sizes.length > 0 ? message : "The catalog sells no blocks of credits.");
}

/** An account that has the pack already, as its auto top-up's, keeps it while a catalog that removes it waits. */
export function quotePack({ catalog, standing }: AccountView, packId: string, hasItAlready = false): TopUpQuote {
  const pack = catalog.packs.get(packId);
  if (!pack) {
    const cure = catalog.packs.size > 0 ? suggestName(packId, catalog.packs.keys()) : "No packs are sold.";
    throw invalidRequest("pack", `There is no pack ${quoted(packId)}. ${cure}`);
  }
  if (!mayBuy(standing.terms, pack)) {
    throw invalidRequest("pack", `The pack ${quoted(pack.name)} is not sold on the ${standing.terms.name} plan.`);
  }
  if (!hasItAlready) checkPackStays(catalog, pack);
  return { pool: pack.pool, rate: null, pack, units: pack.units, cents: pack.cents };
}

/** When credits that are given now would expire. Given on a cycle's last day, they last the next cycle too. */
export function topUpExpiry(view: AccountView, expire: Expiry = view.catalog.topUps.expire): Instant | null {
  const { standing, cycle, now } = view;
  if (expire === "never") return null;
  if (expire !== "cycle-end") return "days" in expire ? now + expire.days * DAY_MS : addMonths(now, expire.months);
  if (standing.terms.cycle === "rolling-30d") return now + 30 * DAY_MS;
  let reset = cycle.end;
  for (let months = 1; reset < now + DAY_MS; months++) reset = addMonths(standing.anchor, months);
  return reset;
}

/** Such as "1,250 API credits". */
export function describeCredits(catalog: Catalog, poolId: string, units: Units): string {
  return `${formatNumber(creditsText(catalog, poolId, units))} ${poolName(catalog, poolId)}`;
}

/** What a payment for credits is called, such as "Starter: 50,000 API credits". */
export function describePurchase(catalog: Catalog, poolId: string, units: Units, pack?: SoldPack): string {
  return (pack ? `${pack.name}: ` : "") + describeCredits(catalog, poolId, units);
}

/** Nobody pays an amount other than the one that they were shown. */
export function requireShownPrice(cents: bigint, shownCents: bigint | undefined, currency: string): void {
  if (shownCents === undefined || shownCents === cents) return;
  const message = `The price has changed to ${formatMoney(cents, currency)}. Nothing was charged.`;
  throw new FareboxError("conflict", message);
}

export function requireActive({ standing }: AccountView): void {
  if (standing.suspended || standing.closedAt !== null) {
    throw new FareboxError("account_suspended", "This account is suspended or closed, so it cannot buy anything.");
  }
}
