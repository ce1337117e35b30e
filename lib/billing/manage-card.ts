import type { Actor } from "@/lib/audit";
import type { Runtime } from "@/lib/runtime";
import { ensureCustomer } from "./apply/apply";
import { readFacts } from "./apply/converge";
import { type Lease, withLease } from "./lease";
import { billingPageUrl, openCheckout } from "./open-checkout";
import { failureOf, stripeSettings } from "./stripe/client";
import { saveStripeNote } from "./stripe-tags";

/** Gives the address of a Checkout page that saves a card and charges nothing. */
export function saveCard(runtime: Runtime, actor: Actor, accountId: string): Promise<{ url: string }> {
  return withLease(runtime, accountId, async (lease) => {
    const facts = await readFacts(lease);
    const { currency } = facts.account.catalog;
    const offer = { mode: "setup" as const, name: "card", description: "saving a card", params: { currency } };
    return { url: await openCheckout(lease, actor, facts, offer) };
  });
}

/** Gives the address of Stripe's portal, for cards, billing details and invoices. */
export function openBillingPortal(runtime: Runtime, accountId: string): Promise<{ url: string }> {
  return withLease(runtime, accountId, async (lease) => {
    const params = {
      customer: await ensureCustomer(lease, await readFacts(lease)),
      return_url: `${billingPageUrl(lease)}&checkout=back`,
    };
    const open = async (configuration: string): Promise<{ url: string }> => {
      const { url } = await lease.stripe.billingPortal.sessions.create({ ...params, configuration });
      return { url };
    };
    const name = stripeSettings(runtime).taxIds ? "portal_with_tax_ids" : "portal";
    const known = await runtime.prisma.stripeNote.findUnique({ where: { name } });
    try {
      if (known) return await open(known.value);
    } catch (error) {
      // The stored configuration was switched off by the seller or belongs to another key, so a new one is made.
      if (failureOf(error) !== "refused") throw error;
    }
    return open(await configurePortal(lease, name));
  });
}

/** Plans are left out of Stripe's portal, which would prorate them. */
async function configurePortal({ stripe, runtime }: Lease, name: string): Promise<string> {
  const taxIds = stripeSettings(runtime).taxIds ? (["tax_id"] as const) : [];
  const { id: value } = await stripe.billingPortal.configurations.create({
    features: {
      customer_update: { enabled: true, allowed_updates: ["name", "email", "address", ...taxIds] },
      invoice_history: { enabled: true },
      payment_method_update: { enabled: true },
    },
  });
  await saveStripeNote(runtime, name, value);
  return value;
}
