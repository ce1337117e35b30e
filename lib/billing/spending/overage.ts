import { decimalsOf } from "@/lib/catalog/by-id";
import type { Catalog } from "@/lib/catalog/types";
import type { Units } from "@/lib/kit/amounts";
import { costCents } from "@/lib/kit/money";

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
