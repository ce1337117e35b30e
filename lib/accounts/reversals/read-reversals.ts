import type { Tx } from "@/lib/kit/database";
import { notFound } from "@/lib/kit/errors";
import type { Reversal } from "@/lib/kit/generated/client";
import { isId } from "@/lib/kit/ids";
import type { Found } from "./find-charges";

/** An order, with what it has reversed so far. */
export type ReversalReport = Reversal & Found;

export async function readReversal(db: Tx, id: string): Promise<ReversalReport> {
  const order = isId("rev", id) ? await db.reversal.findUnique({ where: { id } }) : null;
  if (!order) throw notFound("reversal");
  return reportOn(db, order);
}

/** Newest first. */
export async function listReversals(db: Tx, page: { before?: bigint; limit: number }): Promise<ReversalReport[]> {
  const where = { position: { lt: page.before } };
  const orders = await db.reversal.findMany({ where, orderBy: { position: "desc" }, take: page.limit });
  const reports = [];
  for (const order of orders) reports.push(await reportOn(db, order));
  return reports;
}

async function reportOn(db: Tx, order: Reversal): Promise<ReversalReport> {
  // The row with no pool is the total of all pools.
  const rows = await db.$queryRaw<{ pool: string | null; accounts: number; charges: number; units: string }[]>`
    SELECT pool, count(DISTINCT account_id)::int AS accounts, coalesce(sum(charges), 0)::int AS charges,
      (-sum((totals->>'credits')::bigint + (totals->>'debt')::bigint))::text AS units
    FROM reversal_parts WHERE reversal_id = ${order.id} GROUP BY ROLLUP (pool) ORDER BY pool`;
  const { accounts = 0, charges = 0 } = rows.find(({ pool }) => pool === null) ?? {};
  const units = new Map(rows.flatMap(({ pool, units }) => (pool === null ? [] : [[pool, BigInt(units)] as const])));
  return { ...order, accounts, charges, units };
}
