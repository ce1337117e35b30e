import type { ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { queryBriefly } from "@/lib/kit/sql";
import type { Runtime } from "@/lib/runtime";

const PATIENCE_MS = 3000;

/** `GET /api/health`. Callers share one question to the database, so that a flood of them adds no load. */
export function healthRoute({ db, clock }: Runtime): (response: ServerResponse, serving: boolean) => Promise<void> {
  let asking: Promise<boolean> | null = null;
  const ask = async (): Promise<boolean> => {
    const answered = await queryBriefly(db.pool, "SELECT 1").catch(() => null);
    asking = null;
    return answered !== null;
  };
  return async (response, serving) => {
    asking ??= ask();
    const database = await Promise.race([asking, sleep(PATIENCE_MS, false, { ref: false })]);
    const { problem } = clock;
    const ok = serving && database && !problem;
    const message = database ? (problem ?? "Farebox is starting or stopping.") : "Farebox cannot reach its database.";
    response.writeHead(ok ? 200 : 503, { "content-type": "application/json", "cache-control": "no-store" });
    response.end(JSON.stringify(ok ? { ok } : { ok, error: "unavailable", message }));
  };
}
