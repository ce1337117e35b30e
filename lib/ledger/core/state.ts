import type { Overrides } from "@/lib/catalog/types";
import type { Instant } from "@/lib/kit/time";
import { expiryOf, nextByClock, type Phase } from "../timeline";
import type { AccountState, Controls, Hold, Meter, Standing } from "../types";
import { owes } from "./backlog";
import { cycleAt, earliest, firstAnchor, rollingStart } from "./cycles";
import type { Context, Decision } from "./decision";
import { pinPlan, termsOf } from "./plans";

/** An account's state between decisions, which `applyDecision` changes in place. */
export interface MutableState extends AccountState {
  holds: Map<string, Hold>;
}

export interface Opening {
  id: string;
  externalId: string | null;
  plan: string;
  overrides: Overrides;
  createdAt: Instant;
  /** By default, the `firstAnchor` of `createdAt`. */
  anchor?: Instant;
  noFreeAllowance?: boolean;
}

export function openState(opening: Opening, { catalog, now, clockEpoch }: Context): MutableState {
  const { id, externalId, overrides, createdAt, anchor = firstAnchor(catalog, createdAt), noFreeAllowance } = opening;
  const plan = pinPlan(catalog, opening.plan);
  const controls: Controls = {
    thresholds: [],
    autoTopUp: null,
    topUps: [],
    capAlertAt: null,
    overageCeilings: [],
    overageBlocked: false,
    noFreeAllowance,
  };
  const terms = termsOf(catalog, plan, overrides, controls);
  const { start, end } = cycleAt(anchor, now);
  const meter: Meter = {
    at: now,
    clockEpoch,
    seq: 0,
    billedSeq: 0,
    era: 0,
    from: terms.cycle === "monthly" ? start : rollingStart(now),
    to: terms.cycle === "monthly" ? end : null,
    cycleStart: start,
    cycleEnd: end,
    settledUntil: start,
    firstDrawAt: null,
    lastDrawAt: null,
    holdsDueAt: null,
    inFlight: 0,
    hasRecords: false,
    pools: [],
    keys: [],
    counters: [],
  };
  const present: Phase = { from: createdAt, plan, overrides, price: null, source: "opening" };
  const standing: Standing = {
    timeline: { previous: null, present, coming: expiryOf(present) },
    terms,
    anchor,
    suspended: false,
    closedAt: null,
    controls,
  };
  return { id, externalId, standing, meter, keys: new Map(), endedKeys: new Map(), grants: [], holds: new Map() };
}

/** Changes the state in place, since copying an account's thousands of holds would slow every command. */
export function applyDecision(state: MutableState, decision: Decision): void {
  state.standing = decision.standing;
  state.meter = decision.meter;
  state.grants = decision.grants;
  for (const { hold, ending } of decision.holds) {
    if (ending) state.holds.delete(hold.id);
    else state.holds.set(hold.id, hold);
  }
}

/** When the worker must touch an idle account, since billing or a webhook must hear of what then falls due. */
export function wakeAt({ standing, meter }: AccountState): Instant | null {
  let at = nextByClock(standing.timeline)?.from ?? null;
  if (meter.hasRecords && meter.holdsDueAt !== null) at = earliest(at, meter.holdsDueAt);
  if (meter.pools.some(({ backlog }) => backlog?.payable)) return meter.at;
  const dueAtReset = meter.pools.some((pool) => pool.unbilled.length > 0 || owes(pool));
  return dueAtReset ? earliest(at, meter.cycleEnd) : at;
}
