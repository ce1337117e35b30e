import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort } from "./ports";
import { createDatabase } from "./postgres";
import { startUpstream, type Upstream } from "./upstream";

export const SERVICE_KEY = "service-key-for-the-tests";

export interface SiteOptions {
  /** A preset's name, a file's path, or a catalog's text. */
  catalog?: string;
  /** More settings. Give another Farebox's `env.DATABASE_URL` to share its database; an empty value unsets one. */
  env?: Record<string, string>;
  /** By default, the one that TEST_DATABASE names. */
  database?: "embedded" | "postgres";
}

/** What one Farebox needs around it: ports, a data folder, a database and an upstream. */
export interface Site {
  env: Record<string, string>;
  url: string;
  gatewayUrl: string;
  upstream: Upstream;
  remove(): Promise<void>;
}

export async function makeSite({ catalog = "property-data", env = {}, database }: SiteOptions): Promise<Site> {
  const folder = mkdtempSync(join(tmpdir(), "farebox-"));
  const catalogFile = catalog.includes("\n") ? join(folder, "catalog.yaml") : null;
  if (catalogFile) writeFileSync(catalogFile, catalog);
  const upstream = await startUpstream();
  const settings: Record<string, string> = {
    PORT: String(await freePort()),
    FAREBOX_GATEWAY_PORT: String(await freePort()),
    FAREBOX_UPSTREAM_URL: upstream.url,
    FAREBOX_DATA_DIR: join(folder, "data"),
    FAREBOX_CATALOG: catalogFile ?? catalog,
    FAREBOX_SECRET: "a-secret-for-the-tests-and-for-nothing-else",
    FAREBOX_SERVICE_KEY: SERVICE_KEY,
    FAREBOX_TEST_CLOCK: "1",
    FAREBOX_DRAIN_SECONDS: "0",
    ...env,
  };
  const { TEST_DATABASE, TEST_POSTGRES_URL, TEST_EMBEDDED_TEMPLATE } = process.env;
  if (!settings.DATABASE_URL && (database ?? TEST_DATABASE) === "postgres") {
    if (!TEST_POSTGRES_URL) throw new Error("This test needs e2e/support/postgres-setup.ts as its global set-up.");
    settings.DATABASE_URL = await createDatabase(TEST_POSTGRES_URL);
  }
  if (!settings.DATABASE_URL && (database ?? TEST_DATABASE) === "pooler") {
    settings.DATABASE_URL = await createDatabase(process.env.TEST_POOLER_URL ?? "");
  }
  if (!settings.DATABASE_URL && !env.FAREBOX_DATA_DIR && TEST_EMBEDDED_TEMPLATE) {
    cpSync(TEST_EMBEDDED_TEMPLATE, join(folder, "data"), { recursive: true });
  }
  return {
    env: settings,
    url: `http://127.0.0.1:${settings.PORT}`,
    gatewayUrl: `http://127.0.0.1:${settings.FAREBOX_GATEWAY_PORT}`,
    upstream,
    async remove() {
      await upstream.close();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
