import { z } from "zod";
import { itemIdOf, renderSubscription } from "./render";
import { expanding, flag, metadata, page, paging, passes, type Route, route, text, whole } from "./route";
import { updateSubscription } from "./subscription-changes";
import { cancelSubscription } from "./subscriptions";
import { EarlyRefusal, find, findCustomer } from "./world";

export const subscriptionRoutes: Record<string, Route> = {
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
