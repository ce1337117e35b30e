import { type Units, unitsToText } from "@/lib/kit/amounts";
import { DAY_MS, type Instant } from "@/lib/kit/time";
import { ALERT_MAIL, type AlertNotice } from "../events";
import type { Balance, PoolMeter } from "../types";
import { allowanceOf, balanceOf } from "./balance";
import type { Draft } from "./working-state";

export const STANDARD_THRESHOLDS: readonly number[] = [80, 100];
const REARM_POINTS = 10;

export function raise(draft: Draft, alert: AlertNotice): void {
  const id = draft.context.newId("alr");
  draft.emit({ type: "alert", id, alert });
  draft.tellSeller("alert.raised", { alert_id: id });
}

/** However many alerts a command raised, they make one mail. */
export function mailAlerts(draft: Draft): void {
  if (draft.events.length === 0) return;
  const alertIds = draft.events.flatMap((event) => (event.type === "alert" ? event.id : []));
  if (alertIds.length > 0) draft.enqueue(ALERT_MAIL, { accountId: draft.state.id, alertIds });
}

/** Fires the thresholds that were reached, and arms those that usage has fallen well below. */
export function checkThresholds(draft: Draft, { silently = false } = {}): void {
  for (const totals of draft.meter.pools) {
    const allowance = allowanceOf(draft.standing, totals.id);
    const pool = draft.context.catalog.pools.get(totals.id);
    if (!allowance || !pool || draft.standing.closedAt !== null) continue;
    for (const percent of updateFired(draft, totals, allowance)) {
      if (silently) continue;
      const { remaining, resetsAt } = balanceOf(draft, pool);
      const text = (units: Units): string => unitsToText(units, pool.decimals);
      const data = {
        drawn: text(totals.drawn),
        allowance: text(allowance),
        remaining: text(remaining ?? 0n),
        resetsAt,
      };
      raise(draft, { kind: "threshold", pool: pool.id, percent, data });
    }
  }
}

/** Gives the thresholds that have just been reached, lowest first. */
function updateFired(draft: Draft, totals: PoolMeter, allowance: Units): number[] {
  const scaled = totals.drawn * 100n;
  const percentage = Number(scaled / allowance);
  // A threshold under 10% cannot be fallen 10 points below, so an empty window arms it too.
  const staysFired = (percent: number): boolean => scaled > 0n && scaled > allowance * BigInt(percent - REARM_POINTS);
  if (!totals.fired.every(staysFired)) totals.fired = totals.fired.filter(staysFired);
  const reached = [...STANDARD_THRESHOLDS, ...draft.standing.controls.thresholds].filter(
    (percent) => percent <= percentage && !totals.fired.includes(percent),
  );
  if (reached.length > 0) totals.fired = [...totals.fired, ...reached.sort((a, b) => a - b)];
  return reached;
}

export function isDailyAlertDue(draft: Draft, lastAt: Instant | null): boolean {
  return lastAt === null || Math.abs(draft.now - lastAt) >= DAY_MS;
}

export function alertRefusal(draft: Draft, { pool, remaining, resetsAt }: Balance, required: Units): void {
  const totals = draft.totals(pool.id);
  if (!isDailyAlertDue(draft, totals.refusalAlertAt)) return;
  totals.refusalAlertAt = draft.now;
  const text = (units: Units): string => unitsToText(units, pool.decimals);
  const data = { required: text(required), remaining: text(remaining ?? 0n), resetsAt };
  raise(draft, { kind: "calls_refused", pool: pool.id, data });
}
