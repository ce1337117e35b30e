import { inspectStripe, signAsStripe } from "@/lib/billing";
import { messageOf } from "@/lib/kit/errors";
import { isLiveStripeKey } from "@/lib/kit/setting-rules";
import type { Settings } from "@/lib/kit/settings";
import { ask } from "./ask";
import { type Finding, ok, problem, warning } from "./finding";

/** Farebox checks its signature and then refuses it, so nothing is stored. */
const NO_EVENT = "{}";

export async function* checkStripe({ stripe, url }: Settings): AsyncGenerator<Finding> {
  if (!stripe) return yield warning("Payments are off. To take them, set STRIPE_SECRET_KEY and STRIPE_WEBHOOK_SECRET.");
  const address = `${url}/api/stripe/webhook`;
  const { refusals, webhook } = await inspectStripe(stripe, address).catch((error: unknown) => {
    throw new Error(
      `Stripe cannot be used. Check STRIPE_SECRET_KEY${stripe.apiUrl ? " and STRIPE_API_URL" : ""}: ${messageOf(error)}`,
    );
  });
  yield isLiveStripeKey(stripe.secretKey)
    ? ok("Stripe takes the key, which is live.")
    : warning("Stripe takes the key, which is a sandbox's. For real payments, set a live STRIPE_SECRET_KEY.");
  for (const refusal of refusals) yield problem(`Give the key another permission. ${refusal}`);

  if (webhook === "hidden")
    yield warning(`The key may not list webhook endpoints. See at Stripe that one leads to ${address}.`);
  else if (!webhook) yield problem(`No enabled webhook endpoint leads to ${address}. Make one at Stripe.`);
  else if (webhook.missingEvents.length > 0)
    yield problem(`Add these events to the webhook endpoint: ${webhook.missingEvents.join(", ")}.`);
  else yield ok(`A webhook endpoint sends every event that Farebox needs to ${address}.`);

  const headers = { "content-type": "application/json", "stripe-signature": signAsStripe(stripe, NO_EVENT) };
  const answer = await ask(address, headers, NO_EVENT).catch(() => null);
  if (answer?.json.parameter === "body") yield ok("The webhook takes what is signed with STRIPE_WEBHOOK_SECRET.");
  else if (answer?.json.parameter === "Stripe-Signature") {
    yield problem("The running Farebox has another STRIPE_WEBHOOK_SECRET. Restart it with these settings.");
  } else
    yield problem(
      `A signed request to ${address} got ${answer?.status ?? "no answer"}. Let it through to a Farebox that has payments on.`,
    );
}
