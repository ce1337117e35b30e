import type Stripe from "stripe";
import type { Payment } from "../books/types";
import type { Lease } from "../lease";
import type { Request } from "../reconcile/actions";
import type { SentTerms } from "../reconcile/facts";
import { stripeSettings } from "../stripe/client";
import { ensurePrice } from "../stripe/prices";
import { otherFields, purchaseOrderFields } from "../stripe/purchase-order";
import { toStripeTime } from "../stripe/values";
import { accountTags } from "../stripe-tags";

type Collection = Pick<Stripe.InvoiceCreateParams, "collection_method" | "days_until_due" | "custom_fields">;

/**
 * How a draft of Farebox's own is to be collected. Stripe sends invoices only to a customer with an address, so any
 * other's is left open with no card tried. It is then paid from the portal or its link, and Farebox keeps its due date.
 */
export async function collectionOf(lease: Lease, customer: string, payment: Payment): Promise<Collection> {
  const { daysUntilDue, purchaseOrder } = payment;
  const fields = purchaseOrder === null ? {} : { custom_fields: purchaseOrderFields(purchaseOrder) };
  return daysUntilDue !== null && (await ensureAddress(lease, customer))
    ? { collection_method: "send_invoice", days_until_due: daysUntilDue, ...fields }
    : { collection_method: "charge_automatically", ...fields };
}

export async function startSubscription(
  lease: Lease,
  customer: string,
  { key, phase, price, sent, trialEnd }: Extract<Request, { do: "start_subscription" }>,
): Promise<void> {
  const { stripe, runtime, installation, accountId, atStripe } = lease;
  await ensureAddress(lease, customer);
  const items = [{ price: await ensurePrice(lease, phase.plan.base, price) }];
  atStripe.listed = undefined;
  await stripe.subscriptions.create(
    {
      customer,
      items,
      collection_method: "send_invoice",
      days_until_due: sent.daysUntilDue,
      invoice_settings:
        sent.purchaseOrder === null ? undefined : { custom_fields: purchaseOrderFields(sent.purchaseOrder) },
      trial_end: trialEnd && toStripeTime(new Date(trialEnd)),
      automatic_tax: { enabled: stripeSettings(runtime).tax },
      metadata: accountTags(installation, accountId),
    },
    { idempotencyKey: `start:${key}` },
  );
}

export async function setCollection(
  lease: Lease,
  customer: string,
  id: string,
  sent: SentTerms | null,
): Promise<Stripe.Subscription> {
  const { subscriptions } = lease.stripe;
  if (sent) await ensureAddress(lease, customer);
  const others = otherFields((await subscriptions.retrieve(id)).invoice_settings.custom_fields);
  const fields = [...purchaseOrderFields(sent?.purchaseOrder ?? null), ...others];
  return subscriptions.update(id, {
    collection_method: sent ? "send_invoice" : "charge_automatically",
    days_until_due: sent?.daysUntilDue,
    invoice_settings: { custom_fields: fields.length > 0 ? fields : "" },
  });
}

/** Gives the customer the account's address if Stripe has none, and says whether there is one now. */
async function ensureAddress({ stripe, runtime, accountId }: Lease, customerId: string): Promise<boolean> {
  const customer = await stripe.customers.retrieve(customerId);
  if (!customer.deleted && customer.email) return true;
  const { email } = await runtime.prisma.account.findUniqueOrThrow({ where: { id: accountId } });
  if (email) await stripe.customers.update(customerId, { email });
  return email !== null;
}
