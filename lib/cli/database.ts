import { createWriteStream, existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { changeSecret } from "@/lib/installation/secret";
import { exportDatabase } from "@/lib/kit/database/export";
import { migrate } from "@/lib/kit/database/migrate";
import type { Environment } from "@/lib/kit/environment";
import { messageOf } from "@/lib/kit/errors";
import { formatCount } from "@/lib/kit/format";
import { type Kit, openKit } from "@/lib/kit/kit";
import { findStoredSecret, readSettings } from "@/lib/kit/settings";
import { EXIT, Failure } from "./failure";
import { readSome } from "./settings";

export async function changeSecretCommand(
  environment: Environment,
  { oldIsLost }: { oldIsLost?: boolean },
): Promise<void> {
  const settings = readSettings(environment);
  const generated = environment.FAREBOX_SECRET ? findStoredSecret(settings.dataDir) : null;
  const old = oldIsLost ? null : (environment.FAREBOX_OLD_SECRET?.trim() ?? generated);
  if (old === null && !oldIsLost) {
    throw new Failure(
      `Put the new secret in FAREBOX_SECRET and the old one in FAREBOX_OLD_SECRET; ${join(settings.dataDir, "secret")} does not have it. If it is gone for good, add --old-is-lost.`,
    );
  }
  const kit = await openKit(settings);
  try {
    if (await isServed(kit)) {
      throw new Failure("A Farebox is running on this database, and would go on using the old secret. Stop it first.");
    }
    await migrate(kit.db.pool, settings.root, settings.databaseSchema);
    const change = await changeSecret(kit, old);
    if (!change) return console.log("The database has this secret already.");
    console.log(
      `The secret is changed: ${formatCount(change.resealed, "stored value")} moved. Everyone is signed out.`,
    );
    if (change.lost > 0) {
      console.log(
        `${formatCount(change.lost, "value")} could not be read. Queued mail is dropped; roll each webhook's secret.`,
      );
    }
    if (!environment.FAREBOX_UPSTREAM_SECRET && settings.gateway) {
      console.log("The X-Farebox-Secret header changes too, since FAREBOX_UPSTREAM_SECRET is not set.");
    }
  } finally {
    await kit.close();
  }
}

/** A running Farebox asks the database for jobs every second. The embedded database has a lock of its own. */
function isServed({ db, prisma }: Kit): Promise<boolean> {
  // A pooler may have lent any session to this command, so it keeps one and watches what the others do meanwhile.
  const [watchSeconds, earlierSeconds] = db.pooled ? [3, 0] : [0, 5];
  return prisma.$transaction(async (tx) => {
    await tx.$executeRaw`SELECT pg_sleep(${watchSeconds})`;
    const rows = await tx.$queryRaw<unknown[]>`SELECT pid FROM pg_stat_activity
      WHERE datname = current_database() AND application_name = 'farebox' AND pid <> pg_backend_pid()
        AND state_change > now() - make_interval(secs => ${earlierSeconds})`;
    return rows.length > 0;
  });
}

export async function migrateDatabase(environment: Environment): Promise<void> {
  const kit = await openKit(readSettings(environment));
  try {
    const applied = await migrate(kit.db.pool, kit.settings.root, kit.settings.databaseSchema);
    for (const name of applied) console.log(`Applied ${name}`);
    console.log("The database is up to date.");
  } finally {
    await kit.close();
  }
}

/** DATABASE_URL is left aside, since it may name the new server already. */
export async function exportEmbedded(environment: Environment, file: string | undefined): Promise<void> {
  const dataDir = readSome(environment, "FAREBOX_DATA_DIR").FAREBOX_DATA_DIR;
  if (!existsSync(join(dataDir, "database"))) {
    const message = `There is no embedded database in ${dataDir}. Set FAREBOX_DATA_DIR, or use pg_dump for a PostgreSQL server.`;
    throw new Failure(message, EXIT.unreachable);
  }
  const { FAREBOX_SECRET } = environment;
  const kit = await openKit(readSettings({ FAREBOX_DATA_DIR: dataDir, FAREBOX_SECRET, FAREBOX_LOG_LEVEL: "silent" }));
  try {
    const sql = exportDatabase(kit.db.pool, kit.settings.root);
    await (file ? writeWhole(file, sql) : pipeline(sql, process.stdout, { end: false }));
  } catch (error) {
    throw new Failure(`The export failed: ${messageOf(error)}`);
  } finally {
    await kit.close();
  }
  console.error(`Load it into an empty database: psql --set ON_ERROR_STOP=1 --file ${file ?? "FILE"} "$DATABASE_URL"`);
  if (!FAREBOX_SECRET) console.error(`Then set FAREBOX_SECRET to the text in ${join(dataDir, "secret")}.`);
}

/** An export that fails must not replace an earlier one, or pass for a backup. */
async function writeWhole(file: string, sql: AsyncIterable<string>): Promise<void> {
  const partial = `${file}.partial`;
  try {
    await pipeline(sql, createWriteStream(partial, { mode: 0o600, flush: true }));
    renameSync(partial, file);
  } finally {
    rmSync(partial, { force: true });
  }
}
