import { setFlagsFromString } from "node:v8";
import type { Environment } from "@/lib/kit/environment";
import { readSettings } from "@/lib/kit/settings";
import { runUntilStopped } from "@/lib/server/run-until-stopped";
import type { PagesMode } from "@/lib/server/serve-pages";
import { startServer } from "@/lib/server/start-server";

export async function serve(environment: Environment, pages: PagesMode): Promise<void> {
  // On a large machine V8 lets the heap grow to four times what is live before it collects.
  setFlagsFromString("--heap-growing-percent=40");
  const settings = readSettings(environment);
  const { runtime, drain, close } = await startServer(settings, { pages });
  const server = runtime.db.pooled ? "PostgreSQL, through a pooler" : "PostgreSQL";
  const database = runtime.db.embedded ? `embedded, in ${settings.dataDir}` : server;
  runtime.log.info({ url: settings.url, gateway: settings.gateway?.url, database }, "Farebox is ready");
  await runUntilStopped(runtime.log, close, drain);
}
