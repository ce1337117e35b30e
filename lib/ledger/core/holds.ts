import { maxOf, minOf, type Units } from "@/lib/kit/amounts";
import { FareboxError, notFound } from "@/lib/kit/errors";
import { DAY_MS, type Instant, SECOND_MS } from "@/lib/kit/time";
import type { Held, InputOf, ResultOf } from "../commands";
import type { Balance, Hold } from "../types";
import { admit, lackOfCredits } from "./admit";
import { balanceOf, netCredits, overageRoom } from "./balance";
import { earliest } from "./cycles";
import type { HoldEnding } from "./decision";
import { count, creditCounter } from "./rate-limits";
import type { Draft } from "./working-state";

export const MAX_HOLD_MS = DAY_MS;

export function placeHold(draft: Draft, { call, id, ttlSeconds, transient, pricing }: InputOf<"hold">): Held {
  const { units, duplicateOf, waived, onRoom } = admit(draft, call, { opensHold: true });
  const { fingerprint, operation } = call;
  const hold: Hold = {
    id,
    pool: call.pool.id,
    units: Number(units),
    createdAt: draft.now,
    expiresAt: draft.now + Math.min(ttlSeconds * SECOND_MS, MAX_HOLD_MS),
    catalogVersion: call.catalogVersion,
    operation: operation?.id,
    keyId: call.keyId ?? undefined,
    inputs: call.inputs,
    pricing,
    route: call.route,
    maxUnits: call.maxUnits === undefined ? undefined : Number(call.maxUnits),
    duplicate:
      fingerprint && operation
        ? { fingerprint, windowSeconds: operation.duplicateWindowSeconds, headers: call.headers, of: duplicateOf }
        : undefined,
    replayKey: call.replayKey,
    waived,
    rated: (call.keyId !== null && draft.standing.terms.creditRateLimits.has(call.pool.id)) || undefined,
    transient: transient || undefined,
    waited: call.waited && true,
    free: call.units === 0n || undefined,
    onRoom: onRoom || undefined,
  };
  open(draft, hold);
  return {
    hold,
    balance: balanceOf(draft, call.pool),
    externalId: draft.state.externalId,
    countsInFlight: draft.standing.terms.concurrency !== null,
    inputCaps: draft.standing.terms.inputCaps,
  };
}

export function open(draft: Draft, hold: Hold): void {
  draft.putHold(hold, null);
  reserve(draft, hold, 1);
  draft.meter.holdsDueAt = earliest(draft.meter.holdsDueAt, hold.expiresAt);
}

export function reserve(draft: Draft, { pool, keyId, units, free, onRoom }: Hold, sign: 1 | -1): void {
  const change = BigInt(sign) * BigInt(units);
  const totals = draft.totals(pool);
  totals.held += change;
  if (onRoom) totals.heldOnRoom += change;
  if (keyId === undefined) return;
  if (!free) draft.meter.inFlight += sign;
  if (!draft.state.keys.has(keyId)) return;
  const key = draft.key(keyId, pool);
  draft.putKey({ ...key, held: key.held + change });
}

/** A rate limit in credits counted the most that the call could cost. This corrects it to what it did cost. */
export function correctCreditRate(draft: Draft, hold: Hold, charged: Units): void {
  const difference = charged - BigInt(hold.units);
  // The plan may have changed since, and only what was counted can be given back.
  if (difference < 0n && hold.rated) count(draft, creditCounter(hold.pool), difference, hold.createdAt);
  if (difference > 0n && hold.keyId !== undefined && draft.standing.terms.creditRateLimits.has(hold.pool)) {
    count(draft, creditCounter(hold.pool), difference);
  }
}

/** Asked before overage is lowered or stopped. The calls that it has already let in would otherwise go free. */
export function keepOverageForHolds(draft: Draft): void {
  for (const pool of draft.context.catalog.pools.values()) {
    const balance = balanceOf(draft, pool);
    const needed = minOf(-(netCredits(balance) ?? 0n), overageRoom(balance));
    if (!balance.overage || needed <= 0n) continue;
    const upTo = Number(balance.overage.used + needed);
    for (const id of draft.state.holds.keys()) {
      const hold = draft.openHold(id);
      if (hold?.pool === pool.id && upTo > (hold.overageUpTo ?? 0)) draft.putHold({ ...hold, overageUpTo: upTo }, null);
    }
  }
}

/** The open holds whose deadline has come by `now`, the last to expire first. */
export function lapsedHolds(draft: Draft, now: Instant): Hold[] {
  const { meter } = draft;
  const lapsed: Hold[] = [];
  if (meter.holdsDueAt === null || meter.holdsDueAt > now) return lapsed;
  // The time at which the account is woken follows from these two fields, so it must be stored again.
  draft.changed ||= meter.hasRecords;
  meter.holdsDueAt = null;
  meter.hasRecords = false;
  for (const hold of draft.state.holds.values()) {
    if (hold.expiresAt <= now) {
      lapsed.push(hold);
      continue;
    }
    meter.holdsDueAt = earliest(meter.holdsDueAt, hold.expiresAt);
    meter.hasRecords ||= hold.record !== undefined;
  }
  return lapsed.sort((a, b) => b.expiresAt - a.expiresAt || b.createdAt - a.createdAt || (a.id < b.id ? 1 : -1));
}

export function release(draft: Draft, { hold: asked }: InputOf<"release">): ResultOf<"release"> {
  const hold = draft.openHold(asked.id);
  if (!hold && !asked.transient) {
    const ending = endingOf(draft, asked);
    if (ending.how !== "released") throw holdEnded(ending);
    return { remaining: ending.remaining === null ? null : BigInt(ending.remaining) };
  }
  if (hold) {
    reserve(draft, hold, -1);
    correctCreditRate(draft, hold, 0n);
  }
  const { remaining } = balanceOf(draft, draft.pool(asked.pool));
  if (hold) draft.putHold(hold, { how: "released", remaining: remaining?.toString() ?? null });
  return { remaining };
}

export function extendHold(draft: Draft, { holdId, ttlSeconds, soFar }: InputOf<"extend">): null {
  const hold = draft.openHold(holdId);
  if (!hold) throw holdEnded({ how: "expired" });
  const wanted = Math.min(draft.now + ttlSeconds * SECOND_MS, hold.createdAt + MAX_HOLD_MS);
  if (wanted <= hold.expiresAt && !soFar) return null;
  const record = soFar ? { ...soFar, units: Number(soFar.units) } : hold.record;
  draft.putHold({ ...hold, expiresAt: Math.max(wanted, hold.expiresAt), record }, null);
  draft.meter.hasRecords ||= record !== undefined;
  return null;
}

/** Holds on room have no credits set aside, so the first of them to need the credits that are there gets them. */
export function ownPart(draft: Draft, hold: Hold): Units {
  return hold.onRoom ? draft.totals(hold.pool).heldOnRoom : BigInt(hold.units);
}

/** The most that the balance can pay for the hold's call. Null is unlimited. */
export function creditsFor(draft: Draft, hold: Hold, balance: Balance): Units | null {
  const net = netCredits(balance);
  if (net === null) return null;
  return maxOf(hold.onRoom ? 0n : BigInt(hold.units), net + overageRoom(balance) + ownPart(draft, hold));
}

export function backHold(draft: Draft, { holdId, waited }: InputOf<"back_hold">): Balance {
  const hold = draft.openHold(holdId);
  if (!hold) throw holdEnded({ how: "expired" });
  const balance = balanceOf(draft, draft.pool(hold.pool));
  if (!hold.onRoom) return balance;
  const units = BigInt(hold.units);
  if (draft.context.catalog.enforce && units > (creditsFor(draft, hold, balance) ?? units)) {
    throw lackOfCredits(draft, balance, units, ownPart(draft, hold), waited);
  }
  draft.totals(hold.pool).heldOnRoom -= units;
  draft.putHold({ ...hold, onRoom: undefined, waited: waited ? true : hold.waited }, null);
  return balance;
}

export function endingOf(draft: Draft, { id }: Hold): HoldEnding {
  const ending = draft.holds.findLast(({ hold }) => hold.id === id)?.ending ?? draft.history.ending(id);
  if (!ending) throw notFound("hold");
  return ending;
}

export function holdEnded({ how }: HoldEnding): FareboxError {
  const message = `This hold has already ${how === "expired" ? how : `been ${how}`}, and a hold ends only once.`;
  return new FareboxError("hold_ended", message, { ended: how });
}
