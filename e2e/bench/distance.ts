import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import type { Answer } from "../support/http";
import type { Rig } from "./rig";
import type { Result } from "./rounds";

const ROUND_TRIP_MS = 2;
const CALLS = 200;

/** Counts the round trips that one call after another waits for, with the database behind a proxy that delays it. */
export async function measureDistance(rig: Rig): Promise<Result[]> {
  const link = await delayingProxy(await rig.database());
  rig.atEnd(link.close);
  const upstream = `http://127.0.0.1:${await rig.server("upstream")}`;
  const farebox = await rig.farebox(link.url, { FAREBOX_UPSTREAM_URL: upstream });
  const customer = await farebox.customer("monthly", { overrides: {} });
  const order = { api_key: customer.key, operation: "valuation", inputs: { num_comps: 5 } };
  const items = (): object[] => Array.from({ length: 100 }, () => ({ id: randomUUID(), ...order }));

  const measure = async (what: string, aim: number, call: () => Promise<Answer>): Promise<Result> => {
    const [trips, times]: [number[], number[]] = [[], []];
    for (let count = 0; count < CALLS; count++) {
      const [tripsBefore, began] = [link.roundTrips, performance.now()];
      const { status, text } = await call();
      if (status >= 300 || text.includes('"error"')) throw new Error(`A call failed: ${text.slice(0, 1000)}`);
      trips.push(link.roundTrips - tripsBefore);
      times.push(performance.now() - began);
    }
    // The median leaves out the first call, which loads the account, and the worker's queries in the background.
    const median = (values: number[]): number => values.sort((a, b) => a - b)[CALLS >> 1] ?? Number.NaN;
    return {
      measure: `Round trips that ${what} waits for, against the aim`,
      ...{ ours: median(trips), against: aim, unit: "round trips", target: { atMost: 1 } },
      note: `median ${median(times).toFixed(1)} ms with the database ${ROUND_TRIP_MS} ms away`,
    };
  };
  const results = [
    await measure("a charge", 1, () => farebox.seller("POST", "/charges", order, { "idempotency-key": randomUUID() })),
    await measure("a batch of 100", 1, () => farebox.seller("POST", "/charges/batch", { charges: items() })),
    await measure("a gateway call", 2, () => customer.call("GET", "/v1/valuation?num_comps=5")),
  ];
  await farebox.verify();
  return results;
}

/** A round trip begins whenever a connection sends again after a reply, so statements that are sent together are one. */
async function delayingProxy(databaseUrl: string): Promise<{ url: string; roundTrips: number; close(): void }> {
  const url = new URL(databaseUrl);
  const target = { host: url.hostname, port: Number(url.port), noDelay: true };
  const server = createServer({ noDelay: true }, (farebox) => {
    const database = connect(target);
    let answered = true;
    farebox.on("data", (chunk) => {
      if (answered) link.roundTrips += 1;
      answered = false;
      setTimeout(() => database.write(chunk), ROUND_TRIP_MS / 2);
    });
    database.on("data", (chunk) => {
      setTimeout(() => {
        answered = true;
        farebox.write(chunk);
      }, ROUND_TRIP_MS / 2);
    });
    farebox.on("error", () => undefined).on("close", () => database.destroy());
    database.on("error", () => undefined).on("close", () => farebox.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  url.port = String((server.address() as AddressInfo).port);
  const link = { url: url.href, roundTrips: 0, close: () => void server.close() };
  return link;
}
