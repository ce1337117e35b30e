import { lockAccount } from "../faults/support/open-transaction";
import { chargeRequest, makeCustomer } from "./customers";
import type { Tally } from "./load-generator";
import type { Rig } from "./rig";
import type { Result } from "./rounds";

const OTHER_ACCOUNTS = 20;
const CONNECTIONS = 4;
const FLOOD_PER_SECOND = 800;

const STRAINS = {
  undisturbed: { locked: false, perSecond: 0 },
  "one is locked": { locked: true, perSecond: 20 },
  "one is flooded": { locked: false, perSecond: FLOOD_PER_SECOND },
  "one is locked and flooded": { locked: true, perSecond: FLOOD_PER_SECOND },
};

/** Two processes share every account. The other accounts' load throws on any answer but 2xx, so on a 503 too. */
export async function measureStrain(rig: Rig): Promise<Result[]> {
  const url = await rig.database();
  const [troubled, ...others] = await rig.withRuntime(url, async (runtime) => {
    const customers = [await makeCustomer(runtime, "Troubled")] as const;
    const rest = Array.from({ length: OTHER_ACCOUNTS }, (_, n) => makeCustomer(runtime, `Customer ${n}`));
    return [...customers, ...(await Promise.all(rest))] as const;
  });
  const quietly = { FAREBOX_LOG_LEVEL: "error" };
  const servers = [await rig.farebox(url, quietly), await rig.farebox(url, quietly)] as const;
  const ports = servers.map(({ env }) => Number(env.PORT));
  const floodPort = await rig.server("flood", JSON.stringify({ ports, request: chargeRequest(troubled) }));
  const flood = async (perSecond: number): Promise<unknown> =>
    (await fetch(`http://127.0.0.1:${floodPort}/${perSecond}`)).text();
  const load = { ports, connections: CONNECTIONS, requests: others.map(chargeRequest), seconds: rig.options.seconds };

  const turns = Object.entries(STRAINS).map(([name, strain]) => ({ name, ...strain, tallies: [] as Tally[] }));
  // The first round warms up, and the order rotates.
  for (let round = 0; round <= rig.options.rounds; round++) {
    const shift = round % turns.length;
    for (const { locked, perSecond, tallies } of [...turns.slice(shift), ...turns.slice(0, shift)]) {
      const lock = locked ? await lockAccount(url, troubled.accountId) : null;
      await flood(perSecond);
      const tally = await rig.load(load).finally(() => lock?.end());
      await flood(0);
      if (round > 0) tallies.push(tally);
    }
  }
  await servers[0].verify();

  const middle = (tallies: Tally[] = [], figure: "medianMs" | "p99Ms"): number =>
    tallies.map((tally) => tally[figure]).sort((a, b) => a - b)[tallies.length >> 1] ?? Number.NaN;
  const [calm, ...strained] = turns;
  return strained.map(({ name, tallies }) => ({
    measure: `Other accounts' median charge while ${name}, against undisturbed`,
    ...{ ours: middle(tallies, "medianMs"), against: middle(calm?.tallies, "medianMs"), unit: "ms" },
    target: { atMost: 1.5 },
    note: `p99 ${middle(tallies, "p99Ms").toFixed(1)} ms against ${middle(calm?.tallies, "p99Ms").toFixed(1)} ms; no 503`,
  }));
}
