import { BLOCK, type PoolId } from "../terms";
import { alertOnceADay } from "./alerts";
import { type Books, sum } from "./books";

/** The rates here have at most four decimals. Half a cent rounds up. */
function centsFor(credits: number, rate: string): number {
  return Math.floor((credits * Math.round(Number(rate) * 10_000) + 50) / 100);
}

/** Buys for a call of `cost`, which is null once it has been let in. Gives the reason for a call that must go without. */
export function topUp(books: Books, pool: PoolId, cost: number | null): string | null {
  const { autoTopUp } = books;
  const rate = books.sold(books.terms.top_up_rate, pool);
  if (books.topUps.some((each) => each.pool === pool && each.state === "pending")) return "top_up_pending";
  if (!autoTopUp || pool !== "api" || !rate || !books.live.enforce) return null;
  if (autoTopUp.paused) return "top_up_failed";

  const spent = spentOfCap(books);
  const leftWith = (credits: number): number => books.net(pool) + credits - (cost ?? 0);
  let credits = 0;
  while (leftWith(credits) <= (autoTopUp.threshold ?? -1)) {
    if (spent + centsFor(credits + BLOCK, rate) > autoTopUp.capCents) break;
    credits += BLOCK;
  }
  if (credits === 0 || (cost !== null && leftWith(credits) < 0)) {
    alertOnceADay(books, "spending_cap_reached");
    return "spending_cap_reached";
  }
  const cents = centsFor(credits, rate);
  books.topUps.push({ at: books.now, pool, credits, cents, state: "pending" });
  books.effects.push(`buy ${credits} for ${cents}`);
  return "top_up_pending";
}

/** All that holds lack must be within the one purchase that this call could need, and that purchase within the cap. */
export function hasRoom(books: Books, pool: PoolId, cost: number): boolean {
  const { autoTopUp } = books;
  const rate = books.sold(books.terms.top_up_rate, pool);
  if (!autoTopUp || autoTopUp.paused || pool !== "api" || !rate || !books.live.enforce) return false;
  if (books.owed(pool) > 0 || books.topUps.some(({ state }) => state === "pending")) return false;
  const inBlocks = (credits: number): number => Math.ceil(credits / BLOCK) * BLOCK;
  const purchase = inBlocks(cost - books.net(pool));
  return purchase <= inBlocks(cost) && spentOfCap(books) + centsFor(purchase, rate) <= autoTopUp.capCents;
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
  const risen = Number(rate ?? 0) > Number(autoTopUp.rate);
  if (risen && !autoTopUp.paused) books.effects.push("auto_top_up_paused");
  autoTopUp.paused = risen ? "rate" : null;
}
