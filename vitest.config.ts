import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const onPostgres = { globalSetup: ["e2e/support/postgres-setup.ts"], env: { TEST_DATABASE: "postgres" } };
const onPooler = { globalSetup: ["e2e/support/pooler-setup.ts"], env: { TEST_DATABASE: "pooler" } };
const onEmbedded = { globalSetup: ["e2e/support/embedded-setup.ts"], env: { TEST_DATABASE: "embedded" } };

// These run on the embedded database too: every route, the schema, stored data, the reports' SQL, and the workflows
// that would hang on its one connection if they asked for a second. `npm run soak` runs all of e2e/api there.
const ON_BOTH =
  process.env.npm_lifecycle_event === "soak"
    ? "*"
    : "{routes,schema,stored-data,ledger,reports,requests,members,staff,admin,hand-off}";

// These run through PgBouncer too. `npm run test:pooler` runs all of e2e/api there.
const POOLED = process.env.npm_lifecycle_event === "test:pooler" ? "*" : "{routes,schema,stored-data,ledger}";
// An install from git builds Farebox once more, so it runs only in `npm run test:newest`.
const LEFT_OUT = process.env.npm_lifecycle_event === "test:newest" ? [] : ["e2e/package/**"];
// `npm test` sets this on a machine that lacks their servers.
if (process.env.TEST_WITHOUT_HOSTS) LEFT_OUT.push("e2e/hosts/**");

export default defineConfig({
  resolve: { alias: { "@": fileURLToPath(new URL(".", import.meta.url)) } },
  test: {
    // Twice the cores of a small machine, since many tests wait for a process or a timer.
    maxWorkers: 4,
    // Concurrent tests spend their time waiting for Farebox to give up.
    maxConcurrency: 10,
    // Loading and warming up Farebox costs more than most files' tests, so a worker does it once for all its files.
    isolate: false,
    setupFiles: ["e2e/support/after-each-file.ts"],
    experimental: { fsModuleCache: true },
    // These only end a test that hangs. The simulations are slow while the journeys run beside them.
    testTimeout: 300_000,
    hookTimeout: 180_000,
    // Workers share modules only within a project, so there is one project for each kind of database.
    projects: [
      { extends: true, test: { name: "unit", include: ["{lib,components,app,sdk}/**/*.test.{ts,tsx}"] } },
      {
        extends: true,
        test: { name: "embedded", include: [`e2e/api/${ON_BOTH}.test.ts`, "e2e/demo/*.test.ts"], ...onEmbedded },
      },
      {
        extends: true,
        test: { name: "postgres", include: ["e2e/**/*.test.ts"], exclude: ["e2e/demo/**", ...LEFT_OUT], ...onPostgres },
      },
      { extends: true, test: { name: "pooler", include: [`e2e/api/${POOLED}.test.ts`], ...onPooler } },
    ],
  },
});
