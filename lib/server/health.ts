import type { ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { findOldTransaction } from "@/lib/kit/database/old-transaction";
import { EMPTY_WRITE } from "@/lib/kit/database/write-watch";
import { queryBriefly } from "@/lib/kit/sql";
import type { Runtime } from "@/lib/runtime";

const DATABASE_PATIENCE_MS = 3000;

/** Callers share one look at the database, so that a flood of calls adds no load. */
export function healthRoute({ db, clock }: Runtime): (response: ServerResponse, serving: boolean) => Promise<void> {
  let looking: Promise<{ warnings: string[] } | null> | null = null;
  const look = async (): Promise<{ warnings: string[] } | null> => {
    try {
      await queryBriefly(db.pool, EMPTY_WRITE);
      // Every process would see the same old transaction, so it is no reason to take this one out of service.
      const old = await findOldTransaction(db.pool).catch(() => null);
      return { warnings: old ? [old.message] : [] };
    } catch {
      return null;
    } finally {
      looking = null;
    }
  };
  const lookBriefly = (): ReturnType<typeof look> => {
    looking ??= look();
    return Promise.race([looking, sleep(DATABASE_PATIENCE_MS, null, { ref: false })]);
  };
  return async (response, serving) => {
    const found = serving && !db.writes.problem ? await lookBriefly() : null;
    const ofDatabase = db.writes.problem ?? (found ? clock.problem : "Farebox cannot reach its database.");
    const message = serving ? ofDatabase : "Farebox is starting or stopping.";
    const headers = { "content-type": "application/json", "cache-control": "no-store" };
    const warnings = found?.warnings.length ? found.warnings : undefined;
    response.writeHead(message ? 503 : 200, message ? { ...headers, "retry-after": "1" } : headers);
    response.end(JSON.stringify(message ? { ok: false, error: "unavailable", message } : { ok: true, warnings }));
  };
}
