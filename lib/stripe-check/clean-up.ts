import { reasonOf, type StripeApi } from "@/lib/billing/stripe/client";
import { emailOf, nameOf, waitForClock } from "./sandbox";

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
