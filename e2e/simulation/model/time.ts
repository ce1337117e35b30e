import { type Edition, type PlanId, POOLS, type Terms } from "../terms";
import { type Books, sum } from "./books";
import { chargeRecord, limitOverage, payDebts } from "./calls";
import { pauseIfRateRose } from "./top-ups";

/** Lives through every month's end, scheduled change and deadline on the way, where the ledger catches up later. */
export function passTime(books: Books, until: number): void {
  for (;;) {
    const [monthEnd, open] = [books.month.end, books.openHolds()];
    const next = Math.min(monthEnd, books.scheduled?.at ?? Infinity, ...open.map(({ deadline }) => deadline));
    if (next > until) break;
    books.now = next;
    if (next === books.trial?.end) {
      endTrial(books, "free", books.trial.edition);
      books.effects.push("trial_ended");
    } else if (next === monthEnd && !books.rolling) endMonth(books);
    dropOldCharges(books);
    if (next === books.scheduled?.at) {
      changePlan(books, books.scheduled.plan, books.scheduled.edition);
      books.scheduled = null;
    }
    // Holds with one deadline end in the order in which they were made.
    const lapsed = open.filter(({ deadline }) => deadline === next);
    for (const hold of lapsed) hold.deadline = Infinity;
    for (const hold of lapsed) {
      if (hold.record) chargeRecord(books, hold, hold.record);
      hold.deadline = next;
    }
    payDebts(books);
  }
  books.now = until;
  dropOldCharges(books);
}

function dropOldCharges(books: Books): void {
  for (const charge of books.charges) charge.counts &&= books.inWindow(charge.at);
}

function endMonth(books: Books): void {
  invoiceOverage(books);
  for (const pool of POOLS) {
    const ceiling = books.sold(books.terms.rollover, pool)?.max ?? 0;
    const carriedIn = books.grants.filter((g) => g.pool === pool && g.kind === "rollover" && g.expiresAt >= books.now);
    const carried = Math.min(ceiling, books.allowanceLeft(pool) + sum(carriedIn, (grant) => grant.unspent));
    if (carried === 0 || books.closed) continue;
    for (const grant of carriedIn) grant.unspent = 0;
    books.grant(pool, "rollover", carried, books.month.end);
  }
  dropOldCharges(books);
  books.fired.clear();
}

function invoiceOverage(books: Books): void {
  const due = books.charges.filter((charge) => charge.overage > 0 && !charge.invoiced && !charge.reversed);
  for (const rate of new Set(due.map((charge) => charge.overageRate))) {
    books.effects.push(
      `invoice ${sum(due, (charge) => (charge.overageRate === rate ? charge.overage : 0))} at ${rate}`,
    );
  }
  for (const charge of due) charge.invoiced = true;
}

export function changePlan(
  books: Books,
  plan: PlanId,
  edition: Edition,
  overrides: Partial<Terms> = books.overrides,
): void {
  books.plan = plan;
  books.pinned = edition;
  books.overrides = overrides;
  if (POOLS.every((pool) => !books.sold(books.terms.overage, pool))) invoiceOverage(books);
  pauseIfRateRose(books);
  dropOldCharges(books);
}

export function moveAnchor(books: Books): void {
  books.anchor = books.now;
  startAfresh(books);
}

/** A trial that is running is extended by `ms`. */
export function startTrial(books: Books, plan: PlanId, ms: number): void {
  if (books.trial) {
    books.trial.end += ms;
    return;
  }
  startAfresh(books);
  Object.assign(books, { trial: { start: books.now, end: books.now + ms, edition: books.live }, scheduled: null });
  changePlan(books, plan, books.live);
}

export function endTrial(books: Books, plan = books.plan, edition = books.pinned): void {
  if (!books.trial) return;
  books.trial = null;
  startAfresh(books);
  changePlan(books, plan, edition);
}

function startAfresh(books: Books): void {
  invoiceOverage(books);
  for (const charge of books.charges) charge.counts = false;
  books.fired.clear();
}

export function close(books: Books): void {
  limitOverage(books, books.overageCeiling, true);
  endTrial(books, "free", books.trial?.edition);
  invoiceOverage(books);
  Object.assign(books, { closed: true, scheduled: null, autoTopUp: null });
}
