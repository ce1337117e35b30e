import { receiveStripeEvent } from "@/lib/billing";
import { readRequestBody } from "@/lib/http";
import type { Runtime } from "@/lib/runtime";
import { type App, emptyApp } from "./apps";

const MAX_EVENT_BYTES = 1024 * 1024;

export function stripeWebhook(runtime: Runtime): App {
  return emptyApp(runtime).post("/api/stripe/webhook", async (c) => {
    const body = await readRequestBody(c.env.incoming, MAX_EVENT_BYTES);
    await receiveStripeEvent(runtime, body, c.req.header("stripe-signature"));
    return c.json({ received: true });
  });
}
