import type { PoolId } from "../terms";
import { type Books, type Charge, type Grant, sum } from "./books";

export function reverse(books: Books, charge: Charge, regrant: boolean): object {
  if (charge.reversed) return { repeated: true };
  const parts = [...charge.payments, charge];
  const drawn = parts.flatMap(({ grants }) => grants);
  const fromGrants = (lasting: boolean): number =>
    sum([...new Set(drawn.map(({ grant }) => grant))], (grant) => {
      const credits = sum(drawn, (each) => (each.grant === grant ? each.credits : 0));
      return books.now < grant.expiresAt === lasting ? Math.max(0, credits - grant.owed) : 0;
    });
  const credits = sum(parts, (part) => (part.counts ? part.allowance : 0)) + fromGrants(true);
  const ended = sum(parts, (part) => (part.counts ? 0 : part.allowance)) + fromGrants(false);
  const regranted = regrant ? ended : 0;
  if (regranted > 0 && books.closed) return { refused: "conflict" };
  if (regranted > 0) books.grant(charge.pool, "gift", regranted, Infinity);
  for (const part of parts) {
    Object.assign(part, { reversed: true, counts: false, owes: 0 });
    if (part.invoiced) books.effects.push(`refund ${part.overage} at ${part.overageRate}`);
  }
  for (const each of drawn) giveBack(each.grant, each.credits, books.now < each.grant.expiresAt);
  const overageDropped = sum(parts, (part) => (part.invoiced ? 0 : part.overage));
  const overageRefunded = sum(parts, (part) => (part.invoiced ? part.overage : 0));
  return { credits, ended, regranted, overageDropped, overageRefunded };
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
