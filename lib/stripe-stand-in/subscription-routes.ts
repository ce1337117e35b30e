import { z } from "zod";
import { itemIdOf, PAYMENT_ERRORS, renderSubscription } from "./render";
import {
  billingMode,
  enabled,
  expanding,
  flag,
  metadata,
  page,
  paging,
  passes,
  type Route,
  route,
  text,
  whole,
} from "./route";
import { checkedDays, collectionMethod, customFields, daysUntilDue } from "./sent-invoices";
import { updateSubscription } from "./subscription-changes";
import { cancelSubscription, startSentSubscription, startSubscription } from "./subscriptions";
import { EarlyRefusal, find, findCustomer, Refusal } from "./world";

const collection = {
  collection_method: collectionMethod.optional(),
  days_until_due: daysUntilDue,
  invoice_settings: z.strictObject({ custom_fields: customFields }).optional(),
};

export const subscriptionRoutes: Record<string, Route> = {
  "POST /v1/subscriptions": route(
    {
      customer: text,
      default_payment_method: text.optional(),
      metadata,
      billing_mode: billingMode,
      ...collection,
      trial_end: whole.optional(),
      automatic_tax: enabled.optional(),
      items: z.tuple([z.strictObject({ price: text })]),
      payment_behavior: z.literal("error_if_incomplete").optional(),
    },
    (world, { items, metadata, ...params }) => {
      const customer = findCustomer(world, params.customer).id;
      const price = find(world.records.prices, items[0].price).id;
      const start = {
        customer,
        price,
        metadata,
        taxed: !!params.automatic_tax?.enabled,
        billingMode: params.billing_mode?.type,
      };
      const days = checkedDays(world, customer, params);
      if (days !== undefined) {
        const terms = { daysUntilDue: days, customFields: params.invoice_settings?.custom_fields };
        const sent = startSentSubscription(world, { ...start, ...terms, card: null, trialEnd: params.trial_end });
        return renderSubscription(world, sent);
      }
      const cardId = params.default_payment_method ?? findCustomer(world, customer).card;
      if (!cardId) throw new Refusal(400, "This customer has no default payment method.");
      const card = find(world.records.cards, cardId);
      if (params.trial_end || (card.kind !== "pays" && !params.payment_behavior)) {
        throw new EarlyRefusal(
          400,
          "A card's subscription is simulated with no trial, and fails only with error_if_incomplete.",
        );
      }
      if (card.customer !== customer) throw new Refusal(400, "The card is not this customer's.");
      if (card.kind !== "pays") throw new Refusal(402, PAYMENT_ERRORS.card_declined, { type: "card_error" });
      const { id } = startSubscription(world, { ...start, card: card.id });
      return renderSubscription(world, find(world.records.subscriptions, id));
    },
  ),
  "GET /v1/subscriptions": route(
    { customer: text.optional(), status: z.literal("all").optional(), ...paging },
    (world, params) => {
      if (params.customer) findCustomer(world, params.customer);
      const subscriptions = Object.values(world.records.subscriptions).filter(
        ({ customer, status }) => passes(params.customer, customer) && (params.status || status !== "canceled"),
      );
      return page(subscriptions, params, (subscription) => renderSubscription(world, subscription));
    },
  ),
  "GET /v1/subscriptions/:id": route({ expand: expanding("default_payment_method") }, (world, params, id) =>
    renderSubscription(world, find(world.records.subscriptions, id), params.expand),
  ),
  "POST /v1/subscriptions/:id": route(
    {
      items: z.tuple([z.strictObject({ id: text, price: text })]).optional(),
      proration_behavior: z.literal("none").optional(),
      trial_end: whole.optional(),
      cancel_at_period_end: flag.optional(),
      cancel_at: z.union([z.literal("").transform(() => null), whole]).optional(),
      default_payment_method: text.optional(),
      metadata,
      ...collection,
    },
    (world, params, id) => {
      const subscription = find(world.records.subscriptions, id);
      const [item] = params.items ?? [];
      if ((item || params.trial_end || params.cancel_at) && !params.proration_behavior) {
        throw new EarlyRefusal(400, "Proration is not simulated, so this change needs proration_behavior=none.");
      }
      if (item && item.id !== itemIdOf(id)) throw new EarlyRefusal(400, "Only the one item's price can be swapped.");
      const days = checkedDays(world, subscription.customer, params);
      updateSubscription(world, subscription, {
        daysUntilDue: params.collection_method && (days ?? null),
        customFields: params.invoice_settings?.custom_fields,
        price: item?.price,
        trialEnd: params.trial_end,
        card: params.default_payment_method,
        cancelAtPeriodEnd: params.cancel_at_period_end,
        cancelAt: params.cancel_at,
        metadata: params.metadata,
      });
      return renderSubscription(world, subscription);
    },
  ),
  "DELETE /v1/subscriptions/:id": route({}, (world, _, id) => {
    const subscription = find(world.records.subscriptions, id);
    cancelSubscription(world, subscription);
    return renderSubscription(world, subscription);
  }),
};
