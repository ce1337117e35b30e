import type { Kit } from "@/lib/kit/kit";
import { saveStripeNote } from "../stripe-tags";
import { failureOf, reasonOf, type StripeApi, stripeApi } from "./client";

export const PROBE_TASK = "probe_stripe_permissions";

const PREFIX = "permission:";
const ONE = { limit: 1 };

/** Keeps Stripe's own words for a permission that a restricted key lacks. They name the permission to add. */
export async function notePermission(kit: Kit, error: unknown): Promise<void> {
  const value = reasonOf(error).slice(0, 500);
  const name = PREFIX + (/rak_\w+/.exec(value)?.[0] ?? "other");
  await saveStripeNote(kit, name, value);
}

export async function listMissingPermissions({ prisma, settings }: Kit): Promise<string[]> {
  if (!settings.stripe) return [];
  const notes = await prisma.stripeNote.findMany({ where: { name: { startsWith: PREFIX } }, orderBy: { name: "asc" } });
  return notes.map(({ value }) => value);
}

/**
 * Tries each list that Farebox reads, so that a missing permission shows before a refund needs it. A permission to write
 * cannot be tried, and is noted again when a write is next refused.
 */
export async function probePermissions(kit: Kit): Promise<void> {
  if (!kit.settings.stripe) return;
  const refusals = await findRefusedReads(stripeApi(kit));
  await kit.prisma.stripeNote.deleteMany({ where: { name: { startsWith: PREFIX } } });
  for (const error of refusals) await notePermission(kit, error);
}

export async function findRefusedReads(stripe: StripeApi): Promise<unknown[]> {
  const { customers, prices, subscriptions, invoices, paymentIntents, refunds, disputes, creditNotes, events } = stripe;
  const sales = [customers, prices, subscriptions, invoices, paymentIntents, stripe.checkout.sessions];
  const refusals: unknown[] = [];
  for (const resource of [...sales, refunds, disputes, creditNotes, events]) {
    await resource.list(ONE).then(undefined, (error: unknown) => {
      if (failureOf(error) !== "forbidden") throw error;
      refusals.push(error);
    });
  }
  return refusals;
}
