import type { PoolId } from "../terms";
import { type Books, type Charge, type Grant, sum } from "./books";

export function reverse(books: Books, charge: Charge): object {
  if (charge.reversed) return { repeated: true };
  charge.reversed = true;
  charge.counts = false;
  charge.owes = 0;
  for (const payment of charge.payments) reverse(books, payment);
  for (const { grant, credits } of charge.grants) giveBack(grant, credits, books.now < grant.expiresAt);
  return { repeated: false };
}

export function forgive(books: Books, pool: PoolId): object {
  const owed = books.owed(pool);
  for (const charge of books.charges) if (charge.pool === pool) charge.owes = 0;
  return owed > 0 ? { forgiven: owed } : { refused: "conflict" };
}

/** Credits whose payment was taken back do not return. */
function giveBack(grant: Grant, credits: number, lasts = true): void {
  const forgiven = Math.min(grant.owed, credits);
  grant.owed -= forgiven;
  if (lasts) grant.unspent += credits - forgiven;
}

/** Held credits count as spent. */
export function refund(books: Books, grant: Grant, total: number, frozen: boolean): object {
  const more = Math.max(0, total - grant.withdrawn) - grant.refunded;
  if (more < 0) giveBack(grant, -more);
  else {
    const live = books.liveGrants(grant.pool).includes(grant);
    const taken = Math.min(more, grant.unspent, live ? books.remaining(grant.pool) : Infinity);
    grant.unspent -= taken;
    grant.owed += more - taken;
  }
  grant.refunded += more;
  grant.frozenAt = frozen ? (grant.frozenAt ?? books.now) : null;
  return { unspent: grant.unspent, owed: grant.owed };
}

export function takeBack(books: Books, pool: PoolId, credits: number): object {
  const live = books.liveGrants(pool);
  const there = sum(live, (grant) => grant.unspent);
  if (credits > Math.min(there, books.remaining(pool))) return { refused: "invalid_request" };
  let owing = credits;
  for (const grant of [...live.filter((g) => g.kind !== "top_up"), ...live.filter((g) => g.kind === "top_up")]) {
    const taken = Math.min(owing, grant.unspent);
    grant.unspent -= taken;
    grant.withdrawn += taken;
    owing -= taken;
  }
  return {};
}
