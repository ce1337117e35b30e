import { type Actor, auditAccount } from "@/lib/audit";
import { creditsText } from "@/lib/catalog/by-id";
import { formatNumber } from "@/lib/kit/format";
import { checkedText } from "@/lib/kit/text";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Entry } from "@/lib/ledger/types";
import { poolOf } from "@/lib/metering/price-order";

/** Ends what the account's calls still owe in one pool, by default the catalog's first. What was paid stays paid. */
export async function forgiveDebt(
  account: LockedAccount,
  actor: Actor,
  input: { pool?: string; reason: string },
): Promise<Entry> {
  const pool = poolOf(account.catalog, input.pool).id;
  const reason = checkedText("reason", input.reason);
  const entry = await account.apply({ type: "forgive", pool, reason });
  const credits = creditsText(account.catalog, pool, BigInt(-(entry.detail.debt ?? 0)));
  await auditAccount(account, actor, {
    action: "credits.debt_forgiven",
    summary: `Forgave a debt of ${formatNumber(credits)} ${pool} credits: ${reason}`,
    data: { entry_id: entry.id, pool, credits },
  });
  return entry;
}
