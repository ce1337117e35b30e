// `npm run fixture`: dumps a small installation as this release stores it, for every later release to open.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expected } from "@/e2e/support/http";
import { createDatabase, querySql, startCluster } from "@/e2e/support/postgres";
import { startFarebox, type TestFarebox } from "@/e2e/support/start-farebox";
import { startStandIn } from "@/lib/stripe-stand-in";
import { root } from "../support/root";
import { FIXTURES, type Fixture } from "./fixture";
import { CATALOG, writeHistory } from "./write-history";

const ACCOUNT_PATHS = ["", "/usage", "/usage?pool=pages", "/ledger", "/alerts", "/keys", "/key-activity", "/payments"];
const CLOSED_MONTH = "/reports/revenue?month=2027-02&by=account";
/** This log only spares a running process a reload, so a new release needs none of it. */
const MAY_BE_EMPTY = ["hold_log"];

async function recordAnswers(farebox: TestFarebox): Promise<Fixture["answers"]> {
  const get = async (path: string) => expected(200, await farebox.seller("GET", path));
  // Whether payments are on is a setting, and no part of the data.
  const catalog = { ...(await get("/catalog")), payments: undefined };
  const answers: Fixture["answers"] = { "/catalog": catalog, [CLOSED_MONTH]: await get(CLOSED_MONTH) };
  for (const { id } of (await get("/accounts")).data) {
    for (const path of ACCOUNT_PATHS) answers[`/accounts/${id}${path}`] = await get(`/accounts/${id}${path}`);
  }
  return answers;
}

async function countRows(url: string): Promise<Fixture["rowCounts"]> {
  const counts: Fixture["rowCounts"] = {};
  for (const { tablename } of await querySql(
    url,
    "SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1",
  )) {
    counts[tablename] = (await querySql(url, `SELECT count(*)::int FROM ${tablename}`))[0]?.count;
  }
  const empty = Object.keys(counts).filter((table) => !counts[table] && !MAY_BE_EMPTY.includes(table));
  if (empty.length > 0) throw new Error(`Give these empty tables a row in write-history.ts: ${empty.join(", ")}.`);
  return counts;
}

/** Leaves out comments, psql's own commands and session settings, so that any client and version can run it. */
function plainStatements(dump: string): string {
  return dump
    .replace(/^(--|\\(un)?restrict |SET |SELECT pg_catalog\.set_config).*\n/gm, "")
    .replace(/;\n\n+/g, ";\n")
    .trimStart();
}

const [cluster, stripe] = await Promise.all([startCluster(), startStandIn()]);
try {
  const url = await createDatabase(cluster.url);
  const farebox = await startFarebox({ catalog: CATALOG, env: { DATABASE_URL: url, ...stripe.env } });
  try {
    stripe.sendEventsTo(`${farebox.url}/api/stripe/webhook`);
    const open = await writeHistory(farebox, stripe);
    await farebox.verify();
    const fixture: Fixture = { open, answers: await recordAnswers(farebox), rowCounts: await countRows(url) };
    const options = ["--no-owner", "--no-privileges", "--rows-per-insert=100", url];
    const dump = execFileSync(join(cluster.programs, "pg_dump"), options, { encoding: "utf8" });
    const file = join(FIXTURES, JSON.parse(readFileSync(join(root, "package.json"), "utf8")).version);
    mkdirSync(FIXTURES, { recursive: true });
    writeFileSync(`${file}.sql`, plainStatements(dump));
    writeFileSync(`${file}.json`, `${JSON.stringify(fixture)}\n`);
    console.log(`Wrote ${file}.sql and ${file}.json`);
  } finally {
    await farebox.stop();
  }
} finally {
  await Promise.all([stripe.close(), cluster.remove()]);
}
