import { FareboxError, isFareboxError } from "@/lib/kit/errors";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Runtime } from "@/lib/runtime";
import { fallbackPhase, replacePlan } from "./timeline/phases";

const ACCOUNTS_AT_ONCE = 200;

/**
 * Clears what a Stripe sandbox sold, so that the database can go on with a live key: subscriptions end, credits bought
 * with test cards are taken back, and customers, cards and payments are deleted. Accounts, keys, the ledger and
 * money paid elsewhere stay. An interrupted run can be repeated. Returns the number of accounts that had dealt with the sandbox.
 */
export async function forgetSandbox(runtime: Runtime): Promise<number> {
  const { prisma, ledger } = runtime;
  if ((await prisma.stripeNote.findUnique({ where: { name: "mode" } }))?.value === "live") {
    throw new FareboxError("conflict", "This database has payments from a live key, which are never cleared.");
  }
  let accounts = 0;
  for (let after = ""; ; ) {
    const where = { accountId: { gt: after } };
    const page = await prisma.billingAccount.findMany({ where, orderBy: { accountId: "asc" }, take: ACCOUNTS_AT_ONCE });
    for (const { accountId } of page) {
      await releaseOpenHolds(runtime, accountId);
      await ledger.transact(accountId, takeBackWhatWasSold);
    }
    accounts += page.length;
    after = page.at(-1)?.accountId ?? "";
    if (page.length < ACCOUNTS_AT_ONCE) break;
  }
  await prisma.$transaction(async (tx) => {
    // Money entries are append-only. Only a sandbox's are ever deleted, since no real money moved for them.
    await tx.$executeRaw`ALTER TABLE money_entries DISABLE TRIGGER append_only`;
    await tx.$executeRaw`DELETE FROM money_entries WHERE payment_id IN (SELECT id FROM payments WHERE kind <> 'elsewhere')`;
    await tx.$executeRaw`ALTER TABLE money_entries ENABLE TRIGGER append_only`;
    await tx.payment.deleteMany({ where: { status: { not: "external" }, kind: { not: "elsewhere" } } });
    // The months that counted that money are closed again without it.
    await tx.revenueMonth.deleteMany();
    await tx.revenueAccount.deleteMany();
    await tx.revenueLine.deleteMany();
    await tx.moneyCheckpoint.deleteMany();
    await tx.checkout.deleteMany();
    await tx.subscription.deleteMany();
    await tx.billingAccount.deleteMany();
    await tx.stripeEvent.deleteMany();
    await tx.stripeNote.deleteMany({ where: { name: { not: "installation" } } });
    await tx.job.deleteMany({
      where: { kind: { in: ["stripe_event", "check_billing", "top_up_requested", "overage_reversed"] } },
    });
  });
  return accounts;
}

/** The ledger takes back no credits that a hold has set aside. */
async function releaseOpenHolds({ prisma, ledger }: Runtime, accountId: string): Promise<void> {
  for (const { id } of await prisma.hold.findMany({ where: { accountId, endedAt: null }, select: { id: true } })) {
    const found = await ledger.findHold(id);
    if (!found) continue;
    await ledger.submit(accountId, { type: "release", hold: found.hold }).catch((error: unknown) => {
      // A hold that expired while Farebox was stopped is still stored as open.
      if (!isFareboxError(error, "hold_ended")) throw error;
    });
  }
}

async function takeBackWhatWasSold(account: LockedAccount): Promise<void> {
  const { standing, catalog, now, grants } = await account.view();
  if (standing.closedAt !== null) return;
  const { timeline, controls } = standing;
  if (timeline.present.price) {
    const ended = replacePlan(timeline, fallbackPhase(catalog, now, "cancellation"));
    await account.apply({ type: "set_timeline", timeline: ended, byBilling: true });
  }
  const reason = "Bought in Stripe's sandbox";
  const paidElsewhere = await account.tx.payment.findMany({ where: { accountId: account.id, kind: "elsewhere" } });
  for (const { id: grantId, kind, pool, unspent: units } of grants) {
    if (paidElsewhere.some((payment) => payment.grantId === grantId)) continue;
    if (kind === "top_up" && units > 0n) await account.apply({ type: "take_back", pool, units, grantId, reason });
  }
  for (const { id, pending } of controls.topUps)
    if (pending) await account.apply({ type: "settle_top_up", id, paid: false });
  await account.apply({ type: "configure", autoTopUp: null, hasCard: false, byInvoice: false, overageBlocked: false });
}
