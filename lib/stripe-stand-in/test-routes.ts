import type Stripe from "stripe";
import { advance } from "./advance";
import { attachCard } from "./checkout";
import type { CardKind, ClockRecord } from "./records";
import { renderMethod, type Sparse } from "./render";
import { page, paging, type Route, route, text, whole } from "./route";
import { deleteCustomer, nextBillingDate } from "./subscriptions";
import { add, find, findCustomer, newId, Refusal, type World } from "./world";

const TEST_CARDS: Record<string, CardKind> = {
  pm_card_visa: "pays",
  pm_card_chargeCustomerFail: "declines_later",
  pm_card_authenticationRequired: "needs_authentication",
};

function renderClock({ id, name, time, target }: ClockRecord): Sparse<Stripe.TestHelpers.TestClock> {
  return { id, object: "test_helpers.test_clock", name, frozen_time: time, status: target ? "advancing" : "ready" };
}

/** A clock moves by at most two intervals of its shortest subscription. */
function furthestTime({ records }: World, clock: ClockRecord): number {
  const limits = Object.values(records.subscriptions)
    .filter(({ customer, status }) => status !== "canceled" && records.customers[customer]?.clock === clock.id)
    .map(({ price }) => {
      const { interval } = find(records.prices, price);
      return nextBillingDate(clock.time, interval, nextBillingDate(clock.time, interval, clock.time));
    });
  return Math.min(...limits);
}

/** Test clocks and test cards, which only a sandbox has. */
export const testRoutes: Record<string, Route> = {
  "POST /v1/test_helpers/test_clocks": route({ frozen_time: whole, name: text.optional() }, (world, params) => {
    const clock = { id: newId("clock"), name: params.name ?? null, time: params.frozen_time, target: null };
    return renderClock(add(world.records.clocks, clock));
  }),
  "GET /v1/test_helpers/test_clocks": route(paging, (world, params) =>
    page(Object.values(world.records.clocks), params, renderClock),
  ),
  "POST /v1/test_helpers/test_clocks/:id/advance": route({ frozen_time: whole }, (world, params, id) => {
    const clock = find(world.records.clocks, id);
    if (clock.target) throw new Refusal(400, "This test clock is still advancing.");
    if (params.frozen_time <= clock.time || params.frozen_time > furthestTime(world, clock)) {
      throw new Refusal(400, "A test clock moves forwards, by two intervals of its shortest subscription at most.");
    }
    return renderClock(Object.assign(clock, { target: params.frozen_time }));
  }),
  // An advance ends only after a caller has seen it under way, so code that does not wait for `ready` fails here too.
  "GET /v1/test_helpers/test_clocks/:id": route({}, (world, _, id) => {
    const clock = find(world.records.clocks, id);
    const answer = renderClock(clock);
    Object.assign(clock, { time: clock.target ?? clock.time, target: null });
    advance(world);
    return answer;
  }),
  "DELETE /v1/test_helpers/test_clocks/:id": route({}, (world, _, id) => {
    if (find(world.records.clocks, id).target) throw new Refusal(400, "This test clock is still advancing.");
    for (const customer of Object.values(world.records.customers)) {
      if (customer.clock === id && !customer.deleted) deleteCustomer(world, customer);
    }
    delete world.records.clocks[id];
    return { id, object: "test_helpers.test_clock", deleted: true };
  }),
  "POST /v1/payment_methods/:id/attach": route({ customer: text }, (world, { customer }, id) =>
    renderMethod(attachCard(world, findCustomer(world, customer).id, find(TEST_CARDS, id))),
  ),
};
