import { join } from "node:path";
import { changeSecret } from "@/lib/installation/secret";
import type { Environment } from "@/lib/kit/environment";
import { formatCount } from "@/lib/kit/format";
import { type Kit, openKit } from "@/lib/kit/kit";
import { migrate } from "@/lib/kit/migrate";
import { findStoredSecret, readSettings } from "@/lib/kit/settings";
import { Failure } from "./failure";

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
async function isServed({ prisma }: Kit): Promise<boolean> {
  const rows = await prisma.$queryRaw<unknown[]>`SELECT pid FROM pg_stat_activity WHERE datname = current_database()
    AND application_name = 'farebox' AND pid <> pg_backend_pid() AND state_change > now() - interval '5 seconds'`;
  return rows.length > 0;
}
