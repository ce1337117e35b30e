import type { PlanTerms } from "@/lib/catalog/types";
import { sha256 } from "@/lib/kit/ids";
import type { RenewalPrice } from "@/lib/ledger/timeline";
import { TAG } from "../stripe-tags";
import { hasCode, type StripeApi } from "./client";
import { toStripeAmount } from "./values";

type Shop = { stripe: StripeApi; installation: string };
type Plan = Pick<PlanTerms, "id" | "name" | "currency">;

/** The id of Stripe's price for a plan at this amount. The product and price are made when first needed. */
export async function ensurePrice(
  shop: Shop,
  plan: Plan,
  { cents, interval, stripePrice }: RenewalPrice,
): Promise<string> {
  const { stripe, installation } = shop;
  // An archived price goes on renewing but cannot be returned to, so one of the same amount takes its place.
  if (stripePrice && (await stripe.prices.retrieve(stripePrice)).active) return stripePrice;
  const { currency } = plan;
  const lookupKey = `farebox:${installation}:${plan.id}:${interval}:${currency}:${cents}`;
  const [known] = (await stripe.prices.list({ lookup_keys: [lookupKey], active: true })).data;
  if (known) return known.id;
  const made = await stripe.prices.create({
    product: await ensureProduct(shop, plan),
    currency,
    unit_amount: toStripeAmount(cents, currency),
    tax_behavior: "exclusive",
    recurring: { interval },
    lookup_key: lookupKey,
    transfer_lookup_key: true,
    metadata: { [TAG.installation]: installation, [TAG.plan]: plan.id },
  });
  return made.id;
}

async function ensureProduct({ stripe, installation }: Shop, plan: Plan): Promise<string> {
  // Stripe allows fewer characters in an id than a catalog does, and the hash keeps `pro.v2` apart from `pro_v2`.
  const id = `farebox_${installation}_${plan.id.replace(/[^\w-]/g, "_")}_${sha256(plan.id).slice(0, 6)}`;
  try {
    await stripe.products.create({ id, name: plan.name });
  } catch (error) {
    if (!hasCode(error, "resource_already_exists")) throw error;
    await stripe.products.update(id, { name: plan.name });
  }
  return id;
}
