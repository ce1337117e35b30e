import { once } from "node:events";
import { readFileSync } from "node:fs";
import { get, type IncomingMessage, type OutgoingHttpHeaders } from "node:http";
import { chargeRequest, head, makeCustomer, PRICE } from "./customers";
import type { Rig } from "./rig";
import { CONNECTIONS, type Result, runChecked } from "./rounds";

export const MEMORY_AIM_MB = 400;
const ORDINARY_CALLS = 20_000;

/** `cookie` is a session on an account with a million entries. Each figure is the peak of resident memory. */
export async function measureMemory(rig: Rig, url: string, cookie: string): Promise<Result[]> {
  const customer = await rig.withRuntime(url, (runtime) => makeCustomer(runtime, "Ordinary"));
  const farebox = await rig.farebox(url, { FAREBOX_UPSTREAM_URL: `http://127.0.0.1:${await rig.server("upstream")}` });
  const [port, gatewayPort] = [Number(farebox.env.PORT), Number(farebox.env.FAREBOX_GATEWAY_PORT)];
  const ordinaryLoad = async (): Promise<void> => {
    const load = { connections: CONNECTIONS, calls: ORDINARY_CALLS, ledger: { url, credits: PRICE } };
    const page = head("GET", "/dashboard/usage", [`Cookie: ${cookie}`]);
    await rig.load({ ports: [port], connections: 2, calls: 20, requests: [page] });
    await runChecked(rig, { ...load, ports: [port], requests: [chargeRequest(customer)] });
    const call = head("GET", "/v1/valuation", [`X-API-Key: ${customer.key}`]);
    await runChecked(rig, { ...load, ports: [gatewayPort], requests: [call] });
  };

  const ordinary = await peakWhile(farebox.pid, ordinaryLoad);
  for (let time = 2; time < 10; time++) await ordinaryLoad();
  const tenfold = await peakWhile(farebox.pid, ordinaryLoad);
  const exporting = await peakWhile(farebox.pid, async () => {
    const { lines } = await download(`${farebox.url}/dashboard/requests/export`, { cookie });
    if (lines < 1_000_000) throw new Error(`The export had only ${lines} lines`);
  });
  const proxying = await peakWhile(farebox.pid, async () => {
    const { bytes } = await download(`${farebox.gatewayUrl}/v1/download`, { "x-api-key": customer.key });
    if (bytes !== 2 ** 30) throw new Error(`The download had ${bytes} bytes`);
  });
  const peaks = {
    "after ten times the calls": tenfold,
    "exporting a million rows": exporting,
    "proxying 1 GiB": proxying,
  };
  return Object.entries(peaks).map(([when, ours]) => ({
    measure: `Memory ${when}, against ordinary load`,
    ...{ ours, against: ordinary, unit: "MB", target: { atMost: 1.3 } },
  }));
}

export function residentMb(pid: number): number {
  const kibibytes = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]);
  return (kibibytes * 1024) / 1e6;
}

export async function peakWhile(pid: number, work: () => Promise<void>): Promise<number> {
  let peak = 0;
  const sample = (): void => {
    peak = Math.max(peak, residentMb(pid));
  };
  const sampling = setInterval(sample, 50);
  await work().finally(() => clearInterval(sampling));
  sample();
  return peak;
}

export async function download(url: string, headers: OutgoingHttpHeaders): Promise<{ bytes: number; lines: number }> {
  const [response] = (await once(get(url, { headers }), "response")) as [IncomingMessage];
  let [bytes, lines] = [0, 0];
  for await (const chunk of response as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  }
  return { bytes, lines };
}
