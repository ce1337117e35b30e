import { BLOCK, type PoolId, packIn } from "../terms";
import { alertOnceADay } from "./alerts";
import { type Books, sum } from "./books";

/** The rates here have at most four decimals. Half a cent rounds up. */
function centsFor(credits: number, rate: string): number {
  return Math.floor((credits * Math.round(Number(rate) * 10_000) + 50) / 100);
}

/** What auto top-up buys at a time, and what so many credits cost. Null where the account is not sold that. */
function saleOf(books: Books): { size: number; cents(credits: number): number } | null {
  if (books.autoTopUp?.packCents === undefined) {
    const rate = books.sold(books.terms.top_up_rate, "api");
    return rate ? { size: BLOCK, cents: (credits) => centsFor(credits, rate) } : null;
  }
  const pack = books.sold({ api: packIn(books.live) }, "api");
  return pack?.plans.includes(books.plan)
    ? { size: pack.credits, cents: (credits) => (credits / pack.credits) * pack.cents }
    : null;
}

/** Buys for a call of `cost`, which is null once it has been let in. Gives the reason for a call that must go without. */
export function topUp(books: Books, pool: PoolId, cost: number | null): string | null {
  const { autoTopUp } = books;
  const sale = saleOf(books);
  if (books.topUps.some((each) => each.pool === pool && each.state === "pending")) return "top_up_pending";
  if (!autoTopUp || pool !== "api" || !sale || !books.live.enforce) return null;
  if (autoTopUp.paused) return "top_up_failed";

  const spent = spentOfCap(books);
  const leftWith = (credits: number): number => books.net(pool) + credits - (cost ?? 0);
  let credits = 0;
  while (leftWith(credits) <= (autoTopUp.threshold ?? -1)) {
    if (spent + sale.cents(credits + sale.size) > autoTopUp.capCents) break;
    credits += sale.size;
  }
  if (credits === 0 || (cost !== null && leftWith(credits) < 0)) {
    alertOnceADay(books, "spending_cap_reached");
    return "spending_cap_reached";
  }
  const cents = sale.cents(credits);
  books.topUps.push({ at: books.now, pool, credits, cents, state: "pending" });
  books.effects.push(`buy ${credits} for ${cents}`);
  return "top_up_pending";
}

/** All that holds lack must be within the one purchase that this call could need, and that purchase within the cap. */
export function hasRoom(books: Books, pool: PoolId, cost: number): boolean {
  const { autoTopUp } = books;
  const sale = saleOf(books);
  if (!autoTopUp || autoTopUp.paused || pool !== "api" || !sale || !books.live.enforce) return false;
  if (books.owed(pool) > 0 || books.topUps.some(({ state }) => state === "pending")) return false;
  const inBlocks = (credits: number): number => Math.ceil(credits / sale.size) * sale.size;
  const purchase = inBlocks(cost - books.net(pool));
  return purchase <= inBlocks(cost) && spentOfCap(books) + sale.cents(purchase) <= autoTopUp.capCents;
}

export function alertLowCredits(books: Books, pool: PoolId): void {
  const { autoTopUp, grantedLast } = books;
  if (pool !== "api" || books.closed || grantedLast === null || books.granted(pool) * 5 > grantedLast) return;
  if (autoTopUp && !autoTopUp.paused && saleOf(books)) return;
  books.grantedLast = null;
  books.effects.push("credits_low");
}

function spentOfCap(books: Books): number {
  return sum(books.topUps, ({ state, at, cents }) => (state === "paid" && books.inWindow(at) ? cents : 0));
}

export function topUpAtThreshold(books: Books, pool: PoolId): void {
  if (!books.suspended && books.remaining(pool) <= (books.autoTopUp?.threshold ?? -1)) topUp(books, pool, null);
}

export function pauseIfRateRose(books: Books): void {
  const { autoTopUp } = books;
  const rate = books.sold(books.terms.top_up_rate, "api");
  if (!autoTopUp || autoTopUp.paused === "declined") return;
  const { packCents } = autoTopUp;
  const risen =
    packCents === undefined
      ? Number(rate ?? 0) > Number(autoTopUp.rate)
      : saleOf(books) !== null && packIn(books.live).cents > packCents;
  if (risen && !autoTopUp.paused) books.effects.push("auto_top_up_paused");
  autoTopUp.paused = risen ? "rate" : null;
}
