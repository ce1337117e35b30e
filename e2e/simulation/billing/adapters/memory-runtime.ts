import { checkCatalog, loadCatalog } from "@/lib/catalog/format/parse-catalog";
import type { Catalog } from "@/lib/catalog/types";
import { Clock } from "@/lib/kit/clock";
import { createLog } from "@/lib/kit/log";
import { Outbox } from "@/lib/kit/outbox";
import type { Settings } from "@/lib/kit/settings";
import type { TimelineColumns } from "@/lib/ledger/stored-timeline";
import type { Runtime } from "@/lib/runtime";
import { MemoryLedger } from "./memory-ledger";
import { emptyTables, type Row, type Table } from "./memory-tables";

type Name =
  "account" | "billingAccount" | "catalogVersion" | "checkout" | "grant" | "installation" | "job" | "stripeNote";

export const ACCOUNT_ID = `acc_${"a".repeat(16)}`;

const compiled = new Map<string, Catalog>();
const log = createLog((process.env.TEST_LOG as Settings["logLevel"]) ?? "silent");

/** A runtime with one account and no database. Nothing runs at the same time as anything else, so no lock is needed. */
export function memoryRuntime(settings: Settings, source: string, now: () => number) {
  const tables = emptyTables() as Record<Name, Table>;
  const clock = new Clock(false, now);
  const instances = new Map<string, unknown>();
  tables.catalogVersion.rows.push({ source });
  tables.installation.rows.push({ id: 1, mailboxKey: null });
  tables.stripeNote.rows.push({ name: "installation", value: "simulation" });

  function catalogAt(version: number): Catalog {
    const text = tables.catalogVersion.rows[version - 1]?.source as string;
    const name = `${version} ${text}`;
    const catalog = compiled.get(name) ?? { ...(compiled.get(text) ?? loadCatalog(text, version)), version };
    compiled.set(name, catalog).set(text, catalog);
    return catalog;
  }

  const catalogs = {
    current: catalogAt(1),
    at: async (version: number) => catalogAt(version),
    plansAt: async (version: number) => catalogAt(version),
    check: async (text: string) => checkCatalog(text),
    fresh: async () => (catalogs.current = catalogAt(tables.catalogVersion.rows.length)),
  };

  const raw = async (parts: TemplateStringsArray, ...values: unknown[]) => answerSql(tables, parts.join("?"), values);
  const prisma = {
    ...tables,
    ...{ $queryRaw: raw, $executeRaw: raw },
    async $transaction(work: (tx: unknown) => Promise<unknown>): Promise<unknown> {
      const undo = [ledger.mark(), ...used.map((table) => table.mark())];
      return work(prisma).catch((error) => {
        for (const each of undo) each();
        throw error;
      });
    },
  };
  const used = Object.values(tables);
  const runtime = {
    ...{ settings, prisma, clock, catalogs, log: Object.create(log), outbox: new Outbox(clock) },
    shared: (name: string, create: () => unknown) => instances.get(name) ?? instances.set(name, create()).get(name),
  } as unknown as Runtime;
  const ledger = new MemoryLedger(runtime, tables, ACCOUNT_ID);
  return { runtime: Object.assign(runtime, { ledger }) as Runtime, ledger, jobs: tables.job };
}

/** The few statements that billing, publishing and closing write in SQL. The stories on PostgreSQL run the real ones. */
async function answerSql(tables: Record<Name, Table>, sql: string, values: unknown[]): Promise<unknown> {
  const { account, billingAccount, catalogVersion, checkout } = tables;
  if (sql.includes("SET lease_token")) {
    const data = { leaseToken: values[0], checkAt: values[2] };
    return (await billingAccount.updateMany({ where: { leaseToken: null }, data })).count;
  }
  if (sql.includes("SET check_at")) {
    const due = await billingAccount.updateMany({
      where: { checkAt: { lte: values[1] } },
      data: { checkAt: values[0] },
    });
    return due.count > 0 ? [{ accountId: ACCOUNT_ID }] : [];
  }
  if (sql.includes("FROM installation")) return [{ version: catalogVersion.rows.length }];
  if (sql.includes("plan_version AS version")) {
    const open = (await account.findMany({ where: { closedAt: null } })) as unknown as TimelineColumns[];
    const checkouts = await checkout.findMany({ where: { open: true, purchase: { not: null } } });
    return [
      ...open.flatMap(({ plan, planVersion, timeline }) => [{ plan, version: planVersion }, ...timeline.coming]),
      ...checkouts.map(({ purchase }) => (purchase as Row).to),
    ];
  }
  if (/SET lease_until|'Closed account'|FOR (NO KEY )?UPDATE$|pg_advisory/.test(sql)) return [];
  throw new Error(`The tables in memory cannot answer: ${sql}`);
}
