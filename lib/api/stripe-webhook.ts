import { receiveStripeEvent } from "@/lib/billing";
import { BufferShare, bufferBudgetOf, NO_KEY, readRequestBody } from "@/lib/http";
import type { Runtime } from "@/lib/runtime";
import { type App, emptyApp } from "./apps";

const MAX_EVENT_BYTES = 1024 * 1024;

export function stripeWebhook(runtime: Runtime): App {
  return emptyApp(runtime).post("/api/stripe/webhook", async (c) => {
    // The signature can be checked only once the whole body is here, so until then it could be anyone's.
    const share = new BufferShare(bufferBudgetOf(runtime), NO_KEY);
    try {
      const body = await readRequestBody(c.env.incoming, MAX_EVENT_BYTES, share);
      await receiveStripeEvent(runtime, body, c.req.header("stripe-signature"));
      return c.json({ received: true });
    } finally {
      share.giveBack();
    }
  });
}
