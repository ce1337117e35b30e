import { IncomingMessage } from "node:http";
import type { Context, MiddlewareHandler } from "hono";
import type { Farebox } from "./client.js";
import type { Checkpoint } from "./metering/call.js";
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
    let charged: Checkpoint | undefined;
    const response = await serveFetch(core, {
      request: context.req.raw,
      owner: context,
      onCharged: (call) => (charged = call),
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
    if (charged && response.ok && context.req.header("if-none-match")) watchForNotModified(context, charged);
  };
}

/**
 * Middleware in front, such as `etag()`, may yet replace the answer with 304, and Hono has no later hook. Hono awaits
 * the last response that it reads, so a 304 is given a `then` which reverses the charge before the response leaves.
 */
function watchForNotModified(context: Context, call: Checkpoint): void {
  const inherited = Object.getPrototypeOf(context);
  let reversal: Promise<void> | undefined;
  Object.defineProperty(context, "res", {
    configurable: true,
    set: (response) => Reflect.set(inherited, "res", response, context),
    get(): Response {
      const response: Response = Reflect.get(inherited, "res", context);
      if (response.status !== 304) return response;
      const then = (resolve: (response: Response) => void): void => {
        reversal ??= call.notModified();
        Reflect.deleteProperty(response, "then");
        response.headers.set("x-credits-request", "0");
        response.headers.delete("x-credits-remaining");
        void reversal.then(() => resolve(response));
      };
      return Object.assign(response, { then });
    },
  });
}
