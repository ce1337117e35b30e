import { z } from "zod";
import { advance } from "./advance";
import { attachCard } from "./checkout";
import { updateSubscription } from "./subscription-changes";
import { cancelSubscription, startSubscription } from "./subscriptions";
import { add, at, find, newId, Refusal, type World } from "./world";

/** Stripe has no such route. It takes a JSON list of subscribers, so that a seller can rehearse a move. */
export const REHEARSAL_PATH = "/rehearsal/subscribers";

const id = z.string().regex(/^(?!__proto__$)[\w-]{1,255}$/);
const subscriber = z.strictObject({
  subscription: id.optional(),
  customer: id.optional(),
  email: z.string().optional(),
  name: z.string().optional(),
  price: z.strictObject({ id, amount: z.int().min(0), currency: z.string(), interval: z.enum(["month", "year"]) }),
  /** When its present period began, in Unix seconds. Now unless given. */
  since: z.int().min(0).optional(),
  ended: z.boolean().optional(),
});

export type Subscriber = z.infer<typeof subscriber>;

export interface Subscribed extends Subscriber {
  subscription: string;
  customer: string;
  since: number;
  periodEnd: number;
}

/** A subscription that is there already takes the new price, or ends, as the seller's old system would have it do. */
export function placeSubscribers(world: World, json: unknown): Subscribed[] {
  const parsed = z.array(subscriber).safeParse(json);
  if (!parsed.success) throw new Refusal(400, z.prettifyError(parsed.error));
  const placed = parsed.data.map((each) => place(world, each));
  advance(world);
  return placed;
}

function place(world: World, given: Subscriber): Subscribed {
  const { customers, prices, products, subscriptions } = world.records;
  const { price, subscription: wanted = newId("sub"), customer = newId("cus") } = given;
  if (!Object.hasOwn(prices, price.id)) {
    const product = add(products, { id: newId("prod"), name: "Earlier plan" }).id;
    add(prices, { ...price, product, lookupKey: null, metadata: {} });
  }
  // What happened before the move sends no events.
  const past = { ...at(world, Math.min(given.since ?? world.now(), world.now())), emit: () => {} };
  const isNew = !Object.hasOwn(subscriptions, wanted);
  if (isNew) {
    if (!Object.hasOwn(customers, customer)) {
      add(customers, {
        id: customer,
        name: given.name ?? null,
        email: given.email ?? null,
        metadata: {},
        card: null,
        balance: 0,
      });
    }
    const card = attachCard(past, customer, "pays").id;
    startSubscription(past, {
      id: wanted,
      customer,
      price: price.id,
      card,
      taxed: false,
      billingMode: "classic",
      metadata: {},
    });
  }
  const subscription = find(subscriptions, wanted);
  if (subscription.status !== "canceled") {
    if (given.ended) cancelSubscription(isNew ? past : world, subscription);
    else if (subscription.price !== price.id) updateSubscription(world, subscription, { price: price.id });
  }
  return {
    ...given,
    subscription: wanted,
    customer,
    since: subscription.periodStart,
    periodEnd: subscription.periodEnd,
  };
}
