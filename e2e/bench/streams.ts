import { once } from "node:events";
import { type ClientRequest, get, type IncomingMessage } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { eventually } from "../support/eventually";
import type { FareboxProcess } from "../support/spawn-farebox";
import { head, makeCustomer } from "./customers";
import { residentMb } from "./memory";
import type { Rig } from "./rig";
import { CONNECTIONS, type Result, race } from "./rounds";

/** Of a stream from servers/upstream.ts. Each costs a credit. */
const EVENTS = 500;
const OPEN_STREAMS = 1000;
const OPEN_MS = 10_000;
const OPEN_AIM_MB = 150;
/** Is loaded into Farebox. On a signal it collects its garbage, and prints how many bytes are still in use. */
const COLLECTOR = `process.on("SIGUSR2", () => {
  gc();
  gc();
  const { heapUsed, external } = process.memoryUsage();
  console.log("bytes in use: " + (heapUsed + external));
});`;
const NODE_OPTIONS = `--expose-gc --import=data:text/javascript,${encodeURIComponent(COLLECTOR)}`;

export async function measureStreams(rig: Rig): Promise<Result[]> {
  const url = await rig.database();
  const { key } = await rig.withRuntime(url, (runtime) => makeCustomer(runtime, "Customer"));
  const upstream = `http://127.0.0.1:${await rig.server("upstream")}`;
  const farebox = await rig.farebox(url, { FAREBOX_UPSTREAM_URL: upstream, NODE_OPTIONS });
  const requests = [head("GET", `/v1/stream?events=${EVENTS}`, [`X-API-Key: ${key}`])];
  const load = { connections: CONNECTIONS, requests, expect: "[DONE]", endsOnly: true };
  const ports = [Number(farebox.env.FAREBOX_GATEWAY_PORT)];

  // Memory comes first, since a heap that the race has grown would have room for the streams already.
  await rig.load({ ...load, ports, connections: 1, calls: 5 });
  const added = await addedByOpenStreams(farebox, key);
  const { ours, proxy } = await race(rig, {
    ours: { ...load, ports, ledger: { url, credits: EVENTS } },
    proxy: { ...load, ports: [await rig.server("proxy", upstream)] },
  });
  await farebox.verify();
  const ratios = ours.rounds.map(({ perSecond }, round) => perSecond / (proxy.rounds[round]?.perSecond ?? Number.NaN));
  return [
    {
      measure: "Events of priced streams, against a bare proxy",
      ...{ ours: ours.perSecond * EVENTS, against: proxy.perSecond * EVENTS, unit: "a second" },
      target: { atLeast: 0.7 },
      note: `rounds ${Math.min(...ratios).toFixed(2)}× to ${Math.max(...ratios).toFixed(2)}×`,
    },
    {
      measure: "Memory that 1,000 open streams add, against the aim",
      ...{ ours: Math.max(added.resident, added.inUse), against: OPEN_AIM_MB, unit: "MB", target: { atMost: 1 } },
      note: `${added.resident.toFixed(1)} MB resident, ${added.inUse.toFixed(1)} MB in use after a collection`,
    },
  ];
}

async function inUseMb(farebox: FareboxProcess): Promise<number> {
  const start = farebox.log.length;
  const printed = (): string | undefined => /bytes in use: (\d+)\n/.exec(farebox.log.slice(start))?.[1];
  process.kill(farebox.pid, "SIGUSR2");
  await eventually(() => printed() !== undefined);
  return Number(printed()) / 1e6;
}

/**
 * What open streams add, in megabytes. The garbage of the start is collected first, or the streams would take its place
 * unseen. Resident memory can still have room to spare, so the memory in use is measured too.
 */
async function addedByOpenStreams(farebox: FareboxProcess, key: string): Promise<{ resident: number; inUse: number }> {
  const { pid } = farebox;
  const url = `${farebox.gatewayUrl}/v1/stream?slow`;
  const inUseBefore = await inUseMb(farebox);
  // The freed pages go back to the system in the background.
  await sleep(2000);
  const before = residentMb(pid);
  const requests: ClientRequest[] = [];
  const answers: IncomingMessage[] = [];
  const open = async (): Promise<void> => {
    const request = get(url, { headers: { "x-api-key": key }, agent: false });
    requests.push(request);
    const [answer] = (await once(request, "response")) as [IncomingMessage];
    if (answer.statusCode !== 200) throw new Error(`A stream was answered ${answer.statusCode}`);
    answers.push(answer.on("error", () => {}).resume());
  };
  try {
    while (requests.length < OPEN_STREAMS) await Promise.all(Array.from({ length: 50 }, open));
    const silent = new Set(answers);
    await sleep(1000);
    for (const answer of answers) answer.once("data", () => silent.delete(answer));
    let peak = 0;
    for (let waited = 0; waited < OPEN_MS; waited += 50) peak = Math.max(peak, await sleep(50, residentMb(pid)));
    const inUse = (await inUseMb(farebox)) - inUseBefore;
    if (answers.some(({ destroyed }) => destroyed)) throw new Error("A stream ended early");
    if (silent.size > 0) throw new Error(`${silent.size} streams had no event while all were open`);
    return { resident: peak - before, inUse };
  } finally {
    for (const request of requests) request.destroy();
    // Their charges must be written before the race counts entries.
    await sleep(3000);
  }
}
