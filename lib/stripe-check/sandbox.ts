import { setTimeout as sleep } from "node:timers/promises";
import type Stripe from "stripe";
import { reasonOf, type StripeApi } from "@/lib/billing/stripe/client";
import { elapsedMs, type Instant, MINUTE_MS, SECOND_MS } from "@/lib/kit/time";

const CLOCK_PATIENCE_MINUTES = 5;

export type TestCard = "pm_card_visa" | "pm_card_chargeCustomerFail";

export function nameOf(tag: string): string {
  return `Farebox check ${tag}`;
}

export function emailOf(tag: string): string {
  return `farebox-check-${tag}@example.com`;
}

/** Stripe advances a test clock in the background, and refuses changes to its objects meanwhile. */
export async function waitForClock(stripe: StripeApi, id: string, signal?: AbortSignal): Promise<string> {
  const deadline = elapsedMs() + CLOCK_PATIENCE_MINUTES * MINUTE_MS;
  for (let pauseMs = 25; elapsedMs() < deadline; pauseMs = Math.min(pauseMs * 2, 2 * SECOND_MS)) {
    const { status } = await stripe.testHelpers.testClocks.retrieve(id);
    if (status !== "advancing") return status;
    await sleep(pauseMs, null, { signal });
  }
  throw new Error(`Stripe's test clock was still advancing after ${CLOCK_PATIENCE_MINUTES} minutes.`);
}

/** One customer on a test clock, as Stripe sees them. Nothing here goes through Farebox's workflows. */
export class SandboxCustomer {
  private subscriptionId = "";
  private readonly counted = new Set<string>();

  private constructor(
    private readonly stripe: StripeApi,
    private readonly clock: string,
    readonly id: string,
  ) {}

  static async create(stripe: StripeApi, tag: string, now: Instant): Promise<SandboxCustomer> {
    const name = nameOf(tag);
    const clock = await stripe.testHelpers.testClocks.create({ name, frozen_time: now / SECOND_MS });
    const customer = await stripe.customers.create({ name, test_clock: clock.id });
    return new SandboxCustomer(stripe, clock.id, customer.id);
  }

  async advanceTo(time: Instant, signal: AbortSignal): Promise<void> {
    await this.stripe.testHelpers.testClocks.advance(this.clock, { frozen_time: time / SECOND_MS });
    const status = await waitForClock(this.stripe, this.clock, signal);
    if (status !== "ready") throw new Error(`Stripe's test clock ended as ${status}.`);
  }

  /** Makes the card the default, as Stripe's portal does. */
  async saveCard(card: TestCard): Promise<string> {
    const { id } = await this.stripe.paymentMethods.attach(card, { customer: this.id });
    await this.stripe.customers.update(this.id, { invoice_settings: { default_payment_method: id } });
    return id;
  }

  /** Makes the subscription that the session would make, since only a browser can complete a session. */
  async subscribeAs(session: Stripe.Checkout.Session): Promise<void> {
    const price = (await this.stripe.checkout.sessions.listLineItems(session.id)).data[0]?.price;
    if (!price) throw new Error(`The checkout ${session.id} has no price.`);
    const subscription = await this.stripe.subscriptions.create({
      customer: this.id,
      items: [{ price: price.id }],
      default_payment_method: await this.saveCard("pm_card_visa"),
      payment_behavior: "error_if_incomplete",
      metadata: session.metadata,
    });
    this.subscriptionId = subscription.id;
  }

  async subscription(): Promise<{ status: string; renewsAt: Instant; endsAt: Instant | null }> {
    const { status, items, cancel_at } = await this.stripe.subscriptions.retrieve(this.subscriptionId);
    const renewsAt = (items.data[0]?.current_period_end ?? 0) * SECOND_MS;
    return { status, renewsAt, endsAt: cancel_at && cancel_at * SECOND_MS };
  }

  /** Newest first. */
  async invoices(): Promise<Stripe.Invoice[]> {
    return (await this.stripe.invoices.list({ customer: this.id, limit: 100, expand: ["data.payments"] })).data;
  }

  /** What each invoice has taken from the card since the last call, oldest first. */
  async newCharges(): Promise<number[]> {
    const paid = (await this.invoices()).filter(({ id, amount_paid }) => amount_paid > 0 && !this.counted.has(id));
    for (const { id } of paid) this.counted.add(id);
    return paid.map(({ amount_paid }) => amount_paid).reverse();
  }

  async refunds(): Promise<number[]> {
    const amounts: number[] = [];
    for (const invoice of await this.invoices()) {
      const intent = invoice.payments?.data[0]?.payment.payment_intent;
      if (typeof intent !== "string") continue;
      amounts.push(...(await this.stripe.refunds.list({ payment_intent: intent })).data.map(({ amount }) => amount));
    }
    return amounts;
  }

  async subscriptionInvoiceCount(): Promise<number> {
    return (await this.stripe.invoices.list({ subscription: this.subscriptionId, limit: 100 })).data.length;
  }
}

/**
 * Removes what a run made, and throws if any is left. Everything is looked up by the run's tag, so an object is found
 * even if the answer that made it was lost.
 */
export async function cleanUp(stripe: StripeApi, tag: string): Promise<void> {
  const problems: string[] = [];
  for (const remove of [deleteClock, deleteCustomer, archiveProducts]) {
    await remove(stripe, tag).catch((error: unknown) => problems.push(reasonOf(error)));
  }
  if (problems.length === 0) return;
  const cure = `In Stripe's dashboard, remove any test clock, customer or product named "${nameOf(tag)}".`;
  throw new Error([...new Set(problems), cure].join(" "));
}

/** A test clock takes its customer and subscription with it. */
async function deleteClock(stripe: StripeApi, tag: string): Promise<void> {
  for await (const { id, name } of stripe.testHelpers.testClocks.list({ limit: 100 })) {
    if (name !== nameOf(tag)) continue;
    await waitForClock(stripe, id);
    await stripe.testHelpers.testClocks.del(id);
    return;
  }
}

async function deleteCustomer(stripe: StripeApi, tag: string): Promise<void> {
  for (const { id } of (await stripe.customers.list({ email: emailOf(tag) })).data) await stripe.customers.del(id);
}

/** Stripe deletes no price, and no product that has one. */
async function archiveProducts(stripe: StripeApi, tag: string): Promise<void> {
  const products = await stripe.products.list({ active: true, limit: 100 }).autoPagingToArray({ limit: 1000 });
  for (const { id } of products.filter(({ name }) => name.includes(nameOf(tag)))) {
    const prices = await stripe.prices.list({ product: id, active: true, limit: 100 });
    for (const price of prices.data) await stripe.prices.update(price.id, { active: false });
    await stripe.products.update(id, { active: false });
  }
}
