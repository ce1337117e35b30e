import { type Actor, auditAccount } from "@/lib/audit";
import { grantPaidElsewhere, type PaidElsewhere } from "@/lib/billing";
import { creditsText } from "@/lib/catalog/by-id";
import type { Pool } from "@/lib/catalog/types";
import { type Units, unitsToText } from "@/lib/kit/amounts";
import { formatCount, formatMoney, formatNumber } from "@/lib/kit/format";
import { checkedText } from "@/lib/kit/text";
import { type Instant, isoTime } from "@/lib/kit/time";
import type { ResultOf } from "@/lib/ledger/commands";
import { requireOpen } from "@/lib/ledger/core/checks";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Entry } from "@/lib/ledger/types";
import { plainPrice, poolOf } from "@/lib/metering/price-order";
import { countGift } from "./support-limit";

export interface Adjustment {
  /** Credits as a number or as decimal text. */
  credits: string | number;
  reason: string;
  /** By default, the catalog's first pool. */
  pool?: string;
}

/** The credits are a gift, unless `paid` says what the customer paid for them outside Stripe. */
export async function grantCredits(
  account: LockedAccount,
  actor: Actor,
  input: Adjustment & { expiresAt?: Instant | null; paid?: PaidElsewhere },
): Promise<ResultOf<"grant">> {
  const { pool, units, credits, reason } = checkedAdjustment(account, input);
  requireOpen((await account.view()).standing);
  const expiresAt = input.expiresAt ?? null;
  await countGift(account, actor, pool, units);
  const grant = { pool: pool.id, units, reason, expiresAt };
  const sold = input.paid && (await grantPaidElsewhere(account, grant, input.paid));
  const made = sold ?? (await account.apply({ type: "grant", kind: "gift", ...grant }));
  const price = sold ? `, paid elsewhere with ${formatMoney(sold.cents, account.catalog.currency)}` : "";
  await auditAccount(account, actor, {
    action: "credits.granted",
    summary: `Granted ${formatCount(credits, `${pool.id} credit`)}${price}: ${reason}`,
    data: {
      grant_id: made.grant.id,
      pool: pool.id,
      credits,
      expires_at: expiresAt && isoTime(expiresAt),
      ...(sold && { payment_id: sold.paymentId, cents: Number(sold.cents) }),
    },
  });
  return made;
}

/** Takes from unspent grants, gifts before bought credits, or from the grant that `grantId` names. */
export async function takeBackCredits(
  account: LockedAccount,
  actor: Actor,
  input: Adjustment & { grantId?: string },
): Promise<Entry> {
  const { pool, units, credits, reason } = checkedAdjustment(account, input);
  const entry = await account.apply({ type: "take_back", pool: pool.id, units, reason, grantId: input.grantId });
  await auditAccount(account, actor, {
    action: "credits.taken_back",
    summary: `Took back ${formatCount(credits, `${pool.id} credit`)}: ${reason}`,
    data: { entry_id: entry.id, pool: pool.id, credits },
  });
  return entry;
}

/** A charge that is reversed already gives its first reversal, and is not recorded again. */
export async function reverseCharge(
  account: LockedAccount,
  actor: Actor,
  input: { entryId: string; reason?: string; regrant?: boolean },
): Promise<ResultOf<"reverse">> {
  const reason = input.reason === undefined ? undefined : checkedText("reason", input.reason);
  const result = await account.apply({ type: "reverse", entryId: input.entryId, reason, regrant: input.regrant });
  if (result.repeated) return result;
  const { pool, id } = result.entry;
  const credits = creditsText(account.catalog, pool, -result.entry.credits);
  const giftUnits = BigInt(result.entry.detail.returned?.regranted ?? 0);
  if (giftUnits > 0n) await countGift(account, actor, poolOf(account.catalog, pool), giftUnits);
  const regranted = creditsText(account.catalog, pool, giftUnits);
  const gift = regranted === "0" ? "" : `, and gave ${formatNumber(regranted)} as a gift`;
  await auditAccount(account, actor, {
    action: "credits.charge_reversed",
    summary: `Reversed a charge of ${formatCount(credits, `${pool} credit`)}${gift}${reason ? `: ${reason}` : ""}`,
    data: { charge_id: input.entryId, entry_id: id, pool, credits, regranted },
  });
  return result;
}

function checkedAdjustment(
  { catalog }: LockedAccount,
  input: Adjustment,
): { pool: Pool; units: Units; credits: string; reason: string } {
  const pool = poolOf(catalog, input.pool);
  const { units } = plainPrice(pool, input.credits);
  return { pool, units, credits: unitsToText(units, pool.decimals), reason: checkedText("reason", input.reason) };
}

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
    summary: `Forgave a debt of ${formatCount(credits, `${pool} credit`)}: ${reason}`,
    data: { entry_id: entry.id, pool, credits },
  });
  return entry;
}
