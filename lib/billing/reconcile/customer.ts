import { isDeepStrictEqual } from "node:util";
import { isDebtThatStopsOverage } from "../books/invoicing";
import { renews } from "../timeline/phases";
import { CARD, recording, type Step } from "./actions";
import { type Facts, listedSubscription } from "./facts";

/** Notes the card that pays for everything, and the balance that Stripe will apply to the next invoice. */
export function followCustomer(facts: Facts): Step | null {
  const { account, customer, subscription, atStripe } = facts;
  if (!customer || !atStripe.customer) return null;
  const { card, balanceCents } = atStripe.customer;
  const replaced = card.cardId !== customer.cardId;
  const tracked = listedSubscription(facts, subscription?.stripeId);
  // Stripe prefers a subscription's own card to the customer's, so the old card would go on paying for renewals.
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

/** Overage is paid for afterwards, so it stops while an invoice is unpaid or an overage payment is disputed. */
export function setOverageStop({ account: { standing }, payments }: Facts): Step | null {
  const owing = payments.some((payment) => payment.stopsOverage || isDebtThatStopsOverage(payment));
  if (standing.closedAt !== null || standing.controls.overageBlocked === owing) return null;
  return recording({ commands: [{ type: "configure", overageBlocked: owing }] });
}

/** Deleting a customer at Stripe cancels their subscription and removes their cards. The next purchase makes a new one. */
export function forgetDeletedCustomer({ customer, atStripe }: Facts): Step | null {
  const gone = customer?.customerId && atStripe.customer?.deleted && atStripe.listed;
  return gone ? recording({ customer: { customerId: null } }) : null;
}
