import type { Units } from "@/lib/kit/amounts";
import { floorTo, type Instant, MINUTE_MS } from "@/lib/kit/time";
import { cycleAt } from "@/lib/ledger/core/cycles";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { readOpenings, sumCredits } from "@/lib/ledger/openings";
import type { Entry } from "@/lib/ledger/types";

/** The entries that say what the account had used of its present window before it moved here. */
export async function readOpeningBalance(account: LockedAccount, pool?: string): Promise<Entry[]> {
  const { window } = await account.view();
  return (await readOpenings(account.tx, account.id, { ...window, pool })).filter(({ detail }) => !detail.carried);
}

/** Replaces the opening balance. Charges stay on top of it. A rise is only added, so that the rest keeps its age. */
export async function setOpeningBalance(account: LockedAccount, pool: string, units: Units): Promise<void> {
  const present = await readOpeningBalance(account, pool);
  const kept = sumCredits(present) <= units ? sumCredits(present) : 0n;
  if (kept === 0n) await withdraw(account, present, "Replaced by a newer figure");
  if (units > kept) await account.apply({ type: "open_usage", pool, units: units - kept });
}

/**
 * Moves a monthly account's billing day. The ledger then starts a window with nothing used, so what the account has
 * drawn of its allowance since the new cycle began is entered again, or the move would give it a second allowance.
 */
export async function moveBillingDayKeepingUsage(account: LockedAccount, anchor: Instant): Promise<void> {
  const { standing, window, cycle, now } = await account.view();
  const { start, end } = cycleAt(anchor, now);
  if (standing.terms.cycle !== "monthly" || (start === cycle.start && end === cycle.end)) return;
  const from = Math.max(window.from, floorTo(start, MINUTE_MS));
  const openings = (await readOpeningBalance(account)).filter(({ at }) => at >= from);
  await withdraw(account, openings, "Moved to the cycle of the subscription");
  const drawn = await account.tx.draw.groupBy({
    by: ["pool"],
    where: { accountId: account.id, era: window.era, at: { gte: new Date(from) } },
    _sum: { allowance: true },
  });
  await account.apply({ type: "set_timeline", timeline: standing.timeline, anchor, byBilling: true });
  for (const { pool, credits } of openings) await account.apply({ type: "open_usage", pool, units: credits });
  for (const { pool, _sum } of drawn) {
    const units = _sum.allowance ?? 0n;
    if (units > 0n) await account.apply({ type: "open_usage", pool, units, carried: true });
  }
}

async function withdraw(account: LockedAccount, openings: readonly Entry[], reason: string): Promise<void> {
  for (const { id } of openings) await account.apply({ type: "reverse", entryId: id, reason });
}
