import type { CustomerRecord } from "./records";
import { renderCustomer } from "./render";
import { cancelSubscription } from "./subscriptions";
import type { World } from "./world";

/** Also cancels the customer's subscriptions and detaches the cards. */
export function deleteCustomer(world: World, customer: CustomerRecord): void {
  const { cards, subscriptions } = world.records;
  Object.assign(customer, { deleted: true, card: null });
  for (const card of Object.values(cards)) if (card.customer === customer.id) card.customer = null;
  for (const each of Object.values(subscriptions)) {
    if (each.customer === customer.id && each.status !== "canceled") cancelSubscription(world, each);
  }
  world.emit("customer.deleted", renderCustomer(world, customer));
}
