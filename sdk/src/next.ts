import type { Farebox } from "./client.js";
import { Meter, type MeterOptions } from "./metering/meter.js";
import type { Caller } from "./metering/protocol.js";
import { serveFetch } from "./metering/serve-fetch.js";

/** `caller` is null on a public route, and on a call that is served while Farebox is unreachable. */
export type MeteredHandler<Req extends Request, Context> = (
  request: Req,
  context: Context,
  caller: Caller | null,
) => Response | Promise<Response>;

export type Metered = <Req extends Request, Context>(
  handler: MeteredHandler<Req, Context>,
) => (request: Req, context: Context) => Promise<Response>;

/** Gives a function that wraps a route handler: `export const GET = metered(async (request) => …)`. */
export function meter(farebox: Farebox, options: MeterOptions = {}): Metered {
  const core = new Meter(farebox, options);
  return (handler) => (request, context) =>
    serveFetch(core, { request, handle: (served, caller) => handler(served, context, caller) });
}
