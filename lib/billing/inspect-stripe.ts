import Stripe from "stripe";
import { EVENT_TYPES } from "./events/inbox";
import { failureOf, openStripe, reasonOf, type StripeSettings } from "./stripe/client";
import { findRefusedReads } from "./stripe/permissions";

export interface StripeInspection {
  /** Stripe's words for each read that a restricted key may not make. */
  refusals: string[];
  /** Null if no enabled endpoint has the address, and "hidden" if the key may not list endpoints. */
  webhook: { missingEvents: string[] } | "hidden" | null;
}

/** Only reads, and needs no database. It throws if Stripe does not take the key. */
export async function inspectStripe(settings: StripeSettings, webhookUrl: string): Promise<StripeInspection> {
  const stripe = openStripe(settings);
  const refusals = (await findRefusedReads(stripe)).map(reasonOf);
  try {
    const { data } = await stripe.webhookEndpoints.list({ limit: 100 });
    const own = data.filter(({ url, status }) => url.split("?")[0] === webhookUrl && status === "enabled");
    const events = own.flatMap(({ enabled_events }) => enabled_events);
    const missingEvents = events.includes("*") ? [] : EVENT_TYPES.filter((type) => !events.includes(type));
    return { refusals, webhook: own.length > 0 ? { missingEvents } : null };
  } catch (error) {
    if (failureOf(error) !== "forbidden") throw error;
    return { refusals, webhook: "hidden" };
  }
}

/** The `Stripe-Signature` with which Stripe would send `payload` now. */
export function signAsStripe({ webhookSecret }: StripeSettings, payload: string): string {
  return Stripe.webhooks.generateTestHeaderString({ payload, secret: webhookSecret });
}
