import { type Actor, auditAccount } from "@/lib/audit";
import type { Pool } from "@/lib/catalog/types";
import { minOf, type Units, unitsToText } from "@/lib/kit/amounts";
import { formatCredits } from "@/lib/kit/format";
import { storableJson } from "@/lib/kit/json";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { sumCredits } from "@/lib/ledger/openings";
import { readOpeningBalance, setOpeningBalance } from "@/lib/metering/opening-balance";
import { plainPrice, poolOf } from "@/lib/metering/price-order";
import { grantCredits, takeBackCredits } from "./adjust-credits";
import { IMPORTED_GRANT_REASON, type ImportChange } from "./import-changes";

// An imported figure is compared with what earlier imports brought, and never with the balance. Calls that Farebox has
// charged since therefore stay charged, however often a file is imported.

/** Credits by pool, as numbers or decimal text. */
export type Amounts = Readonly<Record<string, string | number>>;

export async function importUsage(
  account: LockedAccount,
  actor: Actor,
  used: Amounts,
  update: boolean,
): Promise<ImportChange[]> {
  const changes: ImportChange[] = [];
  for (const [pool, wanted] of inUnits(account, used)) {
    const before = sumCredits(await readOpeningBalance(account, pool.id));
    if (before === wanted) continue;
    const charged = ((await account.view()).balances.get(pool.id)?.used ?? 0n) - before;
    const note =
      update && charged > 0n ? `The ${formatCredits(charged, pool.decimals)} charged here count on top.` : undefined;
    const change = { ...difference("used", pool, before, wanted), applied: update, note };
    changes.push(change);
    if (!update) continue;
    await setOpeningBalance(account, pool.id, wanted);
    await auditAccount(account, actor, {
      action: "credits.opening_balance_set",
      summary: `Set the ${pool.id} credits that were used before the move to ${formatCredits(wanted, pool.decimals)}`,
      data: { pool: pool.id, from: change.from, to: change.to },
    });
  }
  return changes;
}

export async function importCredits(
  account: LockedAccount,
  actor: Actor,
  credits: Amounts,
  update: boolean,
): Promise<ImportChange[]> {
  const changes: ImportChange[] = [];
  for (const [pool, wanted] of inUnits(account, credits)) {
    const where = { accountId: account.id, pool: pool.id, reason: storableJson(IMPORTED_GRANT_REASON) };
    const grants = await account.tx.grant.findMany({ where, orderBy: { seq: "desc" } });
    const before = grants.reduce((sum, grant) => sum + grant.credits - grant.withdrawn, 0n);
    if (before === wanted) continue;
    if (grants.length > 0 && !update) {
      changes.push({ ...difference("credits", pool, before, wanted), applied: false });
      continue;
    }
    const adjustment = (units: Units, reason: string) => ({
      pool: pool.id,
      credits: unitsToText(units, pool.decimals),
      reason,
    });
    if (wanted > before) await grantCredits(account, actor, adjustment(wanted - before, IMPORTED_GRANT_REASON));
    let excess = wanted < before ? before - wanted : 0n;
    for (const { id: grantId, unspent } of grants) {
      const units = minOf(excess, unspent);
      if (units > 0n)
        await takeBackCredits(account, actor, { ...adjustment(units, "Spent before the account moved here"), grantId });
      excess -= units;
    }
    const note =
      excess > 0n ? `${formatCredits(excess, pool.decimals)} too many have been spent here already.` : undefined;
    const applied = wanted + excess !== before;
    changes.push({ ...difference("credits", pool, before, applied ? wanted + excess : wanted), applied, note });
  }
  return changes;
}

function inUnits({ catalog }: LockedAccount, amounts: Amounts): [Pool, Units][] {
  return Object.entries(amounts).map(([id, credits]) => {
    const pool = poolOf(catalog, id);
    return [pool, plainPrice(pool, credits).units];
  });
}

function difference(field: "used" | "credits", pool: Pool, from: Units, to: Units): Omit<ImportChange, "applied"> {
  return { field, pool: pool.id, from: unitsToText(from, pool.decimals), to: unitsToText(to, pool.decimals) };
}
