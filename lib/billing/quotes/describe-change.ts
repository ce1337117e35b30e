import type { Change } from "@/lib/audit";
import { formatMoney } from "@/lib/kit/format";
import { isoTime } from "@/lib/kit/time";
import type { Quote } from "./quote";

/** The audit record of a change that a customer, or the seller on their behalf, has confirmed. */
export function describeChange({ id, kind, terms, price, startsAt, dueNowCents }: Quote): Change {
  const data = { quote: id, kind, plan: terms.id };
  const from = startsAt === null ? "" : `, from ${isoTime(startsAt).slice(0, 10)}`;
  if (kind === "cancel")
    return { action: "payment.plan_cancelled", summary: `Cancelled the subscription${from}`, data };
  if (kind === "keep") return { action: "payment.plan_kept", summary: `Chose to stay on the plan ${terms.id}`, data };
  const paid = price ? ` by the ${price.interval}` : "";
  const due = dueNowCents > 0n ? `, with ${formatMoney(dueNowCents, terms.currency)} due now` : "";
  return { action: "payment.plan_chosen", summary: `Chose the plan ${terms.id}${paid}${from}${due}`, data };
}
