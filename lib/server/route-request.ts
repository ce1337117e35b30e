import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { apiListener, isApiPath } from "@/lib/api";
import { guideListener, isGuidePath } from "@/lib/guide";
import type { Runtime } from "@/lib/runtime";
import { serveMetrics } from "./metrics";

export type SiteName = "main" | "gateway";

/** On the gateway, every path outside /.farebox is the seller's. */
const HEALTH_PATHS = { main: /^\/(api|\.farebox)\/health(\?|$)/, gateway: /^\/\.farebox\/health(\?|$)/ };

/** Health names the site that answers, by which `farebox doctor` sees where a public address leads. */
export function withHealth(
  site: SiteName,
  health: (response: ServerResponse) => void,
  rest: RequestListener,
): RequestListener {
  return (request, response) => {
    if (HEALTH_PATHS[site].test(request.url ?? "")) health(response.setHeader("x-farebox-site", site));
    else rest(request, response);
  };
}

/**
 * Picks the gateway's requests on a port that it shares with the main site. Proxies add, drop and change the port in
 * `Host`, so the port counts only where both sites have the same name.
 */
export function hostMatcher(gatewayUrl: string, mainUrl: string): (request: IncomingMessage) => boolean {
  const { hostname, port, protocol } = new URL(gatewayUrl);
  const sharesName = hostname === new URL(mainUrl).hostname;
  const usualPort = protocol === "https:" ? "443" : "80";
  return ({ headers }) => {
    const [, name, givenPort = usualPort] = /^(.*?)\.?(?::(\d+))?$/.exec(headers.host?.toLowerCase() ?? "") ?? [];
    return name === hostname && (!sharesName || givenPort === (port || usualPort));
  };
}

/** Shares the main site between metrics, the APIs, the credits guide and the pages. */
export function routeRequests(runtime: Runtime, pages: RequestListener): RequestListener {
  const api = apiListener(runtime);
  const guide = guideListener(runtime);
  return (request, response) => {
    const url = request.url ?? "/";
    if (url === "/api/metrics") void serveMetrics(runtime, request, response);
    else if (runtime.clock.problem) refuse(response, runtime.clock.problem);
    else if (isApiPath(url)) api(request, response);
    else if (isGuidePath(url)) guide(request, response);
    else pages(request, response);
  };
}

/** Sessions, audit records and payments are dated too, so the ledger's own check of the clock is not enough. */
function refuse(response: ServerResponse, message: string): void {
  response.writeHead(503, { "content-type": "application/json", "cache-control": "no-store", "retry-after": "1" });
  response.end(JSON.stringify({ error: "unavailable", message }));
}
