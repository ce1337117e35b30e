import { createKey } from "@/lib/keys";
import { MEMBER } from "../support/actors";
import { head, makeCustomer, PRICE } from "./customers";
import type { Rig } from "./rig";
import { CONNECTIONS, type Contender, type Result, race } from "./rounds";

/** Both keys call the same process. One has a list of operations, and a plan whose three rate limits its answers carry. */
export async function measureKeyLimits(rig: Rig): Promise<Result[]> {
  const url = await rig.database();
  const keys = await rig.withRuntime(url, async (runtime) => {
    const { accountId } = await makeCustomer(runtime, "Limited");
    const fields = { name: "Limited", operations: ["lookup", "search", "valuation"] };
    const { secret } = await runtime.ledger.transact(accountId, (account) => createKey(account, MEMBER, fields));
    return { limited: secret, plain: (await makeCustomer(runtime, "Plain", "unpaced")).key };
  });
  const farebox = await rig.farebox(url, { FAREBOX_UPSTREAM_URL: `http://127.0.0.1:${await rig.server("upstream")}` });
  const calls = (key: string | null): Contender => ({
    ...{ connections: CONNECTIONS, ports: [Number(farebox.env.FAREBOX_GATEWAY_PORT)], ledger: { url, credits: PRICE } },
    requests: [head("GET", "/v1/valuation?num_comps=5", [`X-API-Key: ${key}`])],
  });
  const { limited, plain } = await race(rig, { limited: calls(keys.limited), plain: calls(keys.plain) });
  await farebox.verify();
  const ratios = limited.rounds.map(
    ({ perSecond }, round) => (plain.rounds[round]?.perSecond ?? Number.NaN) / perSecond,
  );
  return [
    {
      measure: "Time for a gateway call with a key's operations and the rate headers, against one with neither",
      ...{ ours: 1e6 / limited.perSecond, against: 1e6 / plain.perSecond, unit: "µs", target: { atMost: 1.05 } },
      note: `rounds ${Math.min(...ratios).toFixed(2)}× to ${Math.max(...ratios).toFixed(2)}×`,
    },
  ];
}
