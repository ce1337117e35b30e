// The seller API, the customer API, their reference and Stripe's webhook. A route checks its request and calls a workflow.
// It may use lib/http, the workflows and the folders below them, and imports nothing of the gateway.
import type { RequestListener } from "node:http";
import { getRequestListener } from "@hono/node-server";
import { cors } from "hono/cors";
import { EXPOSED_HEADERS, errorReply, sendReply, toResponse } from "@/lib/http";
import { invalidRequest } from "@/lib/kit/errors";
import type { Runtime } from "@/lib/runtime";
import { type App, appOf, emptyApp, referenceApp } from "./apps";
import { CUSTOMER_API } from "./customer/api";
import { SELLER_API } from "./seller/api";
import { createCharge } from "./seller/charges";
import { serveRoute } from "./serve-route";
import { stripeWebhook } from "./stripe-webhook";

const API_PATH = /^\/(?:api\/(?:v1|stripe|openapi\.json|reference)|v2\/usage)(?:[/?]|$)/;
const CHARGE_PATH = SELLER_API.prefix + createCharge.path;
/** For the customer API. Only a key or a usage token opens it, never a cookie, so a page of any origin may call it. */
const ANY_ORIGIN = cors({ allowMethods: ["GET", "POST"], exposeHeaders: [EXPOSED_HEADERS], maxAge: 7200 });

export { customerUrlOf } from "./customer/api";

/** `url` is a request's, with its query. */
export function isApiPath(url: string): boolean {
  return API_PATH.test(url);
}

/** The customer API alone, for the gateway's port. */
export function customerListener(runtime: Runtime): RequestListener {
  return listenerOf(runtime, emptyApp(runtime).use(ANY_ORIGIN).route("/", appOf(runtime, CUSTOMER_API)));
}

/** Everything for which `isApiPath` holds. */
export function apiListener(runtime: Runtime): RequestListener {
  const app = emptyApp(runtime).use(`${CUSTOMER_API.prefix}/*`, ANY_ORIGIN);
  const apis = [appOf(runtime, SELLER_API), appOf(runtime, CUSTOMER_API)];
  for (const part of [...apis, referenceApp(runtime), stripeWebhook(runtime)]) app.route("/", part);
  const listener = listenerOf(runtime, app);
  return (request, response) => {
    if (request.url !== CHARGE_PATH || request.method !== createCharge.method) return listener(request, response);
    // The busiest route needs no router, and no Request or Response to be built.
    void serveRoute(runtime, SELLER_API, createCharge, request, "").then((reply) => sendReply(response, reply));
  };
}

function listenerOf(runtime: Runtime, app: App): RequestListener {
  const listener = getRequestListener(app.fetch, {
    hostname: "localhost",
    // Next shares this process, and needs the real Request and Response.
    overrideGlobalObjects: false,
    errorHandler: () =>
      toResponse(errorReply(runtime, invalidRequest("Host", "The Host header or the path is malformed."))),
  });
  return (request, response) => void listener(request, response);
}
