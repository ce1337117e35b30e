import { type Units, unitsToText } from "@/lib/kit/amounts";
import { URGENT } from "@/lib/kit/outbox";
import { DAY_MS, type Instant } from "@/lib/kit/time";
import { ALERT_MAIL, type AlertNotice } from "../events";
import type { Balance, PoolMeter } from "../types";
import { allowanceOf, balanceOf } from "./balance";
import type { WorkingState } from "./working-state";

export const STANDARD_THRESHOLDS: readonly number[] = [80, 100];
const REARM_POINTS = 10;
/** The customer may have to act on these, so their mail does not wait behind thousands about usage. */
const ABOUT_PAYMENTS: readonly AlertNotice["kind"][] = ["top_up_failed", "auto_top_up_paused", "billing_problem"];

export function raiseAlert(state: WorkingState, alert: AlertNotice): void {
  const id = state.context.newId("alr");
  state.emit({ type: "alert", id, alert });
  state.tellSeller("alert.raised", { alert_id: id });
}

/** All of one command's alerts go in one mail, so that a large charge does not send several. */
export function mailAlerts(state: WorkingState): void {
  if (state.events.length === 0) return;
  const alertIds = state.events.flatMap((event) => (event.type === "alert" ? event.id : []));
  if (alertIds.length === 0) return;
  const urgent = state.events.some((event) => event.type === "alert" && ABOUT_PAYMENTS.includes(event.alert.kind));
  state.enqueue(ALERT_MAIL, { accountId: state.before.id, alertIds, ...(urgent && { lane: URGENT }) });
}

/** Alerts for each threshold that usage has reached. A threshold alerts again once usage has fallen well below. */
export function checkThresholds(state: WorkingState, { silently = false } = {}): void {
  for (const totals of state.meter.pools) {
    const allowance = allowanceOf(state.standing, totals.id);
    const pool = state.context.catalog.pools.get(totals.id);
    if (!allowance || !pool || state.standing.closedAt !== null) continue;
    for (const percent of updateFired(state, totals, allowance)) {
      if (silently) continue;
      const { remaining, resetsAt } = balanceOf(state, pool);
      const text = (units: Units): string => unitsToText(units, pool.decimals);
      const data = {
        drawn: text(totals.drawn),
        allowance: text(allowance),
        remaining: text(remaining ?? 0n),
        resetsAt,
      };
      raiseAlert(state, { kind: "threshold", pool: pool.id, percent, data });
    }
  }
}

/** Gives the thresholds that have just been reached, lowest first. */
function updateFired(state: WorkingState, totals: PoolMeter, allowance: Units): number[] {
  const scaled = totals.drawn * 100n;
  const percentage = Number(scaled / allowance);
  // Usage cannot fall 10 points below a threshold under 10%, so a usage of 0 also lets a threshold alert again.
  const staysFired = (percent: number): boolean => scaled > 0n && scaled > allowance * BigInt(percent - REARM_POINTS);
  if (!totals.fired.every(staysFired)) totals.fired = totals.fired.filter(staysFired);
  const reached = [...STANDARD_THRESHOLDS, ...state.standing.controls.thresholds].filter(
    (percent) => percent <= percentage && !totals.fired.includes(percent),
  );
  if (reached.length > 0) totals.fired = [...totals.fired, ...reached.sort((a, b) => a - b)];
  return reached;
}

export function isDailyAlertDue(state: WorkingState, lastAt: Instant | null): boolean {
  return lastAt === null || Math.abs(state.now - lastAt) >= DAY_MS;
}

export function alertRefusal(state: WorkingState, { pool, remaining, resetsAt }: Balance, required: Units): void {
  const totals = state.totals(pool.id);
  if (!isDailyAlertDue(state, totals.refusalAlertAt)) return;
  totals.refusalAlertAt = state.now;
  const text = (units: Units): string => unitsToText(units, pool.decimals);
  const data = { required: text(required), remaining: text(remaining ?? 0n), resetsAt };
  raiseAlert(state, { kind: "calls_refused", pool: pool.id, data });
}
