import type { Checkout, Payment } from "../books/types";
import { renews } from "../timeline/phases";
import { canGiveCredits, canGivePlan } from "../timeline/purchases";
import { recording, type Step } from "./actions";
import type { Facts } from "./facts";
import { settlePaid, settleUnpaid } from "./settle";

/** Follows a checkout until it is paid or expired. A subscription is started by its first invoice, not here. */
export function followCheckout(facts: Facts, checkout: Checkout): Step | null {
  const { sessionId } = checkout;
  if (!checkout.open) return null;
  const seen = facts.atStripe.checkouts.get(sessionId);
  if (!seen) return { do: "read_checkout", sessionId };
  const payment = facts.payments.find((each) => each.sessionId === sessionId && each.status === "pending");
  if (seen.status === "waiting") return null;
  if (seen.status === "open")
    return isStillOffered(facts, checkout, payment) ? null : { do: "expire_checkout", sessionId };

  const completed = seen.status === "paid";
  if (payment) return recording(completed ? settlePaid(facts, payment, seen.receipt) : settleUnpaid(facts, payment));
  // A card that has been removed since cannot be made the default, and that must not hold the checkout open.
  if (seen.cardId && !facts.atStripe.refusals.has(sessionId)) {
    return { do: "make_default_card", sessionId, cardId: seen.cardId };
  }
  return recording({ closeCheckout: { sessionId, completed } });
}

function isStillOffered({ account, atStripe, subscription }: Facts, checkout: Checkout, payment?: Payment): boolean {
  if (checkout.withdrawn || account.standing.closedAt !== null || atStripe.customer?.deleted) return false;
  if (checkout.purchase) return canGivePlan(account, checkout.purchase) && !renews(subscription);
  return !payment?.pool || canGiveCredits(account, payment.pool);
}
