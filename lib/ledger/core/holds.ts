import { maxOf, minOf, type Units } from "@/lib/kit/amounts";
import { FareboxError, notFound } from "@/lib/kit/errors";
import { DAY_MS, type Instant, SECOND_MS } from "@/lib/kit/time";
import type { Held, InputOf, ResultOf } from "../commands";
import type { Balance, Hold } from "../types";
import { admit, lackOfCredits } from "./admit";
import { balanceOf, netCredits, overageRoom } from "./balance";
import { earliest } from "./cycles";
import type { HoldEnding } from "./decision";
import { meterOfKey } from "./key-meters";
import { addToCounter, creditCounter } from "./rate-limits";
import type { WorkingState } from "./working-state";

export const MAX_HOLD_MS = DAY_MS;

export function placeHold(state: WorkingState, input: InputOf<"hold">): Held {
  const { call, id, ttlSeconds, transient, pricing, startedAt } = input;
  const { units, duplicateOf, waived, onRoom } = admit(state, call, { opensHold: true });
  const { fingerprint, operation } = call;
  const hold: Hold = {
    id,
    pool: call.pool.id,
    units: Number(units),
    createdAt: state.now,
    expiresAt: state.now + Math.min(ttlSeconds * SECOND_MS, MAX_HOLD_MS),
    catalogVersion: call.catalogVersion,
    operation: operation?.id,
    keyId: call.keyId ?? undefined,
    inputs: call.inputs,
    pricing,
    route: call.route,
    shown: call.shown,
    startedAt,
    maxUnits: call.maxUnits === undefined ? undefined : Number(call.maxUnits),
    duplicate:
      fingerprint && operation
        ? { fingerprint, windowSeconds: operation.duplicateWindowSeconds, headers: call.headers, of: duplicateOf }
        : undefined,
    replayKey: call.replayKey,
    waived,
    rated: (call.keyId !== null && state.standing.terms.creditRateLimits.has(call.pool.id)) || undefined,
    transient: transient || undefined,
    waited: call.waited && true,
    free: call.units === 0n || undefined,
    onRoom: onRoom || undefined,
  };
  storeOpenHold(state, hold);
  return {
    hold,
    balance: balanceOf(state, call.pool),
    externalId: state.before.externalId,
    countsInFlight: state.standing.terms.concurrency !== null,
    inputCaps: state.standing.terms.inputCaps,
  };
}

export function storeOpenHold(state: WorkingState, hold: Hold): void {
  state.putHold(hold, null);
  reserve(state, hold, 1);
  state.meter.holdsDueAt = earliest(state.meter.holdsDueAt, hold.expiresAt);
}

export function reserve(state: WorkingState, { pool, keyId, units, free, onRoom }: Hold, sign: 1 | -1): void {
  const change = BigInt(sign) * BigInt(units);
  const totals = state.totals(pool);
  totals.held += change;
  if (onRoom) totals.heldOnRoom += change;
  if (keyId === undefined) return;
  if (!free) state.meter.inFlight += sign;
  const key = meterOfKey(state, keyId, pool);
  if (key) state.putKey({ ...key, held: key.held + change });
}

/** A rate limit in credits counted the most that the call could cost, and is corrected here to the real cost. */
export function correctCreditRate(state: WorkingState, hold: Hold, charged: Units): void {
  const difference = charged - BigInt(hold.units);
  // The plan may have gained its rate limit since the hold, so credits are given back only if they were counted.
  if (difference < 0n && hold.rated) addToCounter(state, creditCounter(hold.pool), difference, hold.createdAt);
  if (difference > 0n && hold.keyId !== undefined && state.standing.terms.creditRateLimits.has(hold.pool)) {
    addToCounter(state, creditCounter(hold.pool), difference);
  }
}

/** Lets open holds keep the overage that they count on. Without this, lowering overage would make them free. */
export function keepOverageForHolds(state: WorkingState): void {
  for (const pool of state.context.catalog.pools.values()) {
    const balance = balanceOf(state, pool);
    const needed = minOf(-(netCredits(balance) ?? 0n), overageRoom(balance));
    if (!balance.overage || needed <= 0n) continue;
    const upTo = Number(balance.overage.used + needed);
    for (const id of state.before.holds.keys()) {
      const hold = state.openHold(id);
      if (hold?.pool === pool.id && upTo > (hold.overageUpTo ?? 0)) state.putHold({ ...hold, overageUpTo: upTo }, null);
    }
  }
}

/** The holds whose deadline has passed, with the earliest at the end so that the caller can pop them in order. */
export function lapsedHolds(state: WorkingState, now: Instant): Hold[] {
  const { meter } = state;
  const lapsed: Hold[] = [];
  if (meter.holdsDueAt === null || meter.holdsDueAt > now) return lapsed;
  // `wakeAt` is worked out from the next two fields, so a change to them must be stored.
  state.changed ||= meter.hasRecords;
  meter.holdsDueAt = null;
  meter.hasRecords = false;
  for (const hold of state.before.holds.values()) {
    if (hold.expiresAt <= now) {
      lapsed.push(hold);
      continue;
    }
    meter.holdsDueAt = earliest(meter.holdsDueAt, hold.expiresAt);
    meter.hasRecords ||= hold.record !== undefined;
  }
  return lapsed.sort((a, b) => b.expiresAt - a.expiresAt || b.createdAt - a.createdAt || (a.id < b.id ? 1 : -1));
}

export function release(state: WorkingState, { hold: asked }: InputOf<"release">): ResultOf<"release"> {
  const hold = state.openHold(asked.id);
  if (!hold && !asked.transient) {
    const ending = endingOf(state, asked);
    if (ending.how !== "released") throw holdEnded(ending);
    return { remaining: ending.remaining === null ? null : BigInt(ending.remaining) };
  }
  if (hold) {
    reserve(state, hold, -1);
    correctCreditRate(state, hold, 0n);
  }
  const { remaining } = balanceOf(state, state.pool(asked.pool));
  if (hold) state.putHold(hold, { how: "released", remaining: remaining?.toString() ?? null });
  return { remaining };
}

export function extendHold(state: WorkingState, { holdId, ttlSeconds, soFar }: InputOf<"extend">): null {
  const hold = state.openHold(holdId);
  if (!hold) throw holdEnded({ how: "expired" });
  const wanted = Math.min(state.now + ttlSeconds * SECOND_MS, hold.createdAt + MAX_HOLD_MS);
  if (wanted <= hold.expiresAt && !soFar) return null;
  const record = soFar ? { ...soFar, units: Number(soFar.units) } : hold.record;
  state.putHold({ ...hold, expiresAt: Math.max(wanted, hold.expiresAt), record }, null);
  state.meter.hasRecords ||= record !== undefined;
  return null;
}

/** The held credits that a hold may use. `onRoom` holds share theirs, and the first to be captured gets them. */
export function heldFor(state: WorkingState, hold: Hold): Units {
  return hold.onRoom ? state.totals(hold.pool).heldOnRoom : BigInt(hold.units);
}

/** The most that the balance can pay for the hold's call. Null is unlimited. */
export function payableFor(state: WorkingState, hold: Hold, balance: Balance): Units | null {
  const net = netCredits(balance);
  if (net === null) return null;
  return maxOf(hold.onRoom ? 0n : BigInt(hold.units), net + overageRoom(balance) + heldFor(state, hold));
}

export function backHold(state: WorkingState, { holdId, waited }: InputOf<"back_hold">): Balance {
  const hold = state.openHold(holdId);
  if (!hold) throw holdEnded({ how: "expired" });
  const balance = balanceOf(state, state.pool(hold.pool));
  if (!hold.onRoom) return balance;
  const units = BigInt(hold.units);
  if (state.context.catalog.enforce && units > (payableFor(state, hold, balance) ?? units)) {
    throw lackOfCredits(state, balance, units, heldFor(state, hold), waited);
  }
  state.totals(hold.pool).heldOnRoom -= units;
  state.putHold({ ...hold, onRoom: undefined, waited: waited ? true : hold.waited }, null);
  return balance;
}

export function endingOf(state: WorkingState, { id }: Hold): HoldEnding {
  const ending = state.holdEnding(id);
  if (!ending) throw notFound("hold");
  return ending;
}

export function holdEnded({ how }: HoldEnding): FareboxError {
  const message = `This hold has already ${how === "expired" ? how : `been ${how}`}, and a hold ends only once.`;
  return new FareboxError("hold_ended", message, { ended: how });
}
