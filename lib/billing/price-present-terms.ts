import { jobKind } from "@/lib/kit/outbox";
import type { Runtime } from "@/lib/runtime";
import { arrange } from "./timeline/phases";
import { listPrice } from "./timeline/prices";

/** `plan` and `termsCents` are the plan and price that release 0.1.0 last passed on to Stripe. */
export const PRICE_PRESENT_TERMS = jobKind<{ accountId: string; plan: string; termsCents: number | null }>(
  "price_present_terms",
);

/**
 * The last step of the migration 0006_money, which SQL cannot take since it cannot read a catalog: an admin's change
 * that release 0.1.0 had not yet passed on to Stripe gets the price that the admin was promised.
 */
export async function pricePresentTerms(
  runtime: Runtime,
  job: NonNullable<typeof PRICE_PRESENT_TERMS.payload>,
): Promise<void> {
  await runtime.ledger.transact(job.accountId, async (account) => {
    const view = await account.view();
    const { timeline } = view.standing;
    const { present } = timeline;
    if (!present.price || (present.source !== "subscription" && present.source !== "move")) return;
    const listed = listPrice(view.catalog, present, present.price.interval);
    const samePlan = present.plan.base.id === job.plan;
    if (samePlan && (job.termsCents === null || listed?.cents === BigInt(job.termsCents))) return;
    const priced = { ...present, price: listed?.cents ? listed : null, source: "admin" as const };
    const coming = timeline.coming.filter(({ source }) => samePlan || source === "cancellation" || source === "lapse");
    const subscription = await account.tx.subscription.findUnique({ where: { accountId: account.id } });
    await account.apply({
      type: "set_timeline",
      timeline: arrange({ ...timeline, present: priced, coming }, subscription, view),
    });
  });
}
