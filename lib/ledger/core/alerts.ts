import type { Pool } from "@/lib/catalog/types";
import { type Units, unitsToText } from "@/lib/kit/amounts";
import { URGENT } from "@/lib/kit/outbox";
import { DAY_MS, type Instant } from "@/lib/kit/time";
import { ALERT_MAIL, type AlertNotice } from "../events";
import type { Balance, PoolMeter } from "../types";
import { allowanceOf, balanceOf, spendable } from "./balance";
import { budgetKeyOf, budgetUnits, lineTotals } from "./key-meters";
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
  state.changed ||= totals.refusedUnits === undefined;
  totals.refusedUnits ??= Number(required);
  if (!isDailyAlertDue(state, totals.refusalAlertAt)) return;
  totals.refusedUnits = Number(required);
  totals.refusalAlertAt = state.now;
  const text = (units: Units): string => unitsToText(units, pool.decimals);
  const data = { required: text(required), remaining: text(remaining ?? 0n), resetsAt };
  raiseAlert(state, { kind: "calls_refused", pool: pool.id, data });
}

/** Once a refused call would fit, calls no longer count as being refused, even if the balance then falls again. */
export function forgetMetRefusals(state: WorkingState): void {
  for (const totals of state.meter.pools) {
    if (totals.refusedUnits === undefined) continue;
    const room = spendable(balanceOf(state, state.pool(totals.id)));
    if (room === null || room >= totals.refusedUnits) totals.refusedUnits = undefined;
  }
}

/** Alerts if what a key has spent leaves no room for `needed`, once for each cycle and size of its budget. */
export function alertBudget(state: WorkingState, usedKeyId: string | null, pool: Pool, needed: Units): void {
  const [keyId, key] = budgetKeyOf(state.before, usedKeyId) ?? [];
  if (!keyId || !key?.budget || !state.context.catalog.enforce) return;
  const { line, budget, name: keyName } = key;
  const whole = budgetUnits(budget, pool);
  const { spent } = lineTotals(state.meter.keys, state.before.keys, line, pool.id);
  // A call that is dearer than the whole budget says nothing about what has been spent.
  if (spent + needed <= whole || needed > whole) return;
  const { cycleStart } = state.meter;
  const marks = (state.standing.controls.budgetAlerts ?? []).filter((mark) => mark.cycleStart === cycleStart);
  const own = marks.find((mark) => mark.line === line && mark.pool === pool.id);
  if (own?.budget === budget) return;
  const others = marks.filter(
    (mark) => mark !== own && [...state.before.keys.values()].some((k) => k.line === mark.line),
  );
  state.setControls({ budgetAlerts: [...others, { line, pool: pool.id, budget, cycleStart }] });
  const amounts = { budget, spent: unitsToText(spent, pool.decimals), neededUnits: Number(needed) };
  raiseAlert(state, { kind: "key_budget_reached", pool: pool.id, data: { keyId, keyName, line, ...amounts } });
}
