import type { KeyRecord } from "@/lib/keys";
import { formatCredits, formatDate, formatDateTime, formatNumber, formatRelative } from "@/lib/kit/format";
import { budgetUnits, lineTotals } from "@/lib/ledger/core/key-meters";
import type { AccountView } from "@/lib/ledger/types";
import { describeOperations } from "./key-operations";
import type { KeyRow } from "./key-row";

export function describeKey(key: KeyRecord, view: AccountView, timeZone: string): KeyRow {
  const meters = view.keys.filter(({ id }) => id === key.id);
  const endedAt = key.status === "expired" ? key.expiresAt : key.revokedAt;
  const rolled = key.replacedBy !== null;
  return {
    id: key.id,
    name: key.name,
    hint: key.hint,
    ended: endedAt && {
      how: key.status === "expired" ? "Expired" : "Revoked",
      on: formatDate(endedAt, timeZone),
    },
    rolled,
    created: formatDate(key.createdAt, timeZone),
    lastUsed: meters.length > 0 ? formatRelative(Math.max(...meters.map(({ usedAt }) => usedAt)), view.now) : "Never",
    expires: key.expiresAt && formatDateTime(key.expiresAt, timeZone),
    budget: key.budget,
    highestBudget: key.sellerBudget && formatNumber(key.sellerBudget),
    mustExpire: key.sellerExpiresAt !== null,
    operations: key.operations && { ids: key.operations, text: describeOperations(view.catalog, key.operations) },
    sellerOperations: key.sellerOperations,
    usage: describeUsage(key, view),
  };
}

/** Against a budget, what counts is what the key and those that it was rolled from or into have spent together. */
function describeUsage({ id, line, budget }: KeyRecord, { catalog, keys, keyTerms }: AccountView): KeyRow["usage"] {
  const all = [...catalog.pools.values()].map((pool) => {
    const own = keys.find((meter) => meter.id === id && meter.pool === pool.id)?.spent ?? 0n;
    return { pool, own, spent: budget === null ? own : lineTotals(keys, keyTerms, line ?? id, pool.id).spent };
  });
  const drawnOn = all.filter(({ spent }) => spent > 0n);
  return (drawnOn.length > 0 ? drawnOn : all.slice(0, 1)).map(({ pool, own, spent }) => {
    const most = budget === null ? null : budgetUnits(budget, pool);
    const amounts = [formatCredits(spent, pool.decimals), ...(budget === null ? [] : [formatNumber(budget)])];
    const noun = pool.id !== catalog.defaultPool.id ? pool.name : amounts.at(-1) === "1" ? "credit" : "credits";
    return {
      pool: pool.id,
      text: `${amounts.join(" of ")} ${noun}`,
      percent: most === null ? null : most === 0n ? 100 : Number((spent * 100n) / most),
      shared: spent !== own,
    };
  });
}
