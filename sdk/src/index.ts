// The client for the seller API. The middleware is in express.ts, hono.ts and next.ts.
// The SDK is a package of its own: it imports nothing from lib/, and contacts only the Farebox that it is given.
export type * from "./api-types.js";
export { all, Farebox, type Page } from "./client.js";
export { FareboxError } from "./errors.js";
export type { MeterOptions } from "./metering/meter.js";
export type { FareboxOptions, RequestOptions } from "./transport.js";
export type { WebhookData, WebhookEvent } from "./webhooks.js";
