import Stripe from "stripe";
import { fetch as plainFetch } from "undici";
import { FareboxError } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import type { Settings } from "@/lib/kit/settings";

export type StripeApi = Stripe["v1"];
export type StripeSettings = NonNullable<Settings["stripe"]>;

const TIMEOUT_MS = 20_000;

export function stripeSettings(kit: Kit): StripeSettings {
  if (kit.settings.stripe) return kit.settings.stripe;
  throw new FareboxError("conflict", "Payments are off: STRIPE_SECRET_KEY and STRIPE_WEBHOOK_SECRET are not set.");
}

export function stripeApi(kit: Kit): StripeApi {
  const settings = stripeSettings(kit);
  return kit.shared("stripe", () => openStripe(settings));
}

export function openStripe({ secretKey, apiUrl }: StripeSettings): StripeApi {
  const options = { timeout: TIMEOUT_MS, telemetry: false, httpClient: Stripe.createFetchHttpClient(fetchStrictly) };
  return new Stripe(secretKey, { ...options, ...(apiUrl ? addressOf(new URL(apiUrl)) : {}) }).v1;
}

/** Sorts the SDK's errors by `type`, since `instanceof` fails for the second copy of the SDK that Next bundles. */
export function failureOf(error: unknown): "card" | "refused" | "forbidden" | "server" | "other" | null {
  const type = error instanceof Error && "type" in error ? String(error.type) : "";
  if (type === "StripeCardError") return "card";
  if (type === "StripeInvalidRequestError" || type === "StripeIdempotencyError") return "refused";
  if (type === "StripePermissionError") return "forbidden";
  if (type === "StripeAPIError") return "server";
  return type.startsWith("Stripe") ? "other" : null;
}

/** Whether Stripe has answered, and would answer the same if asked again at once. */
export function isDefinite(error: unknown): boolean {
  return ["card", "refused", "forbidden"].includes(failureOf(error) ?? "");
}

export function hasCode(error: unknown, code: string): boolean {
  return failureOf(error) !== null && (error as Stripe.errors.StripeError).code === code;
}

/** Stripe's own words without the request id that the SDK puts first. */
export function reasonOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/^\(?Request req_\w+\)?:?\s*/, "");
}

/** Turns the SDK's errors into ones that users may see, and leaves others as they are. */
export function explained(error: unknown): unknown {
  const failure = failureOf(error);
  if (!failure) return error;
  if (failure === "card" || failure === "refused") {
    return new FareboxError("conflict", `Stripe refused the request: ${reasonOf(error)}`, {}, { cause: error });
  }
  const badKey = error instanceof Error && "statusCode" in error && error.statusCode === 401;
  let message = "Stripe cannot be reached just now. Try again in a minute.";
  if (badKey) message = "Stripe does not accept this installation's key. An admin must check STRIPE_SECRET_KEY.";
  if (failure === "forbidden") message = "The key in STRIPE_SECRET_KEY lacks a permission, which an admin must add.";
  return new FareboxError("unavailable", message, {}, { cause: error });
}

function addressOf(url: URL): Pick<Stripe.StripeConfig, "host" | "port" | "protocol"> {
  const secure = url.protocol === "https:";
  return { host: url.hostname, port: url.port || (secure ? 443 : 80), protocol: secure ? "https" : "http" };
}

/** Mends two gaps in the SDK, which takes a proxy's JSON error for a success and does not retry a 429. */
async function fetchStrictly(url: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  // Next replaces the global `fetch` with one that remembers answers while a page renders.
  const response = await (plainFetch as unknown as typeof fetch)(url, { ...init, redirect: "manual" });
  if (response.ok) return response;
  const body: unknown = await response.json().catch(() => null);
  const error = (body as { error?: unknown } | null)?.error ?? { message: `The answer was HTTP ${response.status}.` };
  const headers = {
    ...(response.status === 429 ? { "stripe-should-retry": "true" } : {}),
    ...Object.fromEntries(response.headers),
  };
  // An answer without Stripe's own error may be a proxy's, so it counts as a server's failure and not a refusal.
  const status = body && typeof body === "object" && "error" in body ? response.status : 502;
  return new Response(JSON.stringify({ error }), { status, headers });
}
