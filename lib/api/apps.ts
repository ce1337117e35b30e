import type { HttpBindings } from "@hono/node-server";
import { Hono } from "hono";
import { listed } from "@/lib/catalog/words";
import { errorReply, toResponse } from "@/lib/http";
import { packageVersion } from "@/lib/kit/environment";
import { FareboxError } from "@/lib/kit/errors";
import type { Runtime } from "@/lib/runtime";
import { CUSTOMER_API } from "./customer/api";
import { describeApis } from "./openapi/describe-api";
import { REFERENCE_HEADERS, renderReference } from "./openapi/render-reference";
import type { OpenApi } from "./openapi/types";
import { SELLER_API } from "./seller/api";
import { type Api, serveRoute } from "./serve-route";

export type App = Hono<{ Bindings: HttpBindings }>;

const OPENAPI_PATH = "/api/openapi.json";
const REFERENCE_PATH = "/api/reference";
const NO_ROUTE = `There is no such route. They are listed at ${REFERENCE_PATH}.`;

/** The OpenAPI document and its page. They hold nothing of the seller's, and need no key. */
export function referenceApp(runtime: Runtime): App {
  const document = (): OpenApi =>
    runtime.shared("openapi", () =>
      describeApis([SELLER_API, CUSTOMER_API], { url: runtime.settings.url, version: packageVersion() }),
    );
  return emptyApp(runtime)
    .get(OPENAPI_PATH, (c) => c.json(document()))
    .get(REFERENCE_PATH, (c) => c.html(renderReference(document(), OPENAPI_PATH), 200, REFERENCE_HEADERS));
}

/** An app whose errors all have the API's form. */
export function emptyApp(runtime: Runtime): App {
  const app: App = new Hono({ strict: false });
  const unknown = new FareboxError("unknown_route", NO_ROUTE);
  return app
    .onError((error) => toResponse(errorReply(runtime, error)))
    .notFound(() => toResponse(errorReply(runtime, unknown)));
}

export function appOf<Caller>(runtime: Runtime, api: Api<Caller>): App {
  const app = emptyApp(runtime);
  for (const route of api.routes) {
    app.on(route.method, api.prefix + route.path.replace("{id}", ":id"), async (c) =>
      toResponse(await serveRoute(runtime, api, route, c.env.incoming, c.req.param("id") ?? "")),
    );
  }
  // A wrong key ranks before a wrong route.
  return app.all(`${api.prefix}/*`, async (c) => {
    const caller = await api.authenticate(runtime, c.env.incoming);
    const fits = (path: string): boolean =>
      new RegExp(`^${api.prefix}${path.replace("{id}", "[^/]+")}$`).test(c.req.path);
    const methods = new Set(api.routes.flatMap(({ path, method }) => (fits(path) ? method : [])));
    const message = methods.size === 0 ? NO_ROUTE : `This path takes ${listed(methods)}, not ${c.req.method}.`;
    const reply = errorReply(runtime, new FareboxError("unknown_route", message));
    return toResponse({ ...reply, headers: { ...api.headersFor?.(caller, c.env.incoming), ...reply.headers } });
  });
}
