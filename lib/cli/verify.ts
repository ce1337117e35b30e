import { existsSync } from "node:fs";
import { join } from "node:path";
import { checkBooks } from "@/lib/installation/check-books";
import type { Environment } from "@/lib/kit/environment";
import { formatCount } from "@/lib/kit/format";
import { openKit } from "@/lib/kit/kit";
import { readSettings } from "@/lib/kit/settings";
import type { LedgerReport } from "@/lib/ledger/verify";
import { assembleRuntime } from "@/lib/server/open-runtime";
import { EXIT, Failure } from "./failure";
import { Remote, Unanswered } from "./remote";
import { readSome } from "./settings";

/** PostgreSQL's codes for a table and a column that do not exist. */
const NOT_MIGRATED = ["42P01", "42703"];

export async function verify(environment: Environment): Promise<void> {
  const [{ ok, accounts, problems }, place] = await checkLedger(environment);
  for (const { account, check, message, mend } of problems) {
    console.log(`${account || "All accounts"} (${check}): ${message}${mend ? ` ${mend}` : ""}`);
  }
  if (!ok) throw new Failure(`The ledger ${place} does not add up: ${formatCount(problems.length, "problem")} listed.`);
  console.log(`The ledger ${place} adds up: ${formatCount(accounts, "account")} checked.`);
}

/** An embedded database that is being served cannot be opened, so its server is asked. */
async function checkLedger(environment: Environment): Promise<[LedgerReport, place: string]> {
  if (environment.DATABASE_URL) return [await checkDirectly(environment), "at DATABASE_URL"];
  const dataDir = readSome(environment, "FAREBOX_DATA_DIR").FAREBOX_DATA_DIR;
  const exists = existsSync(join(dataDir, "database"));
  if (environment.FAREBOX_SERVICE_KEY && (!exists || existsSync(join(dataDir, "lock")))) {
    const remote = new Remote(environment);
    try {
      return [await remote.call<LedgerReport>("GET", "/verify"), `at ${remote.url}`];
    } catch (error) {
      // A server that was killed leaves its lock behind.
      if (!exists || !(error instanceof Unanswered)) throw error;
    }
  }
  if (exists) return [await checkDirectly(environment), `in ${dataDir}`];
  const message = `There is no database in ${dataDir}. Set DATABASE_URL, or FAREBOX_URL and FAREBOX_SERVICE_KEY.`;
  throw new Failure(message, EXIT.unreachable);
}

/** It only reads, so it suits a replica or a restored backup. */
async function checkDirectly(environment: Environment): Promise<LedgerReport> {
  const kit = await openKit(readSettings(environment)).catch((error: Error) => {
    throw new Failure(error.message, EXIT.unreachable);
  });
  try {
    const runtime = assembleRuntime(kit);
    await runtime.catalogs.catchUp();
    return await checkBooks(runtime);
  } catch (error) {
    if (!NOT_MIGRATED.includes((error as { code?: string }).code ?? "")) throw error;
    const problem = "This database has no ledger, or that of an earlier release.";
    throw new Failure(`${problem} Check DATABASE_URL, or run \`farebox migrate\`.`, EXIT.unreachable);
  } finally {
    await kit.close();
  }
}
