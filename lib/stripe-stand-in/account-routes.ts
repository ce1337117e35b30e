import type Stripe from "stripe";
import { z } from "zod";
import type { Sparse } from "./render";
import { page, paging, type Route, route, since, text } from "./route";
import { DAY } from "./world";

/** The Stripe account itself, its webhook endpoint and its list of events. */
export const accountRoutes: Record<string, Route> = {
  "GET /v1/account": route(
    {},
    ({ settings }): Sparse<Stripe.Account> => ({
      id: settings.accountId,
      object: "account",
      country: "US",
      default_currency: "usd",
      charges_enabled: true,
      settings: { dashboard: { display_name: "Simulated seller" } },
    }),
  ),
  "GET /v1/webhook_endpoints": route(paging, (world, params) => {
    const url = world.webhookUrl();
    const endpoint = { id: "we_stand_in", object: "webhook_endpoint", url, status: "enabled", enabled_events: ["*"] };
    return page(url ? [endpoint] : [], params, (each) => each);
  }),
  "GET /v1/events": route({ types: z.array(text).max(20).optional(), created: since, ...paging }, (world, params) => {
    const from = Math.max(params.created.gte, world.now() - 30 * DAY);
    const events = Object.values(world.records.events).filter(
      ({ created, type }) => created >= from && (params.types?.includes(type) ?? true),
    );
    return page(events, params, (event) => event);
  }),
};
