import type { KeyRecord } from "@/lib/keys";
import { toUnits } from "@/lib/kit/amounts";
import { formatCredits, formatDate, formatDateTime, formatNumber, formatRelative } from "@/lib/kit/format";
import type { AccountView, KeyMeter } from "@/lib/ledger/types";
import type { KeyRow } from "./key-row";

export function describeKey(key: KeyRecord, view: AccountView, timeZone: string): KeyRow {
  const meters = view.keys.filter(({ id }) => id === key.id);
  const endedAt = key.status === "expired" ? key.expiresAt : key.revokedAt;
  return {
    id: key.id,
    name: key.name,
    hint: key.hint,
    ended: endedAt && { how: key.status === "expired" ? "Expired" : "Revoked", on: formatDate(endedAt, timeZone) },
    created: formatDate(key.createdAt, timeZone),
    lastUsed: meters.length > 0 ? formatRelative(Math.max(...meters.map(({ usedAt }) => usedAt)), view.now) : "Never",
    expires: key.expiresAt && formatDateTime(key.expiresAt, timeZone),
    budget: key.budget,
    highestBudget: key.sellerBudget && formatNumber(key.sellerBudget),
    mustExpire: key.sellerExpiresAt !== null,
    usage: describeUsage(key.budget, meters, view),
  };
}

function describeUsage(budget: string | null, meters: readonly KeyMeter[], { catalog }: AccountView): KeyRow["usage"] {
  const all = [...catalog.pools.values()].map((pool) => ({
    pool,
    spent: meters.find((meter) => meter.pool === pool.id)?.spent ?? 0n,
  }));
  const drawnOn = all.filter(({ spent }) => spent > 0n);
  return (drawnOn.length > 0 ? drawnOn : all.slice(0, 1)).map(({ pool, spent }) => {
    const most = budget === null ? null : toUnits(budget, pool.decimals);
    const amount = formatCredits(spent, pool.decimals) + (budget === null ? "" : ` of ${formatNumber(budget)}`);
    return {
      pool: pool.id,
      text: `${amount} ${pool.id === catalog.defaultPool.id ? "credits" : pool.name}`,
      percent: most === null ? null : most === 0n ? 100 : Number((spent * 100n) / most),
    };
  });
}
