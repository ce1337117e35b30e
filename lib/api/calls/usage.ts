import { IncomingMessage } from "node:http";
import { Socket } from "node:net";
import { FareboxError, unavailable } from "@/lib/kit/errors";
import { splitUrl } from "@/lib/metering/requests/request";
import type { Runtime } from "@/lib/runtime";
import { CUSTOMER_API } from "../customer/api";
import { serveRoute } from "../serve-route";
import { answerStep, type BeginRequest, type BeginStep } from "./steps";

export function isForCustomerApi(url: string): boolean {
  return `${splitUrl(url).path}/`.startsWith(`${CUSTOMER_API.prefix}/`);
}

/** Answers `/v2/usage` and the routes under it for a middleware, as the gateway does on its own port. */
export async function answerCustomer(runtime: Runtime, request: BeginRequest, body?: Buffer): Promise<BeginStep> {
  const { method, url, headers } = request;
  // The socket is never connected: the customer API reads its requests as Node gives them.
  const incoming = Object.assign(new IncomingMessage(new Socket()), { method, url, headers, complete: true });
  if (body) incoming.push(body);
  incoming.push(null);

  const path = splitUrl(url).path.slice(CUSTOMER_API.prefix.length).replace(/\/$/, "");
  const asked = method === "HEAD" ? "GET" : method;
  const route = CUSTOMER_API.routes.find((each) => each.path === path && each.method === asked);
  if (!route) {
    await CUSTOMER_API.authenticate(runtime, incoming);
    const known = CUSTOMER_API.routes.map((each) => `${each.method} ${CUSTOMER_API.prefix}${each.path}`);
    throw new FareboxError("unknown_route", `There is no such route. Use one of ${known.join(", ")}.`);
  }
  const reply = await serveRoute(runtime, CUSTOMER_API, route, incoming, "");
  if (reply.status === 503) throw unavailable();
  return answerStep(reply);
}
