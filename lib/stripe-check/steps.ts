import * as billing from "@/lib/billing";
import { verifyLedger } from "@/lib/ledger/verify";
import { PRICES } from "./catalog";
import { CheckAccount, CUSTOMER } from "./check-account";
import { invoiceCredits, invoicePlan } from "./invoice-steps";
import { emailOf, nameOf } from "./sandbox";
import { expectAmounts, expectSame, expectTime, type Walk } from "./walk";

export interface Step {
  name: string;
  /** Printed with the step, where the check does less than the step's name suggests. */
  note?: string;
  run(walk: Walk): Promise<void>;
}

/** Each step starts from where the one before it left the subscriber. */
export const STEPS: readonly Step[] = [
  { name: "Read every list that Farebox reads", run: readLists },
  { name: "Open and expire checkouts for credits and for a card", run: openCheckouts },
  {
    name: "Subscribe",
    note: "Only a browser can complete Checkout, so its session is expired and the subscription is made by API.",
    run: subscribe,
  },
  { name: "Renew", run: renew },
  { name: "Upgrade", run: upgrade },
  { name: "Top up from the saved card while a call waits", run: topUp },
  { name: "Refund half of the top-up", run: refund },
  { name: "Decline a top-up", run: declineTopUp },
  { name: "Decline a renewal, then pay it with a new card", run: declineRenewal },
  { name: "Renew at a price of 0, then at the full price", run: renewAtZero },
  { name: "Change to yearly, undo it, and change again", run: changeInterval },
  { name: "Cancel", run: cancel },
  { name: "Invoice prepaid credits, and mark the invoice as paid", run: invoiceCredits },
  { name: "Bill a plan by invoice, and let its grace run out", run: invoicePlan },
  { name: "Delete the customer, and still read the subscription", run: deleteCustomer },
  { name: "Verify the ledger and the money", run: verify },
];

async function readLists({ stage }: Walk): Promise<void> {
  await billing.probePermissions(stage.runtime);
  const refusals = await billing.listMissingPermissions(stage.runtime);
  if (refusals.length > 0) throw new Error(`Stripe: ${refusals.join(" ")}`);
}

/** A second account, so that Farebox makes a customer of its own. */
async function openCheckouts(walk: Walk): Promise<void> {
  const { runtime, tag } = walk.stage;
  const visitor = await CheckAccount.open(runtime, { name: nameOf(tag), email: emailOf(tag), plan: walk.plans.free });
  await visitor.openCreditsCheckout();
  const { amount_subtotal } = await walk.expireCheckout(visitor);
  expectAmounts("The checkout's price", [amount_subtotal ?? 0], [PRICES.blockCents]);
  await billing.saveCard(runtime, CUSTOMER, visitor.accountId);
  await walk.expireCheckout(visitor);
  await billing.refreshBilling(runtime, visitor.accountId);
}

async function subscribe(walk: Walk): Promise<void> {
  const shown = await walk.account.choose(walk.plans.small);
  expectAmounts("Shown as due now", [shown], [PRICES.small]);
  await walk.customer.subscribeAs(await walk.expireCheckout(walk.account));
  await walk.settle();
  await walk.expectPaidUp(walk.plans.small, shown);
}

async function renew(walk: Walk): Promise<void> {
  await walk.endPeriod();
  await walk.expectPaidUp(walk.plans.small, PRICES.small);
}

async function upgrade(walk: Walk): Promise<void> {
  const shown = await walk.account.choose(walk.plans.large);
  expectAmounts("Shown as due now", [shown], [PRICES.large - PRICES.small]);
  await walk.settle();
  await walk.expectPaidUp(walk.plans.large, shown);
}

/** The call waits 10 seconds at most, so this also shows whether Stripe is quick enough. */
async function topUp(walk: Walk): Promise<void> {
  const { account } = walk;
  await account.turnOnAutoTopUp();
  expectSame("A call that does not fit", await account.call((await account.state()).credits + 10), "served");
  await walk.settle();
  await walk.expectCharged(PRICES.blockCents);
  expectSame("Credits left", (await account.state()).credits, PRICES.block - 10);
}

async function refund(walk: Walk): Promise<void> {
  const { account } = walk;
  const { credits } = await account.state();
  await account.refundTopUp(PRICES.blockCents / 2);
  await walk.settle();
  expectAmounts("Refunded at Stripe", await walk.customer.refunds(), [PRICES.blockCents / 2]);
  expectSame("Credits left", (await account.state()).credits, credits - PRICES.block / 2);
}

async function declineTopUp(walk: Walk): Promise<void> {
  const { account, customer } = walk;
  await customer.saveCard("pm_card_chargeCustomerFail");
  await walk.settle();
  // A refund pauses auto top-up.
  await account.turnOnAutoTopUp();
  expectSame("A call that does not fit", await account.call((await account.state()).credits + 10), "top_up_failed");
  await walk.settle();
  await walk.expectCharged();
  expectSame("The declined invoice", (await customer.invoices())[0]?.status, "void");
}

/** The renewal's amount also shows that the upgrade left no proration behind. */
async function declineRenewal(walk: Walk): Promise<void> {
  const { account, customer } = walk;
  await walk.endPeriod();
  await walk.expectCharged();
  expectSame("The subscription's status", (await customer.subscription()).status, "past_due");
  expectSame("Invoices that the Billing page asks to be paid", (await account.state()).unpaid, 1);
  await customer.saveCard("pm_card_visa");
  await walk.settle();
  await walk.expectPaidUp(walk.plans.large, PRICES.large);
}

async function renewAtZero(walk: Walk): Promise<void> {
  await walk.expectDeferred(() => walk.account.negotiatePrice("0"));
  await walk.endPeriod();
  await walk.expectPaidUp(walk.plans.large);
  await walk.expectDeferred(() => walk.account.negotiatePrice(null));
  await walk.endPeriod();
  await walk.expectPaidUp(walk.plans.large, PRICES.large);
}

/** Farebox relies on a trial to keep Stripe from billing the new interval at once. */
async function changeInterval(walk: Walk): Promise<void> {
  const { account, plans } = walk;
  await walk.expectDeferred(() => account.choose(plans.large, "year"));
  await walk.expectDeferred(() => billing.keepPlan(walk.stage.runtime, CUSTOMER, account.accountId));
  await walk.expectDeferred(() => account.choose(plans.large, "year"));
  await walk.endPeriod();
  await walk.expectPaidUp(plans.large, PRICES.largeYearly);
}

async function cancel(walk: Walk): Promise<void> {
  const { account, customer, plans } = walk;
  await walk.expectDeferred(() => billing.cancelSubscription(walk.stage.runtime, CUSTOMER, account.accountId));
  const { endsAt, renewsAt } = await customer.subscription();
  expectTime("The subscription's end at Stripe", endsAt, renewsAt);
  await walk.expectPaidUp(plans.large);
  await walk.endPeriod();
  await walk.expectCharged();
  expectSame("The subscription's status", (await customer.subscription()).status, "canceled");
  expectSame("The account's plan", (await account.state()).plan, plans.free);
}

async function deleteCustomer(walk: Walk): Promise<void> {
  const { customer } = walk;
  const invoices = await customer.subscriptionInvoiceCount();
  await walk.stripe.customers.del(customer.id);
  await walk.settle();
  expectSame("The subscription's status", (await customer.subscription()).status, "canceled");
  expectSame("Invoices that can be read", await customer.subscriptionInvoiceCount(), invoices);
  expectSame("The customer that Farebox would charge", (await walk.account.state()).customerId, null);
}

async function verify({ stage }: Walk): Promise<void> {
  const problems = [...(await verifyLedger(stage.runtime)).problems, ...(await billing.verifyMoney(stage.runtime))];
  if (problems.length > 0) throw new Error(problems.map(({ message }) => message).join(" "));
}
