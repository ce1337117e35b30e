import { expect, it, onTestFinished } from "vitest";
import { expectChargesToMatch } from "../faults/support/audit";
import { CATALOG } from "../faults/support/catalog";
import { Load } from "../faults/support/load";
import { eventually } from "../support/eventually";
import { startPooler } from "../support/pgbouncer";
import { querySql, startCluster } from "../support/postgres";
import { startFarebox } from "../support/start-farebox";
import { startRelay } from "./support/relay";

it("loses no acknowledged charge when a synchronous replica is promoted under load", async () => {
  // The server's own default would acknowledge a commit that the replica has not seen.
  const primary = await startCluster({ settings: ["synchronous_commit = off", "synchronous_standby_names = '*'"] });
  onTestFinished(primary.remove);
  const [replication, address] = [await startRelay(primary.port), await startRelay(primary.port)];
  onTestFinished(async () => void (await Promise.all([replication.close(), address.close()])));
  const at = ({ port }) => Object.assign(new URL(primary.url), { port }).href;
  const replica = await startCluster({ replicaOf: at(replication), settings: ["synchronous_standby_names = ''"] });
  onTestFinished(replica.remove);
  const pooler = await startPooler(at(address));
  onTestFinished(pooler.stop);

  const servers = [];
  for (const DATABASE_URL of [at(address), pooler.through(primary.url)]) {
    servers.push(await startFarebox({ catalog: CATALOG, env: { DATABASE_URL, FAREBOX_LOG_LEVEL: "silent" } }));
    onTestFinished(servers.at(-1).stop);
  }
  const loads = [];
  for (const server of servers) loads.push(new Load([server], [await server.customer("large")]));
  try {
    for (const load of loads) await load.progress();
    // The replica is cut off first, so the primary dies with commits of both processes that only it has.
    replication.moveTo(null);
    const waiting = `SELECT DISTINCT query = 'COMMIT' FROM pg_stat_activity WHERE wait_event = 'SyncRep'`;
    await eventually(async () => (await querySql(primary.url, waiting)).length === 2);
    await primary.crash();
    await querySql(replica.url, "SELECT pg_promote()");
    address.moveTo(replica.port);
    for (const load of loads) await load.progress();
  } finally {
    await Promise.all(loads.map((load) => load.stop()));
  }
  expect(await querySql(replica.url, "SELECT pg_is_in_recovery() AS follows")).toEqual([{ follows: false }]);
  for (const { calls } of loads)
    await expectChargesToMatch(calls, servers[0], (text, values) => querySql(replica.url, text, values));
});
