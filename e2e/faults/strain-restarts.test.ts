import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { eventually } from "@/e2e/support/eventually";
import { send } from "@/e2e/support/http";
import { type Cluster, createDatabase, querySql, startCluster } from "@/e2e/support/postgres";
import { KILLS, runs, TIMEOUT } from "@/e2e/support/runs";
import { type FareboxProcess, spawnFarebox } from "@/e2e/support/spawn-farebox";
import { expectChargesToMatch, type Query } from "./support/audit";
import { CATALOG } from "./support/catalog";
import { Load, wasServed } from "./support/load";

let cluster: Cluster;
let servers: FareboxProcess[];
let query: Query;

beforeAll(async () => {
  cluster = await startCluster({ durable: true });
  const url = await createDatabase(cluster.url);
  query = (text, values) => querySql(url, text, values);
  const env = { DATABASE_URL: url, FAREBOX_DRAIN_SECONDS: "2", FAREBOX_LOG_LEVEL: "error" };
  servers = await Promise.all([1, 2].map(() => spawnFarebox({ catalog: CATALOG, env })));
});

afterAll(async () => {
  await Promise.all(servers?.map((server) => server.stop()) ?? []);
  await cluster?.remove();
});

const health = ({ url }: FareboxProcess) => send(url, "GET", "/api/health");

test("behind a balancer that follows health, restarting each process in turn fails no call", async () => {
  const customer = await servers[0].customer("large");
  const inService = new Set(servers);
  const statuses: unknown[] = [];
  let calling = true;
  const keepCalling = async (turn: number): Promise<void> => {
    for (; calling; await sleep(10)) {
      const through = [...inService][turn++ % inService.size].adopt(customer);
      const answer = turn % 4 < 2 ? through.call("GET", "/work") : through.charge(10);
      statuses.push(await answer.then(({ status }) => (status < 300 ? "served" : status), String));
    }
  };
  const callers = [0, 1, 2].map(keepCalling);
  for (const server of servers) {
    const exit = server.kill("SIGTERM");
    await eventually(async () => (await health(server)).status === 503);
    const last = await server.adopt(customer).call("GET", "/work");
    expect([last.status, last.headers.connection]).toEqual([200, "close"]);
    inService.delete(server);
    expect(await exit).toBe(0);
    await server.start();
    inService.add(server);
  }
  calling = false;
  await Promise.all(callers);
  expect(new Set(statuses)).toEqual(new Set(["served"]));
  expect(await customer.usage()).toMatchObject({ credits_used: 10 * (statuses.length + 2), credits_held: 0 });
});

test(`${KILLS} random kills of the processes and the database lose no acknowledged charge`, {
  timeout: TIMEOUT,
}, async () => {
  const { seed } = runs(1);
  const victims = fc.constantFrom([0], [1], [0, 1], ["database"], ["database"], ["database", 0], ["database", 1]);
  const kills = fc.sample(fc.record({ victims, afterMs: fc.nat(300) }), { seed, numRuns: KILLS, unbiased: true });
  // Every ten kills have accounts and an audit of their own, so that a failure names its place.
  for (let first = 0; first < KILLS; first += 10) {
    const load = new Load(servers, [await servers[0].customer("large"), await servers[1].customer("large")]);
    try {
      for (const kill of kills.slice(first, first + 10)) {
        await load.progress(servers, 10);
        await sleep(kill.afterMs);
        const processes = kill.victims.flatMap((victim) => servers[victim] ?? []);
        const ofDatabase = kill.victims.includes("database");
        await Promise.all([ofDatabase && cluster.crash(), ...processes.map((each) => each.kill("SIGKILL"))]);
        if (ofDatabase) await cluster.start();
        await Promise.all(processes.map((each) => each.start()));
      }
      await load.progress(servers, 10);
    } finally {
      await load.stop();
    }
    await expectChargesToMatch(load.calls, servers[0], query).catch((cause) => {
      throw new Error(`With SEED=${seed}, the books were wrong within 10 kills after kill ${first}`, { cause });
    });
    expect([load.calls.some(wasServed), load.calls.every(wasServed)]).toEqual([true, false]);
  }
});
