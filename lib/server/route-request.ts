import type { RequestListener, ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { apiListener, isApiPath } from "@/lib/api";
import { queryBriefly } from "@/lib/kit/sql";
import type { Runtime } from "@/lib/runtime";
import { serveMetrics } from "./metrics";

const DATABASE_PATIENCE_MS = 3000;

/** Shares the main port between health, metrics, the APIs and the pages. */
export function routeRequests(runtime: Runtime, pages: RequestListener, isServing: () => boolean): RequestListener {
  const health = healthRoute(runtime);
  const api = apiListener(runtime);
  return (request, response) => {
    const url = request.url ?? "/";
    if (url === "/api/health" || url.startsWith("/api/health?")) void health(response, isServing());
    else if (url === "/api/metrics") void serveMetrics(runtime, request, response);
    else if (runtime.clock.problem) refuse(response, runtime.clock.problem);
    else if (isApiPath(url)) api(request, response);
    else pages(request, response);
  };
}

/** Sessions, audit records and payments are dated too, so the ledger's own check of the clock is not enough. */
function refuse(response: ServerResponse, message: string): void {
  response.writeHead(503, { "content-type": "application/json", "cache-control": "no-store", "retry-after": "1" });
  response.end(JSON.stringify({ error: "unavailable", message }));
}

/** `GET /api/health`. Callers share one question to the database, so that a flood of calls adds no load. */
function healthRoute({ db, clock }: Runtime): (response: ServerResponse, serving: boolean) => Promise<void> {
  let asking: Promise<boolean> | null = null;
  const ask = async (): Promise<boolean> => {
    const answered = await queryBriefly(db.pool, "SELECT 1").catch(() => null);
    asking = null;
    return answered !== null;
  };
  return async (response, serving) => {
    asking ??= ask();
    const database = await Promise.race([asking, sleep(DATABASE_PATIENCE_MS, false, { ref: false })]);
    const { problem } = clock;
    const ok = serving && database && !problem;
    const message = database ? (problem ?? "Farebox is starting or stopping.") : "Farebox cannot reach its database.";
    response.writeHead(ok ? 200 : 503, { "content-type": "application/json", "cache-control": "no-store" });
    response.end(JSON.stringify(ok ? { ok } : { ok, error: "unavailable", message }));
  };
}
