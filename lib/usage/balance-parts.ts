import { maxOf, minOf, type Units } from "@/lib/kit/amounts";
import type { AccountView, Balance, Grant } from "@/lib/ledger/types";

export interface BalancePart {
  kind: "allowance" | Grant["kind"];
  units: Units;
}

/** Null is unlimited. A closed account can spend nothing, whatever it had when it closed. */
export function creditsLeft({ standing }: AccountView, { remaining }: Balance): Units | null {
  return standing.closedAt === null ? remaining : 0n;
}

/** What the credits that are left consist of. Holds and debts come off in the order in which calls draw. */
export function balanceParts(view: AccountView, balance: Balance): BalancePart[] {
  const { pool, allowance, drawn, held, owed } = balance;
  if (view.standing.closedAt !== null) return [];
  const sources: BalancePart[] = [
    { kind: "allowance", units: maxOf(0n, (allowance ?? 0n) - drawn) },
    ...view.grants.filter((grant) => grant.pool === pool.id).map(({ kind, unspent }) => ({ kind, units: unspent })),
  ];
  let claimed = allowance === null ? 0n : held + owed;
  const parts = new Map<BalancePart["kind"], Units>();
  for (const { kind, units } of sources) {
    const taken = minOf(claimed, units);
    claimed -= taken;
    if (units > taken) parts.set(kind, (parts.get(kind) ?? 0n) + units - taken);
  }
  return [...parts].map(([kind, units]) => ({ kind, units }));
}
