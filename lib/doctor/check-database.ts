import { hasOwnSecret } from "@/lib/installation/secret";
import type { Database } from "@/lib/kit/database";
import { isOnThisMachine } from "@/lib/kit/database/address";
import { readSchemaState } from "@/lib/kit/database/migrate";
import { findOldTransaction } from "@/lib/kit/database/old-transaction";
import { formatCount } from "@/lib/kit/format";
import type { Kit } from "@/lib/kit/kit";
import { queryBriefly } from "@/lib/kit/sql";
import { elapsedMs } from "@/lib/kit/time";
import { type Finding, ok, problem, warning } from "./finding";

const ROUND_TRIPS = 9;
/** A database in another zone of the same region is nearer than this. */
const FAR_MS = 5;

const SERVER = `SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
  current_setting('fsync')::bool AS fsync, current_setting('full_page_writes')::bool AS "fullPages",
  current_setting('synchronous_commit') AS commit, current_setting('synchronous_standby_names') <> '' AS "hasStandby",
  (SELECT count(*)::int FROM pg_stat_replication) AS replicas, current_setting('transaction_read_only')::bool AS "readOnly"`;

interface Server {
  version: string;
  fsync: boolean;
  fullPages: boolean;
  commit: string;
  hasStandby: boolean;
  replicas: number;
  readOnly: boolean;
}

export async function* checkDatabase(kit: Kit): AsyncGenerator<Finding> {
  const { db, settings, clock } = kit;
  const server = (await queryBriefly<Server>(db.pool, SERVER)).rows[0] as Server;
  yield ok(`The version is PostgreSQL ${server.version}.`);
  yield ok(
    db.pooled
      ? "The connection goes through a pooler. That needs no setting, though a direct address charges faster."
      : "The connection is direct, with no pooler.",
  );
  yield judgeTls(db);
  yield await judgeDistance(db);
  yield* judgeDurability(server);
  const old = await findOldTransaction(db.pool);
  if (old) yield warning(old.message);
  await clock.compareWithDatabase(db.pool);
  if (clock.problem) yield problem(clock.problem);
  if (server.readOnly) yield problem("The database is read-only. Point DATABASE_URL at the primary server.");

  const { pending, later } = await readSchemaState(db.pool, settings.root, settings.databaseSchema);
  if (pending.length > 0) {
    yield warning(`It lacks ${formatCount(pending.length, "migration")}. Run \`farebox migrate\`, or start Farebox.`);
    return;
  }
  yield later.length > 0
    ? warning("A later release has migrated it. This release serves on, but finish the upgrade.")
    : ok(`The tables in the schema ${settings.databaseSchema} are up to date.`);
  if (!server.readOnly && !(await hasOwnSecret(kit))) {
    yield problem("FAREBOX_SECRET is not the database's. Put the earlier one back, or run `farebox secret change`.");
  }
}

function judgeTls({ tls, pool }: Database): Finding {
  if (tls === "verified") return ok("TLS is on, and the server's certificate is verified.");
  const cure =
    "Unless the network is private, add sslmode=verify-full to DATABASE_URL, with your provider's root certificate.";
  if (tls === "unverified") return warning(`TLS is on, but the server's certificate is not verified. ${cure}`);
  return isOnThisMachine(pool.options)
    ? ok("It is on this machine, so it needs no TLS.")
    : warning(`TLS is off. ${cure}`);
}

async function judgeDistance({ pool }: Database): Promise<Finding> {
  const times: number[] = [];
  while (times.length < ROUND_TRIPS) {
    const startedAt = elapsedMs();
    await queryBriefly(pool, "SELECT 1");
    times.push(elapsedMs() - startedAt);
  }
  // A busy machine only ever adds time, so the quickest trip is the nearest to the distance.
  const ms = Math.min(...times);
  const found = `The distance is ${ms.toFixed(1)} ms for a round trip.`;
  return ms < FAR_MS
    ? ok(found)
    : warning(`${found} A gateway call waits for two, so run Farebox in the database's region.`);
}

function* judgeDurability({ fsync, fullPages, commit, hasStandby, replicas }: Server): Generator<Finding> {
  yield fsync
    ? ok("Commits are durable: fsync is on, and Farebox waits for it.")
    : problem("Commits are not durable: fsync is off, so a power cut can lose charges. Set fsync = on.");
  if (!fullPages) {
    yield warning("full_page_writes is off. Turn it on, unless your storage never writes half a page.");
  }
  if (hasStandby && replicas === 0) {
    yield problem(
      "Commits wait for a synchronous replica, and none is connected. Start it, or clear synchronous_standby_names.",
    );
  } else if (hasStandby && commit !== "local") {
    yield ok("Commits wait for a synchronous replica, so a failover to it loses no charge.");
  } else if (replicas > 0) {
    yield warning(
      "Commits wait for no replica, so a failover can lose the last charges. Name one in synchronous_standby_names, and set synchronous_commit = on.",
    );
  }
}
