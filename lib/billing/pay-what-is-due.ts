import { formatRate } from "@/lib/kit/format";
import type { Prisma } from "@/lib/kit/generated/client";
import { newId } from "@/lib/kit/ids";
import { isoTime } from "@/lib/kit/time";
import type { OverageDue, OverageReversed, TopUpRequest } from "@/lib/ledger/events";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Runtime } from "@/lib/runtime";
import { convergeOrRetry } from "./apply/converge";
import { readPayments } from "./books/read-books";
import { record } from "./books/record";
import type { Books } from "./books/types";
import { withLease } from "./lease";
import { overageCents } from "./spending/overage";
import { describeCredits, describePurchase } from "./top-up-terms";

/** Pays an automatic top-up that the ledger has decided on. */
export async function payTopUp(runtime: Runtime, request: TopUpRequest): Promise<void> {
  const { accountId, id: cause, pool, pack } = request;
  if (!runtime.settings.stripe) {
    await runtime.ledger.transact(accountId, async (account) => {
      // A top-up that was begun while payments were on may have been paid, so it stays until Stripe can be asked.
      if (await account.tx.payment.count({ where: { accountId, cause } })) return;
      await account.apply({ type: "settle_top_up", id: cause, paid: false });
      await account.apply({ type: "pause_top_ups", reason: "no_card" });
    });
    return;
  }
  const [units, cents] = [BigInt(request.units), BigInt(request.cents)];
  const description = describePurchase(await runtime.catalogs.fresh(), pool, units, pack);
  const bought = { description, pool, units, cents, pack };
  await storeOnce(runtime, { accountId, kind: "auto_top_up", cause, status: "pending", ...bought });
  // Only this top-up is finished here, so that the next one need not wait. The scheduled check does the rest.
  const isDone = ({ payments }: Books): boolean =>
    !payments.some((each) => each.cause === cause && each.status === "pending");
  await withLease(runtime, accountId, (lease) => convergeOrRetry(lease, isDone));
}

/** Invoices a cycle's overage, once. With payments off it is recorded, for the seller to collect in their own way. */
export async function invoiceOverage(runtime: Runtime, due: OverageDue): Promise<void> {
  const { accountId, lines } = due;
  const catalog = await runtime.catalogs.fresh();
  const cents = overageCents(catalog, lines);
  const parts = lines.map(
    ({ pool, units, rate }) =>
      `${describeCredits(catalog, pool, BigInt(units))} at ${formatRate(rate, catalog.currency)}`,
  );
  const [from, to] = [due.from, due.to].map((time) => isoTime(time).slice(0, 10));
  // What the seller has billed by other means must not be charged again on the day that payments are turned on.
  const status = cents === 0n ? "abandoned" : runtime.settings.stripe ? "pending" : "external";
  await storeOnce(runtime, {
    accountId,
    kind: "overage",
    cause: `overage:${due.id}`,
    status,
    cents,
    description: `Overage from ${from} to ${to}: ${parts.join(", ")}`.slice(0, 450),
    periodStart: new Date(due.from),
    periodEnd: new Date(due.to),
    afterSeq: due.afterSeq,
    throughSeq: due.throughSeq,
  });
  if (status !== "pending") return;
  await withLease(runtime, accountId, convergeOrRetry);
}

/** Gives back the money for a charge that was reversed after its overage had been handed over for invoicing. */
export async function giveOverageBack(runtime: Runtime, reversed: OverageReversed): Promise<void> {
  const { accountId, entryId: key, seq } = reversed;
  const order = async (account: LockedAccount): Promise<void> => {
    const where = { accountId, kind: "overage", afterSeq: { lt: seq }, throughSeq: { gte: seq } };
    const covering = await readPayments(account.tx, { where, orderBy: { position: "desc" } });
    // After a restore, two payments may cover the charge. The newer is withdrawn if the older was invoiced.
    const payment = covering.find(({ withdrawn }) => !withdrawn) ?? covering[0];
    if (!payment) throw new Error(`The overage of ${key} has no invoice yet`);
    if (payment.giveBacks.some((each) => each.key === key)) return;
    const giveBack = { key, cents: Number(overageCents(account.catalog, [reversed])), by: "farebox" as const };
    await record(account, { payment: { id: payment.id, giveBacks: [...payment.giveBacks, giveBack], recheck: true } });
  };
  if (!runtime.settings.stripe) return runtime.ledger.transact(accountId, order);
  await withLease(runtime, accountId, async (lease) => {
    await lease.commit(order);
    await convergeOrRetry(lease);
  });
}

type Due = Omit<Prisma.PaymentCreateManyInput, "id" | "currency" | "createdAt">;

/** The row is stored before the lease is asked for, so that what is owed shows even while Stripe is away. */
async function storeOnce({ prisma, catalogs, clock }: Runtime, due: Due): Promise<void> {
  const data = { ...due, id: newId("pay"), currency: catalogs.current.currency, createdAt: clock.date() };
  await prisma.payment.createMany({ data, skipDuplicates: true });
}
