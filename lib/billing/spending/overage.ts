import { decimalsOf } from "@/lib/catalog/by-id";
import type { Catalog } from "@/lib/catalog/types";
import { maxOf, type Units } from "@/lib/kit/amounts";
import { costCents } from "@/lib/kit/money";
import type { AccountView } from "@/lib/ledger/types";

/** What overage costs, on its invoice and on every page. Each line is rounded by itself. */
export function overageCents(
  catalog: Catalog,
  lines: readonly { pool: string; units: Units | number; rate: string }[],
): bigint {
  return lines.reduce(
    (sum, { pool, units, rate }) => sum + costCents(BigInt(units), decimalsOf(catalog, pool), rate, catalog.currency),
    0n,
  );
}

/** What the overage that has not been invoiced yet comes to, in all pools or in one. */
export function openOverageCents({ catalog, unbilled }: AccountView, pool?: string): bigint {
  return overageCents(catalog, pool === undefined ? unbilled : unbilled.filter((line) => line.pool === pool));
}

/** What the overage that has not been invoiced yet would come to at the ceiling, in all pools or in one. Null with no ceiling. */
export function mostOverageCents(view: AccountView, poolId?: string): bigint | null {
  const lines = view.unbilled.map((line) => ({ ...line, units: BigInt(line.units) }));
  for (const { pool, overage } of view.balances.values()) {
    if (!overage || (poolId !== undefined && pool.id !== poolId)) continue;
    if (overage.max === null) return null;
    const units = maxOf(0n, overage.max - overage.used);
    const line = lines.find((each) => each.pool === pool.id && each.rate === overage.rate);
    if (line) line.units += units;
    else lines.push({ pool: pool.id, rate: overage.rate, units });
  }
  return overageCents(view.catalog, poolId === undefined ? lines : lines.filter(({ pool }) => pool === poolId));
}
