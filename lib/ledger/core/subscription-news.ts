import { isDeepStrictEqual } from "node:util";
import { moneyText } from "@/lib/kit/money";
import { isoTime } from "@/lib/kit/time";
import type { Phase, Timeline } from "../timeline";
import type { WorkingState } from "./working-state";

/** Tells the seller's webhooks of a changed subscription. Every such change goes through the timeline, so none is missed. */
export function announceSubscription(state: WorkingState): void {
  const [before, after] = [state.before.standing.timeline, state.standing.timeline];
  if (before === after || !(before.present.price || after.present.price)) return;
  const { currency } = state.context.catalog;
  const news = describe(after, currency);
  if (!isDeepStrictEqual(news, describe(before, currency))) state.tellSeller("subscription.updated", news);
}

function describe({ present, coming }: Timeline, currency: string): Record<string, unknown> {
  const termsOf = ({ plan, price }: Phase): Record<string, unknown> => ({
    plan: plan.base.id,
    interval: price?.interval ?? null,
    price: price && moneyText(price.cents, currency),
  });
  const ahead = present.price ? coming : [];
  const change = ahead.find(({ source }) => source !== "lapse");
  const end = ahead.find(({ price }) => price === null);
  return {
    status: present.price ? "active" : "ended",
    ...termsOf(present),
    currency,
    pending_change: change ? { kind: change.source, ...termsOf(change), at: isoTime(change.from) } : null,
    ends_at: end ? isoTime(end.from) : null,
  };
}
