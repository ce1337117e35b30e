import { record } from "@/lib/billing/books/record";
import { addMonths, DAY_MS, isoTime } from "@/lib/kit/time";
import { chargeOrder } from "@/lib/metering/charge-order";
import { querySql } from "../support/postgres";
import { SERVICE_KEY } from "../support/site";
import { makeCustomer, signIn } from "./customers";
import { settle } from "./history";
import { download, peakWhile } from "./memory";
import { ADMIN, type Rig } from "./rig";
import type { Result } from "./rounds";

const SMALL = 10_000;
const THIS_MONTH = isoTime(Date.now()).slice(0, 7);
const LAST_MONTH = isoTime(addMonths(Date.parse(THIS_MONTH), -1)).slice(0, 7);

type Side = Awaited<ReturnType<typeof startWith>>;

export async function measureRevenue(rig: Rig): Promise<Result[]> {
  const [small, large] = [await startWith(rig, SMALL), await startWith(rig, 10 * SMALL)];
  const sizes = `${large.accounts.toLocaleString("en-US")} accounts against ${small.accounts.toLocaleString("en-US")}`;
  const reports: Record<string, (side: Side) => Promise<number>> = {
    "Closing a month": async (side) => {
      await querySql(side.url, "TRUNCATE revenue_months, revenue_accounts, revenue_lines");
      return timeReport(side, LAST_MONTH);
    },
    "A closed month's report": (side) => timeReport(side, LAST_MONTH),
    "The open month's report": (side) => timeReport(side, THIS_MONTH),
  };
  const results: Result[] = [];
  for (const [name, run] of Object.entries(reports)) {
    const times = new Map([small, large].map((side) => [side, [] as number[]]));
    for (let round = 0; round < Math.min(3, rig.options.rounds); round++) {
      for (const [side, list] of times) list.push(await run(side));
    }
    const [against = 0, ours = 0] = [...times.values()].map((list) => list.sort((a, b) => a - b)[list.length >> 1]);
    results.push({ measure: `${name}, ${sizes}`, ours, against, unit: "ms", target: { atMost: 12 } });
  }
  if (rig.options.pages === "off") return results;
  const [against, ours] = [await peakOfExport(rig, small), await peakOfExport(rig, large)];
  return [
    ...results,
    { measure: `Memory exporting a month, ${sizes}`, ours, against, unit: "MB", target: { atMost: 1.3 } },
  ];
}

async function timeReport({ origin, accounts }: Side, month: string): Promise<number> {
  const began = performance.now();
  const headers = { authorization: `Bearer ${SERVICE_KEY}` };
  const report = await (await fetch(`${origin}/api/v1/reports/revenue?month=${month}`, { headers })).json();
  if (Number(report.deferred_closing) !== accounts * 55) throw new Error(`A wrong report: ${JSON.stringify(report)}`);
  return performance.now() - began;
}

/** In a process of its own, so that the reports before it do not count. */
async function peakOfExport(rig: Rig, { url, cookie, accounts }: Side): Promise<number> {
  const farebox = await rig.farebox(url);
  return peakWhile(farebox.pid, async () => {
    const { lines } = await download(`${farebox.url}/admin/revenue/export?month=${LAST_MONTH}`, { cookie });
    if (lines !== accounts + 1) throw new Error(`The export had ${lines} lines`);
  });
}

/** One account buys 100 credits for $100 last month and uses 45. The rest are copies of its rows under other ids. */
async function startWith(rig: Rig, accounts: number) {
  const url = await rig.database();
  const at = new Date(Date.parse(LAST_MONTH) + 10 * DAY_MS);
  const cookie = await rig.withRuntime(url, (runtime) => signIn(runtime, ADMIN));
  await rig.withRuntime(
    url,
    async (runtime) => {
      const customer = await makeCustomer(runtime, "Buyer", "prepaid");
      const [id, cents, units] = [`pay_${"0".repeat(16)}`, 10_000n, 100n];
      await runtime.ledger.transact(customer.accountId, (account) =>
        record(account, {
          newPayment: { id, kind: "top_up", cause: "bench", description: "100 credits", cents, pool: "api", units },
          payment: { id, status: "paid", paidAt: at },
          grant: { kind: "top_up", pool: "api", units, reason: "Bought", expiresAt: null },
          money: [{ kind: "payment", reference: null, at, cents, taxCents: 0n, cashCents: cents }],
        }),
      );
      await chargeOrder(runtime, customer, { operation: "valuation" });
    },
    () => at.getTime(),
  );
  const serials = {
    accounts: "position",
    account_states: "",
    entries: "",
    grants: "",
    payments: "position",
    money_entries: "id",
  };
  for (const [table, serial] of Object.entries(serials)) {
    const renamed = `regexp_replace(to_jsonb(first)::text, '(acc|pay|grt)_\\w{16}', '\\1_' || left(md5(n::text), 16), 'g')`;
    await querySql(
      url,
      `INSERT INTO ${table} SELECT copy.* FROM (SELECT * FROM ${table}) first, generate_series(2, ${accounts}) n,
         jsonb_populate_record(NULL::${table}, ${renamed}::jsonb || jsonb_build_object('${serial}', n)) copy`,
    );
  }
  await querySql(
    url,
    "INSERT INTO task_runs VALUES ('close_months', now() + interval '4 minutes'), ('refresh_overview', now())",
  );
  await settle(url);
  return { url, accounts, cookie, origin: (await rig.farebox(url)).url };
}
