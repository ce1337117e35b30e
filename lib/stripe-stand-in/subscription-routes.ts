import { z } from "zod";
import { itemIdOf, PAYMENT_ERRORS, renderSubscription } from "./render";
import { billingMode, expanding, flag, metadata, page, paging, passes, type Route, route, text, whole } from "./route";
import { updateSubscription } from "./subscription-changes";
import { cancelSubscription, startSubscription } from "./subscriptions";
import { EarlyRefusal, find, findCustomer, Refusal } from "./world";

export const subscriptionRoutes: Record<string, Route> = {
  "POST /v1/subscriptions": route(
    {
      ...{ customer: text, default_payment_method: text, metadata, billing_mode: billingMode },
      items: z.tuple([z.strictObject({ price: text })]),
      payment_behavior: z.literal("error_if_incomplete"),
    },
    (world, { items, metadata, ...params }) => {
      const customer = findCustomer(world, params.customer).id;
      const card = find(world.records.cards, params.default_payment_method);
      if (card.customer !== customer) throw new Refusal(400, "The card is not this customer's.");
      if (card.kind !== "pays") throw new Refusal(402, PAYMENT_ERRORS.card_declined, { type: "card_error" });
      const start = { customer, price: find(world.records.prices, items[0].price).id, card: card.id, metadata };
      const { id } = startSubscription(world, { ...start, taxed: false, billingMode: params.billing_mode?.type });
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
    },
    (world, params, id) => {
      const subscription = find(world.records.subscriptions, id);
      const [item] = params.items ?? [];
      if ((item || params.trial_end || params.cancel_at) && !params.proration_behavior) {
        throw new EarlyRefusal(400, "Proration is not simulated, so this change needs proration_behavior=none.");
      }
      if (item && item.id !== itemIdOf(id)) throw new EarlyRefusal(400, "Only the one item's price can be swapped.");
      updateSubscription(world, subscription, {
        ...{ price: item?.price, trialEnd: params.trial_end, card: params.default_payment_method },
        ...{ cancelAtPeriodEnd: params.cancel_at_period_end, cancelAt: params.cancel_at, metadata: params.metadata },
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
