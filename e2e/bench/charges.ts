import { join } from "node:path";
import pMap from "p-map";
import { startDaemon } from "../support/daemon";
import { freePort } from "../support/ports";
import { querySql } from "../support/postgres";
import type { FareboxProcess } from "../support/spawn-farebox";
import { type BenchCustomer, batchRequest, chargeRequest, head, makeCustomer, PRICE } from "./customers";
import type { Load } from "./load-generator";
import { MEMORY_AIM_MB, residentMb } from "./memory";
import type { Rig } from "./rig";
import { CONNECTIONS, type Contender, type Result, race, type Score } from "./rounds";

const POOL_SIZES = ["1", "4", "16", "64"];
const DISK_AIM_BYTES = 500;
const ACCOUNTS = 1000;
const BATCH = { items: 100, connections: 12 };

interface OtherBuild extends Pick<Contender, "ledger"> {
  farebox: FareboxProcess;
  keys: { key: string }[];
}

function p99(ours: Score, theirs: Score): string {
  return `p99 ${ours.p99Ms.toFixed(1)} ms against ${theirs.p99Ms.toFixed(1)} ms`;
}

function rate(measure: string, ours: Score, theirs: Score, atLeast?: number): Result {
  const ratios = ours.rounds.map(({ perSecond }, round) => perSecond / (theirs.rounds[round]?.perSecond ?? Number.NaN));
  const range = `rounds ${Math.min(...ratios).toFixed(2)}× to ${Math.max(...ratios).toFixed(2)}×`;
  const figures = { ours: ours.perSecond, against: theirs.perSecond, unit: "a second" };
  return { measure, ...figures, target: atLeast ? { atLeast } : undefined, note: `${range}; ${p99(ours, theirs)}` };
}

/** The time that Farebox and PostgreSQL each spend on one call or item. The ratio says which needs more cores. */
function processor(what: string, { rounds }: Score): Result {
  const median = (who: "farebox" | "postgres"): number =>
    rounds.map((round) => round.processor?.[who] ?? Number.NaN).sort((a, b) => a - b)[rounds.length >> 1] as number;
  const measure = `Processor time for ${what}: Farebox's, against PostgreSQL's`;
  return { measure, ours: median("farebox"), against: median("postgres"), unit: "µs" };
}

function makeCustomers(rig: Rig, url: string): Promise<BenchCustomer[]> {
  return rig.withRuntime(url, async (runtime) => {
    const made = [];
    for (let n = 0; n <= ACCOUNTS; n++) made.push(await makeCustomer(runtime, `Customer ${n}`));
    return made;
  });
}

/** Gives the port of the counter, on a Redis of its own that has the same disk as PostgreSQL. */
async function counterOnRedis(rig: Rig): Promise<number> {
  const port = await freePort();
  const settings = `bind 127.0.0.1\nport ${port}\nappendonly yes\nappendfsync always\nsave ""\n`;
  rig.atEnd(await startDaemon("redis-server", ["./redis.conf"], { "redis.conf": settings }, port));
  return rig.server("redis", String(port));
}

/** The build that `--against` names, on a database of its own. Its schema may differ, so it makes its own customers. */
async function otherBuild(rig: Rig, customers: number, env: Record<string, string> = {}): Promise<OtherBuild | null> {
  if (!rig.options.against) return null;
  const url = await rig.database();
  // This checkout's catalog may have fields that the other build does not know.
  const catalog = join(rig.options.against, "e2e/bench/catalog.yaml");
  const farebox = await rig.farebox(url, { ...env, FAREBOX_CATALOG: catalog }, rig.options.against);
  const keys = await pMap(Array(customers).keys(), () => farebox.customer("monthly", { overrides: {} }), {
    concurrency: 4,
  });
  return { farebox, keys, ledger: { url, credits: PRICE } };
}

/** The other build's place in a race, where there is one. */
function alongside(other: Contender | null): { other: Contender } {
  return (other ? { other } : {}) as { other: Contender };
}

function againstOther(what: string, { ours, other }: { ours: Score; other?: Score }): Result[] {
  if (!other) return [];
  return [rate(`${what}, against the other build`, ours, other, 1), processor(`that, in the other build`, other)];
}

export async function measureCharges(rig: Rig): Promise<Result[]> {
  const [url, baselineUrl] = [await rig.database(), await rig.database()];
  const requests = (await makeCustomers(rig, url)).map(chargeRequest);
  // Opening it once gives the transaction baseline the same tables.
  await rig.withRuntime(baselineUrl, async () => undefined);
  const [counters, transactions]: [number[], number[]] = [[], []];
  for (const size of POOL_SIZES) counters.push(await rig.server("counter", baselineUrl, size));
  for (const size of POOL_SIZES) transactions.push(await rig.server("transaction", baselineUrl, size));
  const farebox = await rig.farebox(url);
  const ours = { ports: [Number(farebox.env.PORT)], ledger: { url, credits: PRICE }, pid: farebox.pid };
  const peer = { ports: [await counterOnRedis(rig)] };
  const build = await otherBuild(rig, ACCOUNTS + 1);
  const other = (from: number, to?: number): { other: Contender } =>
    alongside(
      build && {
        ...{ ports: [Number(build.farebox.env.PORT)], ledger: build.ledger, pid: build.farebox.pid },
        ...{ connections: CONNECTIONS, requests: build.keys.slice(from, to).map(chargeRequest) },
      },
    );
  const [{ bytes: emptyBytes } = {}] = await querySql(url, "SELECT pg_database_size(current_database()) AS bytes");

  const busy = { connections: CONNECTIONS, requests: requests.slice(0, 1) };
  const spread = { connections: CONNECTIONS, requests: requests.slice(1) };
  const lone = { ...busy, connections: 1 };
  const one = await race(rig, {
    ours: { ...busy, ...ours },
    counter: await withBestPool(rig, busy, counters),
    transaction: await withBestPool(rig, busy, transactions),
    redis: { ...busy, ...peer },
    ...other(0, 1),
  });
  const many = await race(rig, {
    ours: { ...spread, ...ours },
    counter: await withBestPool(rig, spread, counters),
    redis: { ...spread, ...peer },
    ...other(1),
  });
  const single = await race(rig, { ours: { ...lone, ...ours }, counter: await withBestPool(rig, lone, counters) });
  const memory = { ours: residentMb(farebox.pid), against: MEMORY_AIM_MB, unit: "MB", target: { atMost: 1 } };
  await farebox.verify();

  return [
    rate("Charges, one busy account, against the counter", one.ours, one.counter, 4),
    rate("Charges, 1,000 accounts, against the counter", many.ours, many.counter, 1),
    rate("Charges, one busy account, against a Prisma transaction each", one.ours, one.transaction, 20),
    rate("Charges, one busy account, against the counter on Redis", one.ours, one.redis),
    rate("Charges, 1,000 accounts, against the counter on Redis", many.ours, many.redis),
    processor("a charge on one busy account", one.ours),
    ...againstOther("Charges, one busy account", one),
    processor("a charge on 1,000 accounts", many.ours),
    ...againstOther("Charges, 1,000 accounts", many),
    {
      measure: "Median time of a charge, one connection, against the counter",
      ...{ ours: single.ours.medianMs, against: single.counter.medianMs, unit: "ms" },
      ...{ target: { atMost: 3 }, note: p99(single.ours, single.counter) },
    },
    { measure: "Resident memory after those charges, against the aim", ...memory },
    await measureDisk(url, emptyBytes),
  ];
}

/** The counter gets single charges, since it has no batches. */
export async function measureBatches(rig: Rig): Promise<Result[]> {
  const [url, baselineUrl] = [await rig.database(), await rig.database()];
  const customers = await makeCustomers(rig, url);
  const counters: number[] = [];
  for (const size of POOL_SIZES) counters.push(await rig.server("counter", baselineUrl, size));
  const farebox = await rig.farebox(url);
  const ours = { ...BATCH, ports: [Number(farebox.env.PORT)], ledger: { url, credits: PRICE }, pid: farebox.pid };
  const results: Result[] = [];
  for (const [what, payers, aim] of [
    ["one busy account", customers.slice(0, 1), 10],
    ["1,000 accounts", customers.slice(1), 2.5],
  ] as const) {
    const anyPayer = (): BenchCustomer => payers[Math.floor(Math.random() * payers.length)] as BenchCustomer;
    const requests = Array.from({ length: 200 }, () => batchRequest(Array.from({ length: BATCH.items }, anyPayer)));
    const singles = { connections: CONNECTIONS, requests: payers.map(chargeRequest) };
    const scores = await race(rig, {
      ours: { ...ours, requests },
      counter: await withBestPool(rig, singles, counters),
    });
    results.push(
      rate(`Charges in batches of ${BATCH.items}, ${what}, against the counter`, scores.ours, scores.counter, aim),
    );
    results.push(processor(`a charge in a batch, ${what}`, scores.ours));
  }
  await farebox.verify();
  return results;
}

/** A baseline runs with whichever pool suits it best under this load. Each is warm before it is timed. */
async function withBestPool(rig: Rig, load: Omit<Load, "ports">, ports: number[]): Promise<Load> {
  let best = { port: 0, perSecond: 0 };
  for (const port of [...ports, ...ports]) {
    const { perSecond } = await rig.load({ ...load, ports: [port], seconds: 1 });
    if (perSecond > best.perSecond) best = { port, perSecond };
  }
  return { ...load, ports: [best.port] };
}

/** How much the whole database has grown, indexes included. */
async function measureDisk(url: string, emptyBytes: unknown): Promise<Result> {
  const [row] = await querySql(
    url,
    `SELECT (pg_database_size(current_database()) - $1::bigint) / count(*) AS total, count(*) AS charges,
       pg_total_relation_size('idempotency_keys') / count(*) AS passing FROM entries`,
    [emptyBytes],
  );
  return {
    measure: "On disk for each charge, against the aim",
    ...{ ours: Number(row?.total), against: DISK_AIM_BYTES, unit: "bytes", target: { atMost: 1 } },
    note: `over ${row?.charges} charges; ${row?.passing} bytes are the idempotency key, which is pruned`,
  };
}

export async function measureGateway(rig: Rig): Promise<Result[]> {
  const url = await rig.database();
  const { key } = await rig.withRuntime(url, (runtime) => makeCustomer(runtime, "Customer"));
  const upstream = `http://127.0.0.1:${await rig.server("upstream")}`;
  const farebox = await rig.farebox(url, { FAREBOX_UPSTREAM_URL: upstream });
  const build = await otherBuild(rig, 1, { FAREBOX_UPSTREAM_URL: upstream });
  const calls = (secret = ""): Omit<Load, "ports"> => ({
    connections: CONNECTIONS,
    requests: [head("GET", "/v1/valuation?num_comps=5", [`X-API-Key: ${secret}`])],
  });
  const metered = ({ env, pid }: FareboxProcess): Pick<Contender, "ports" | "pid" | "expect"> => ({
    ports: [Number(env.FAREBOX_GATEWAY_PORT)],
    pid,
    expect: `"metadata":{"credits":{"charged":${PRICE},`,
  });
  const scores = await race(rig, {
    ours: { ...calls(key), ...metered(farebox), ledger: { url, credits: PRICE } },
    proxy: { ...calls(key), ports: [await rig.server("proxy", upstream)] },
    ...alongside(build && { ...calls(build.keys[0]?.key), ...metered(build.farebox), ledger: build.ledger }),
  });
  await farebox.verify();
  return [
    rate("Gateway calls, against a bare proxy", scores.ours, scores.proxy, 0.4),
    processor("a gateway call", scores.ours),
    ...againstOther("Gateway calls", scores),
  ];
}

export async function measureProcesses(rig: Rig): Promise<Result[]> {
  const url = await rig.database();
  const customer = await rig.withRuntime(url, (runtime) => makeCustomer(runtime, "Customer"));
  const [first, second] = [await rig.farebox(url), await rig.farebox(url)];
  const ports = [Number(first.env.PORT), Number(second.env.PORT)];
  const load = { connections: CONNECTIONS, requests: [chargeRequest(customer)], ledger: { url, credits: PRICE } };
  const { two, one } = await race(rig, { two: { ...load, ports }, one: { ...load, ports: ports.slice(0, 1) } });
  await first.verify();
  const shares = two.rounds.map(({ byPort, acknowledged }) => (100 * Math.min(...byPort)) / acknowledged);
  return [
    rate("Two processes on one busy account, against one", two, one, 0.6),
    {
      measure: "The slower process's share in its worst round, against an even one",
      ...{ ours: Math.min(...shares), against: 50, unit: "%", target: { atLeast: 0.5 } },
    },
  ];
}
