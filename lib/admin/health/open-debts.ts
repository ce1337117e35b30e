import type { Units } from "@/lib/kit/amounts";
import type { Runtime } from "@/lib/runtime";

export interface OpenDebt {
  accountId: string;
  pool: string;
  owed: Units;
}

/** The largest debts first. Each account is read afresh, since credits that have come back may have paid its debt. */
export async function listOpenDebts({ prisma, ledger }: Runtime, limit: number): Promise<OpenDebt[]> {
  // An account with a debt is always due to be woken, and few others are.
  const rows = await prisma.$queryRaw<{ id: string }[]>`
    SELECT account_id AS id FROM account_states, json_array_elements(meter::json->'pools') p,
      LATERAL (SELECT debt->>'units' AS units FROM json_array_elements(p->'debts') debt
        UNION ALL SELECT p->'backlog'->>'units') owed
    WHERE wake_at IS NOT NULL AND units IS NOT NULL
    GROUP BY account_id ORDER BY sum(units::numeric) DESC, account_id LIMIT ${limit}`;
  const views = await Promise.all(rows.map(({ id }) => ledger.read(id)));
  return views.flatMap(({ id, balances }) =>
    [...balances.values()].flatMap(({ pool, owed }) => (owed > 0n ? { accountId: id, pool: pool.id, owed } : [])),
  );
}
