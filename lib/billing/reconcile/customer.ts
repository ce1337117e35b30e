import { isDeepStrictEqual } from "node:util";
import { renews } from "../timeline/phases";
import { CARD, recording, type Step } from "./actions";
import type { Facts } from "./facts";

/** Notes the card that pays for everything, and the balance that Stripe will apply to the next invoice. */
export function followCustomer({ account, customer, subscription, atStripe }: Facts): Step | null {
  if (!customer || !atStripe.customer) return null;
  const { card, balanceCents } = atStripe.customer;
  const replaced = card.cardId !== customer.cardId;
  const tracked = atStripe.listed?.subscriptions.find(({ id }) => id === subscription?.stripeId);
  // A subscription's own card, even a legacy source, takes precedence at Stripe and would go on paying for renewals.
  const overridden = tracked && renews(tracked) && tracked.cardId !== null && tracked.cardId !== card.cardId;
  if (replaced && card.cardId && overridden && !atStripe.refusals.has(CARD)) {
    return { do: "set_subscription_card", subscriptionId: tracked.id, cardId: card.cardId };
  }
  const hasCard = card.cardId !== null;
  const { closedAt, controls } = account.standing;
  const ledgerKnows = closedAt !== null || (controls.hasCard ?? false) === hasCard;
  if (ledgerKnows && isDeepStrictEqual(customer, { ...customer, ...card, balanceCents })) return null;
  return recording({
    customer: { ...card, balanceCents },
    retryInvoices: replaced,
    commands: ledgerKnows ? [] : [{ type: "configure", hasCard }],
  });
}

/** Overage is credit, so it stops while a renewal or an overage invoice is unpaid, or overage is disputed. */
export function setOverageStop({ account: { standing }, payments }: Facts): Step | null {
  const owing = payments.some(
    ({ status, kind, stopsOverage }) => stopsOverage || (status === "open" && kind !== "upgrade"),
  );
  if (standing.closedAt !== null || standing.controls.overageBlocked === owing) return null;
  return recording({ commands: [{ type: "configure", overageBlocked: owing }] });
}

/** Deleting a customer at Stripe cancels their subscription and removes their cards. The next purchase makes a new one. */
export function forgetDeletedCustomer({ customer, atStripe }: Facts): Step | null {
  const gone = customer?.customerId && atStripe.customer?.deleted && atStripe.listed;
  return gone ? recording({ customer: { customerId: null } }) : null;
}
