import { createWriteStream, existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Environment } from "@/lib/kit/environment";
import { messageOf } from "@/lib/kit/errors";
import { exportDatabase } from "@/lib/kit/export-database";
import { openKit } from "@/lib/kit/kit";
import { readSettings } from "@/lib/kit/settings";
import { EXIT, Failure } from "./failure";
import { readSome } from "./settings";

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
