import { IncomingMessage } from "node:http";
import type { MiddlewareHandler } from "hono";
import type { Farebox } from "./client.js";
import { Meter, type MeterOptions } from "./metering/meter.js";
import { changeRequest } from "./metering/node-request.js";
import type { Caller } from "./metering/protocol.js";
import { serveFetch } from "./metering/serve-fetch.js";

declare module "hono" {
  interface ContextVariableMap {
    /** Null on a public route, and on a call that is served while Farebox is unreachable. */
    farebox: Caller | null;
  }
}

/** Meters every request that reaches it, once. Handlers find the caller in `c.var.farebox`. */
export function meter(farebox: Farebox, options: MeterOptions = {}): MiddlewareHandler {
  const core = new Meter(farebox, options);
  return async (context, next) => {
    let handled = false;
    const response = await serveFetch(core, {
      request: context.req.raw,
      owner: context,
      async handle(request, caller, changes) {
        handled = true;
        context.req.raw = request;
        if (context.env?.incoming instanceof IncomingMessage)
          changeRequest(context.env.incoming, { ...changes, body: undefined });
        context.set("farebox", caller);
        await next();
        if (!context.finalized) throw new Error("The handler returned no Response.");
        return context.res;
      },
    });
    // Hono copies the headers of the response that is replaced, and those would describe the old body.
    if (handled) context.res = undefined;
    context.res = response;
  };
}
