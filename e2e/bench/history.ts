import { DAY_MS, MINUTE_MS } from "@/lib/kit/time";
import type { Order } from "@/lib/metering";
import { chargeOrder } from "@/lib/metering/charge-order";
import type { Runtime } from "@/lib/runtime";
import { querySql } from "../support/postgres";
import { type BenchCustomer, chargeRequest, head, makeCustomer, PRICE, signIn } from "./customers";
import { measureMemory } from "./memory";
import type { Rig } from "./rig";
import { type Contender, type Result, race } from "./rounds";

const STEP_MS = 2 * MINUTE_MS;
const SIZES = { small: 100_000, large: 1_000_000 };
/** All of the monthly history is in one cycle. The rolling one is older than its window, so credits keep coming back. */
const SPANS_MS = { monthly: 25 * DAY_MS, rolling: 31 * DAY_MS };

/** Every search in the history has the common word. Only those of its first hour have the rare one. */
const SEARCHES = {
  "A search of Requests for a common word": "roof",
  "A search of Requests for an old, rare word": "slate",
};

function search(step: number, n: number): Order {
  return { operation: "search", inputs: { q: step < 30 && n === 1 ? "roof slate" : `roof ${step}`, page: n } };
}

interface Veteran extends BenchCustomer {
  cookie: string;
}

/** The two sizes are in databases of their own, so that the small one does not share the large one's indexes. */
export async function measureHistory(rig: Rig): Promise<Result[]> {
  const start = async (entries: number) => {
    const url = await rig.database();
    const customers = await makeHistory(rig, url, entries);
    return { url, customers, port: Number((await rig.farebox(url)).env.PORT) };
  };
  const sides = { small: await start(SIZES.small), large: await start(SIZES.large) };
  // The charge comes last, since measuring it adds entries.
  const requests: Record<string, (customer: Veteran) => string> = {
    "The usage page": ({ cookie }) => head("GET", "/dashboard/usage", [`Cookie: ${cookie}`]),
    ...Object.fromEntries(
      Object.entries(SEARCHES).map(([name, q]) => [
        name,
        ({ cookie }: Veteran) => head("GET", `/dashboard/requests?q=${q}`, [`Cookie: ${cookie}`]),
      ]),
    ),
    "The overview": ({ cookie }) => head("GET", "/dashboard", [`Cookie: ${cookie}`]),
    "/v2/usage": ({ key }) => head("GET", "/v2/usage", [`X-API-Key: ${key}`]),
    "A charge": chargeRequest,
  };
  const results: Result[] = [];
  for (const [name, request] of Object.entries(requests)) {
    for (const [index, plan] of Object.keys(SPANS_MS).entries()) {
      const contender = ({ url, port, customers }: typeof sides.small): Contender => ({
        ...{ ports: [port], connections: 1, requests: customers.slice(index, index + 1).map(request) },
        expect: ["The usage page", "The overview"].includes(name)
          ? "Valuation"
          : name in SEARCHES
            ? "<bdi>roof"
            : undefined,
        ledger: request === chargeRequest ? { url, credits: PRICE } : undefined,
      });
      const { large, small } = await race(rig, { large: contender(sides.large), small: contender(sides.small) }, 1);
      const measure = `${name}, ${plan}, 1,000,000 entries against 100,000`;
      const target = { atMost: name in SEARCHES || name === "The overview" ? 1.5 : 1.2 };
      results.push({ measure, ours: large.medianMs, against: small.medianMs, unit: "ms", target });
    }
  }
  return [...results, ...(await measureMemory(rig, sides.large.url, sides.large.customers[0]?.cookie ?? ""))];
}

/** One account on each plan, each charged `entries` times through the ledger, evenly up to now. */
async function makeHistory(rig: Rig, url: string, entries: number): Promise<Veteran[]> {
  const customers: Veteran[] = [];
  for (const [plan, spanMs] of Object.entries(SPANS_MS)) {
    let now = Date.now() - spanMs;
    const steps = spanMs / STEP_MS;
    const charge = async (runtime: Runtime): Promise<void> => {
      const customer = await makeCustomer(runtime, `On ${plan}`, plan);
      for (let step = 0; step < steps; step++, now += STEP_MS) {
        const length = Math.floor((entries * (step + 1)) / steps) - Math.floor((entries * step) / steps);
        const orders = Array.from({ length }, (_, n) => (n % 3 ? search(step, n) : { operation: "valuation" }));
        await Promise.all(orders.map((order) => chargeOrder(runtime, customer, order)));
      }
      customers.push({ ...customer, cookie: await signIn(runtime, `${plan}@example.com`, customer.accountId) });
    };
    await rig.withRuntime(url, charge, () => now);
  }
  await settle(url);
  return customers;
}

/** Does now what PostgreSQL would do in the background, and puts off the scheduled ledger check. */
export async function settle(url: string): Promise<void> {
  await querySql(url, "INSERT INTO task_runs VALUES ('check_ledger', now())");
  await querySql(url, "VACUUM ANALYZE");
  await querySql(url, "CHECKPOINT");
}
