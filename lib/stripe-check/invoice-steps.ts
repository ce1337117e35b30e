import type Stripe from "stripe";
import { renameAccount } from "@/lib/accounts";
import * as billing from "@/lib/billing";
import { purchaseOrderIn } from "@/lib/billing/stripe/purchase-order";
import { newId } from "@/lib/kit/ids";
import { DAY_MS, HOUR_MS, SECOND_MS } from "@/lib/kit/time";
import { PRICES } from "./catalog";
import { ADMIN } from "./check-account";
import { emailOf } from "./sandbox";
import { expectAmounts, expectSame, expectTime, type Walk } from "./walk";

const TERMS = { daysUntilDue: 10, purchaseOrder: "PO-1" };
const GRACE_DAYS = 2;

export async function invoiceCredits(walk: Walk): Promise<void> {
  const { runtime, tag } = walk.stage;
  const { account } = walk;
  const { credits } = await account.state();
  const order = { ...TERMS, paymentId: newId("pay"), credits: 100, amount: "5.00", grantOn: "payment" as const };
  await runtime.ledger.transact(account.accountId, async (locked) => {
    await renameAccount(locked, ADMIN, { email: emailOf(tag) });
    await billing.invoiceCredits(runtime, locked, ADMIN, order);
  });
  await walk.settle();
  await expectSent(walk, 500, runtime.clock.now());
  expectSame("Credits before the payment", (await account.state()).credits, credits);
  const paid = await billing.settleInvoice(runtime, ADMIN, order.paymentId, "paid");
  expectAmounts("Recorded as paid outside Stripe", [Number(paid.paidCents)], [500]);
  expectSame("Credits after the payment", (await account.state()).credits, credits + 100);
}

export async function invoicePlan(walk: Walk): Promise<void> {
  const { runtime } = walk.stage;
  const { account, plans, stripe } = walk;
  const { accountId } = account;
  const terms = { ...TERMS, accountId, graceDays: GRACE_DAYS, start: "month" as const };
  const atStripe = async (): Promise<Stripe.Subscription> =>
    stripe.subscriptions.retrieve(
      (await runtime.prisma.subscription.findUniqueOrThrow({ where: { accountId } })).stripeId,
    );
  const start = runtime.clock.now();
  await runtime.ledger.transact(accountId, (locked) => billing.changeTerms(locked, ADMIN, { plan: plans.small }));
  await billing.setInvoicing(runtime, ADMIN, terms);
  await walk.settle();
  await walk.goTo(start + 2 * HOUR_MS);
  const { id } = await expectSent(walk, PRICES.small, start);
  expectSame("The subscription's status before any payment", (await atStripe()).status, "active");

  await billing.endInvoicing(runtime, ADMIN, accountId);
  await walk.settle();
  expectSame("How the next renewal is collected", (await atStripe()).collection_method, "charge_automatically");
  await billing.setInvoicing(runtime, ADMIN, terms);
  await walk.goTo(start + (TERMS.daysUntilDue + 1) * DAY_MS);
  expectSame("How the next renewal is collected", (await atStripe()).collection_method, "send_invoice");
  expectSame("The plan during the grace", (await account.state()).plan, plans.small);
  await walk.goTo(start + (TERMS.daysUntilDue + GRACE_DAYS + 1) * DAY_MS);
  expectSame("The plan after the grace", (await account.state()).plan, plans.free);
  expectSame("The subscription's status", (await atStripe()).status, "canceled");
  expectSame("Written off", (await billing.settleInvoice(runtime, ADMIN, id, "written_off")).writtenOff, true);
  expectSame(
    "The voided invoice's payment",
    (await billing.settleInvoice(runtime, ADMIN, id, "void")).status,
    "failed",
  );
}

/** The newest invoice is open on the terms, with no card tried, and the Billing page shows it with Stripe's due date. */
async function expectSent(
  { customer, account, stage }: Walk,
  cents: number,
  madeAt: number,
): Promise<billing.PaymentView> {
  const [invoice] = await customer.invoices();
  const [shown] = (await billing.readBilling(stage.runtime, account.accountId)).unpaid;
  if (!invoice?.due_date || !shown) throw new Error("No invoice with a due date awaits the customer.");
  expectSame("The invoice's status", invoice.status, "open");
  expectSame("Tries at the card", invoice.attempt_count, 0);
  expectSame("The purchase order", purchaseOrderIn(invoice.custom_fields), TERMS.purchaseOrder);
  expectAmounts("Due at Stripe, and shown as owed", [invoice.amount_due, Number(shown.owedCents)], [cents, cents]);
  expectSame("Days to pay", Math.round((invoice.due_date * SECOND_MS - madeAt) / DAY_MS), TERMS.daysUntilDue);
  expectTime("The due date that is shown", shown.dueAt?.getTime() ?? null, invoice.due_date * SECOND_MS);
  return shown;
}
