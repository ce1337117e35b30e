import { scheduleCatalog } from "@/lib/admin/catalog/schedule-catalog";
import { DAY_MS } from "@/lib/kit/time";
import { head, makeCustomer, PRICE } from "./customers";
import { ADMIN, type Rig } from "./rig";
import { CONNECTIONS, type Contender, type Result, race } from "./rounds";

/** Two installations that are alike, except that in one a catalog waits for next year. */
export async function measureSchedule(rig: Rig): Promise<Result[]> {
  const upstream = `http://127.0.0.1:${await rig.server("upstream")}`;
  async function calls(scheduled: boolean): Promise<Contender> {
    const url = await rig.database();
    const { key } = await rig.withRuntime(url, async (runtime) => {
      const next = { source: `${runtime.catalogs.current.source}# Next\n`, at: runtime.clock.now() + 365 * DAY_MS };
      if (scheduled) await scheduleCatalog(runtime, { kind: "admin", name: ADMIN }, next);
      return makeCustomer(runtime, "Caller");
    });
    const { env } = await rig.farebox(url, { FAREBOX_UPSTREAM_URL: upstream });
    return {
      ...{ connections: CONNECTIONS, ports: [Number(env.FAREBOX_GATEWAY_PORT)], ledger: { url, credits: PRICE } },
      requests: [head("GET", "/v1/valuation?num_comps=5", [`X-API-Key: ${key}`])],
    };
  }
  const { waiting, plain } = await race(rig, { waiting: await calls(true), plain: await calls(false) });
  return [
    {
      measure: "Time for a gateway call while a scheduled catalog waits, against none waiting",
      ...{ ours: 1e6 / waiting.perSecond, against: 1e6 / plain.perSecond, unit: "µs", target: { atMost: 1.05 } },
    },
  ];
}
