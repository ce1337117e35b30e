import { minOf } from "@/lib/kit/amounts";
import { formatDate, formatMoney } from "@/lib/kit/format";
import { HOUR_MS, type Instant } from "@/lib/kit/time";
import { TERMS_CHANGED } from "@/lib/ledger/events";
import { grantFromRow } from "@/lib/ledger/rows";
import { loadTimeline, type TimelineColumns } from "@/lib/ledger/stored-timeline";
import { type Timeline, timelineAt } from "@/lib/ledger/timeline";
import type { Grant } from "@/lib/ledger/types";
import { type LedgerProblem, MAX_PROBLEMS, type VerifyOptions } from "@/lib/ledger/verify";
import type { Runtime } from "@/lib/runtime";
import { isWhollyReturned, ownGiveBackCents, shareOf, totalsOf, unitsTakenBack } from "./books/money";
import { readPayments } from "./books/read-books";
import type { Payment, Subscription } from "./books/types";
import { CHECK_BILLING } from "./events/poll";
import { type DueAccount, listDueAccounts, saveCheckpoint } from "./money-checkpoints";
import { GRACE_MS, isCancelling, nextRenewal, renews } from "./timeline/phases";

const ACCOUNTS_AT_ONCE = 200;
const PAYMENTS_AT_ONCE = 1000;

const COMPARE = 'Press "Compare with Stripe" on the console\'s Health page. If the difference stays,';

type Account = { timeline: Timeline; now: Instant; closed: boolean };
type Finding = Pick<LedgerProblem, "check" | "message" | "mend">;

/**
 * Compares each paid payment with what it bought, and each subscription, as Stripe last showed it, with its account's
 * timeline. It asks Stripe nothing. An account that billing is working on is left for the next check.
 */
export async function verifyMoney(runtime: Runtime, options: VerifyOptions = {}): Promise<LedgerProblem[]> {
  const problems: LedgerProblem[] = [];
  const list = options.fromCheckpoints ? listDueAccounts : listAllAccounts;
  for (let after = ""; problems.length < MAX_PROBLEMS; ) {
    const page = await list(runtime, after, ACCOUNTS_AT_ONCE);
    for (const due of page) {
      const { accountId, checkpoint } = due;
      options.signal?.throwIfAborted();
      if ((await differencesOf(runtime, due)).length === 0) {
        if (checkpoint) await saveCheckpoint(runtime, checkpoint);
      } else if (!(await isBusy(runtime, accountId))) {
        // The rows are not read in one snapshot, so a difference counts only if a second look finds it too.
        for (const finding of await differencesOf(runtime, due)) problems.push({ account: accountId, ...finding });
      }
    }
    if (page.length < ACCOUNTS_AT_ONCE) break;
    after = page.at(-1)?.accountId ?? after;
  }
  return problems.slice(0, MAX_PROBLEMS);
}

function listAllAccounts({ prisma }: Runtime, after: string, take: number): Promise<DueAccount[]> {
  return prisma.billingAccount.findMany({ where: { accountId: { gt: after } }, orderBy: { accountId: "asc" }, take });
}

async function isBusy({ prisma, clock }: Runtime, accountId: string): Promise<boolean> {
  const customer = await prisma.billingAccount.findUnique({ where: { accountId } });
  if (customer?.failingSince && customer.failingSince.getTime() < clock.now() - HOUR_MS) return false;
  const payload = { path: ["accountId"], equals: accountId };
  const queued = await prisma.job.count({
    where: { kind: { in: [TERMS_CHANGED.name, CHECK_BILLING.name] }, failedAt: null, payload },
  });
  return queued > 0 || !!customer?.leaseToken || !!customer?.failingSince;
}

async function differencesOf({ prisma, catalogs, clock }: Runtime, due: DueAccount): Promise<Finding[]> {
  const { accountId, changed } = due;
  const row = await prisma.account.findUniqueOrThrow({ where: { id: accountId } });
  const stored = await loadTimeline(row as unknown as TimelineColumns, (version) => catalogs.plansAt(version));
  const now = clock.now();
  const account = { timeline: timelineAt(stored, now), now, closed: row.closedAt !== null };
  // Billing has not yet heard of a phase that has only just fallen due, so the subscription is not compared then.
  const phaseJustDue = account.timeline !== stored;
  const findings = phaseJustDue
    ? []
    : compareSubscription(account, await prisma.subscription.findUnique({ where: { accountId } }));
  for (let position = 0n; ; ) {
    const where = { accountId, status: "paid", position: { gt: position }, ...changed };
    const payments = await readPayments(prisma, { where, orderBy: { position: "asc" }, take: PAYMENTS_AT_ONCE });
    const ids = payments.flatMap(({ grantId }) => grantId ?? []);
    const rows = ids.length > 0 ? await prisma.grant.findMany({ where: { accountId, id: { in: ids } } }) : [];
    const grants = new Map(rows.map((row) => [row.id, grantFromRow(row)]));
    for (const payment of payments)
      findings.push(...comparePayment(account, payment, grants.get(payment.grantId ?? "")));
    if (payments.length < PAYMENTS_AT_ONCE) return findings;
    position = payments.at(-1)?.position ?? position;
  }
}

function comparePayment({ closed }: Account, payment: Payment, grant: Grant | undefined): Finding[] {
  const { kind, units, currency, cents } = payment;
  const totals = totalsOf(payment);
  const found = (what: string, mend: string): Finding[] => {
    const message = `The payment of ${formatMoney(cents, currency)} for "${payment.description}" (${payment.id}) ${what}`;
    return [{ check: "payments", message, mend }];
  };
  if (!payment.money.some((entry) => entry.kind === "payment")) {
    const message = "is marked paid, but no money is recorded for it.";
    return found(message, "Look its invoice up at Stripe, and restore the database if it was edited.");
  }
  const ordered = ownGiveBackCents(payment);
  const owed = shareOf(totals.totalCents, minOf(ordered, cents), cents) - totals.returnedCents;
  // Each order is rounded by itself, so their sum may be a minor unit away for each.
  if (owed > payment.giveBacks.length && totals.dispute !== "open") {
    const message = `still has ${formatMoney(owed, currency)} to be given back.`;
    return found(message, `${COMPARE} refund that amount at Stripe.`);
  }
  const boughtNothing =
    kind === "upgrade"
      ? !payment.periodEnd
      : ["top_up", "auto_top_up", "prepaid", "elsewhere"].includes(kind) && !grant;
  if (boughtNothing) {
    const settled = ordered > 0n || totals.totalCents === 0n || isWhollyReturned(totals);
    return settled ? [] : found("bought nothing and was not given back.", "Refund it on the account's page.");
  }
  if (!grant || !units) return [];
  if (grant.credits !== units || grant.pool !== payment.pool) {
    return found("bought other credits than were granted.", "Grant or take back the difference on the account's page.");
  }
  const [due, taken] = [unitsTakenBack(units, totals), grant.takenBack + grant.owed];
  // What an admin took back by hand is not taken a second time.
  const matches = taken <= due && due <= taken + grant.withdrawn;
  if (closed || (matches && (grant.frozenAt !== null) === (totals.dispute === "open"))) return [];
  return found(
    "has refunds or a dispute that its credits do not reflect.",
    "Grant or take back the difference on the account's page.",
  );
}

function compareSubscription({ timeline, now }: Account, subscription: Subscription | null): Finding[] {
  const terms = timeline.present.plan.base;
  const found = (message: string, mend: string): Finding[] => [{ check: "subscriptions", message, mend }];
  const text = (cents: bigint, interval: string): string => `${formatMoney(cents, terms.currency)} a ${interval}`;
  if (!subscription) {
    const mend = "End the subscription in the account's terms, or move the account to the sign-up plan.";
    return timeline.present.price
      ? found(`The account is down as paying for ${terms.name}, but has no subscription.`, mend)
      : [];
  }
  const { stripeId, priceCents, interval, cancels, paidThrough } = subscription;
  if (!timeline.present.price) {
    // A cancellation applies by the clock, a moment before Stripe ends the subscription.
    if (!renews(subscription) || cancels) return [];
    const message = `Stripe goes on billing ${stripeId}, though the account no longer pays for a plan.`;
    return found(message, `${COMPARE} cancel it at Stripe.`);
  }
  if (!timeline.coming.some(({ price, from }) => price === null && from <= paidThrough.getTime() + GRACE_MS)) {
    const message = `The account would keep ${terms.name} unpaid after ${formatDate(paidThrough, "UTC")}.`;
    return found(message, `${COMPARE} save the account's terms again.`);
  }
  if (!renews(subscription)) return [];
  const cancelling = isCancelling(timeline, subscription, now);
  if (cancelling !== cancels) {
    const [here, there] = cancelling ? ["ends", "renew"] : ["renews", "end"];
    const message = `The subscription ${here} here, but Stripe will ${there} ${stripeId}.`;
    return found(message, `${COMPARE} change it at Stripe to match.`);
  }
  const price = nextRenewal(timeline, subscription, now)?.price;
  // Stripe cannot be told of some changes while the present period is unpaid.
  if (!price || cancelling || now >= paidThrough.getTime()) return [];
  if (price.cents === priceCents && price.interval === interval) return [];
  const message = `The next renewal is ${text(price.cents, price.interval)} here, but Stripe will bill ${text(priceCents, interval)} for ${stripeId}.`;
  return found(message, `${COMPARE} set that price at Stripe, with no proration.`);
}
