import { once } from "node:events";
import { type ClientRequest, get, type IncomingMessage } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { head, makeCustomer } from "./customers";
import { residentMb } from "./memory";
import type { Rig } from "./rig";
import { CONNECTIONS, type Result, race } from "./rounds";

/** Of a stream from servers/upstream.ts. Each costs a credit. */
const EVENTS = 500;
const OPEN_STREAMS = 1000;
const OPEN_MS = 10_000;
const OPEN_AIM_MB = 150;

export async function measureStreams(rig: Rig): Promise<Result[]> {
  const url = await rig.database();
  const { key } = await rig.withRuntime(url, (runtime) => makeCustomer(runtime, "Customer"));
  const upstream = `http://127.0.0.1:${await rig.server("upstream")}`;
  const farebox = await rig.farebox(url, { FAREBOX_UPSTREAM_URL: upstream });
  const requests = [head("GET", `/v1/stream?events=${EVENTS}`, [`X-API-Key: ${key}`])];
  const load = { connections: CONNECTIONS, requests, expect: "[DONE]", endsOnly: true };
  const ports = [Number(farebox.env.FAREBOX_GATEWAY_PORT)];

  // Memory comes first, since a heap that the race has grown would have room for the streams already.
  await rig.load({ ...load, ports, connections: 1, calls: 5 });
  const addedMb = await addedByOpenStreams(farebox.pid, `${farebox.gatewayUrl}/v1/stream?slow`, key);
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
      ...{ ours: addedMb, against: OPEN_AIM_MB, unit: "MB", target: { atMost: 1 } },
    },
  ];
}

/** The peak of resident memory while the streams are open, less what the process had before. */
async function addedByOpenStreams(pid: number, url: string, key: string): Promise<number> {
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
    let peak = 0;
    for (let waited = 0; waited < OPEN_MS; waited += 50) peak = Math.max(peak, await sleep(50, residentMb(pid)));
    if (answers.some(({ destroyed }) => destroyed)) throw new Error("A stream ended early");
    return peak - before;
  } finally {
    for (const request of requests) request.destroy();
    // Their charges must be written before the race counts entries.
    await sleep(3000);
  }
}
