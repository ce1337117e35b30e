import type { IncomingMessage, ServerResponse } from "node:http";
import type { Farebox } from "./client.js";
import { holdResponse, sendAnswer } from "./metering/hold-response.js";
import { Meter, type MeterOptions } from "./metering/meter.js";
import { changeHeaders, changeRequest, searchBody, toIncoming } from "./metering/node-request.js";
import { METHOD_FIELD } from "./metering/own-answers.js";
import type { Caller } from "./metering/protocol.js";

declare global {
  namespace Express {
    interface Request {
      /** Null on a public route, and on a call that is served while Farebox is unreachable. */
      farebox: Caller | null;
    }
  }
}

export type Middleware = (request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void) => void;

/** A request may pass several meters, and only the first has anything to do. */
const metered = new WeakSet<IncomingMessage>();

/** Meters every request that reaches it, once. Put it before any body parser. Handlers find the caller in `req.farebox`. */
export function meter(farebox: Farebox, options: MeterOptions = {}): Middleware {
  const core = new Meter(farebox, options);
  return (request, response, next) => {
    if (metered.has(request)) next();
    else admit(core, request, response).then((serve) => serve && next(), next);
  };
}

async function admit(core: Meter, request: IncomingMessage, response: ServerResponse): Promise<boolean> {
  const admission = await core.admit(toIncoming(request, response));
  if (admission.next === "answer") {
    request.resume();
    sendAnswer(response, admission);
    return false;
  }
  const encodings = request.headers["accept-encoding"] ?? null;
  changeRequest(request, admission);
  if (admission.checked) metered.add(request);
  const { call } = admission;
  Object.assign(request, { farebox: call?.caller ?? null });
  let overridden = false;
  if (call) {
    holdResponse(response, (outgoing) => {
      // Accept-Encoding was hidden from the handler. It is put back, so that middleware in front can compress.
      changeHeaders(request, { "accept-encoding": encodings });
      return overridden ? call.fail().then(() => core.shaped(METHOD_FIELD)) : call.finish(outgoing);
    });
  }
  const refuse = (): void => {
    overridden = true;
    if (response.headersSent) response.destroy();
    else sendAnswer(response, core.shaped(METHOD_FIELD));
    // A parser that waits for the rest of the body lets go of it only on an error.
    response.shouldKeepAlive = false;
    request.resume().socket.once("close", () => request.destroy());
  };
  if (admission.search && !searchBody(request, admission.search, refuse)) refuse();
  return !overridden;
}
