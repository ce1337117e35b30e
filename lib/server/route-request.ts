import type { RequestListener, ServerResponse } from "node:http";
import { apiListener, isApiPath } from "@/lib/api";
import { guideListener, isGuidePath } from "@/lib/guide";
import type { Runtime } from "@/lib/runtime";
import { healthRoute } from "./health";
import { serveMetrics } from "./metrics";

/** Shares the main port between health, metrics, the APIs, the credits guide and the pages. */
export function routeRequests(runtime: Runtime, pages: RequestListener, isServing: () => boolean): RequestListener {
  const health = healthRoute(runtime);
  const api = apiListener(runtime);
  const guide = guideListener(runtime);
  return (request, response) => {
    const url = request.url ?? "/";
    if (url === "/api/health" || url.startsWith("/api/health?")) void health(response, isServing());
    else if (url === "/api/metrics") void serveMetrics(runtime, request, response);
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
