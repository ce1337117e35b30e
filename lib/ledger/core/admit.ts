import { checkPoolStays } from "@/lib/catalog/leaving";
import { recordedPlan } from "@/lib/catalog/pricing/by-plan";
import { MAX_UNITS, minOf, type Units, unitsToText } from "@/lib/kit/amounts";
import type { ErrorCode } from "@/lib/kit/errors";
import type { Call, Waited } from "../commands";
import { type Refusal, staleCatalog } from "../refusal";
import type { Balance } from "../types";
import { describeNeed, isEstimate, waysToCredits, withFit } from "./advice";
import { alertBudget, alertRefusal } from "./alerts";
import { balanceOf, spendable } from "./balance";
import {
  checkAccess,
  checkBudget,
  checkCallerMax,
  checkCaps,
  checkKey,
  checkOpenHolds,
  checkRates,
  shortOfCredits,
} from "./checks";
import { budgetLeft, touchKey } from "./key-meters";
import { notePeaks } from "./peaks";
import { callQuotas } from "./quotas";
import { addToCounter, CALLS, creditCounter, operationCounter } from "./rate-limits";
import { paidFor } from "./repeats";
import { hasRoomFor, type TopUpState, topUpForCall } from "./top-ups";
import type { WorkingState } from "./working-state";

export interface Admission {
  /** What to hold: 0 for a duplicate. */
  units: Units;
  /** After the fact: the rest of the price, which the account cannot pay now. */
  unpaid?: Units;
  duplicateOf?: string;
  waived?: ErrorCode;
  /** The call does not fit the balance, but auto top-up has room under its spending cap to buy the rest. */
  onRoom: boolean;
}

const ADVICE: Record<NonNullable<TopUpState["reason"]>, string> = {
  top_up_pending: "More are being bought. Try again shortly.",
  top_up_failed: "Auto top-up is paused. An owner can resume it on the billing page.",
  spending_cap_reached: "Auto top-up has met its spending cap. An owner can raise it on the billing page.",
};

/** Lets a call in and counts it, or throws the first refusal that it meets, in the API's documented order. */
export function admit(state: WorkingState, call: Call, { opensHold = false } = {}): Admission {
  const { catalog } = state.context;
  if (call.catalogVersion !== catalog.version) throw staleCatalog();
  if (call.keyId !== null) checkKey(state, call.keyId);
  const balance = balanceOf(state, call.pool);
  if (call.operation?.byPlan && recordedPlan(call.inputs) !== balance.plan) throw staleCatalog(balance.plan);
  const denied = checkAccess(state, call, balance) ?? (opensHold ? checkOpenHolds(state, balance) : null);
  if (denied) throw refuse(state, call, denied);
  checkPoolStays(catalog, call.pool);

  const duplicateOf = call.fingerprint === undefined ? undefined : paidFor(state, call.fingerprint, call.headers);
  const units = duplicateOf ? 0n : call.units;
  if (call.afterTheFact) {
    // Work that was done earlier is not counted against rate limits, or a late log would lock out live calls.
    if (call.keyId !== null) state.putKey({ ...state.key(call.keyId, call.pool.id), usedAt: state.now });
    const payable = minOf(units, roomFor(state, call, balance));
    return { units: payable, unpaid: units - payable, duplicateOf, onRoom: false };
  }
  const atMost = isEstimate(call, opensHold);
  const overMax = checkCallerMax(call, units, balance, atMost);
  const fits = units <= (spendable(balance) ?? units);
  const onRoom = !fits && opensHold && call.withholdable === true && hasRoomFor(state, balance, units);
  const refusal =
    checkCaps(state, call, balance) ??
    (call.keyId === null ? null : checkRates(state, call, units, balance)) ??
    overMax ??
    checkBudget(state, call, units, balance, atMost) ??
    (fits || onRoom ? null : lackOfCredits(state, balance, units, 0n, call.waited, atMost));
  // The caller's own ceiling holds even where nothing else is enforced.
  const enforced = catalog.enforce ? refusal : overMax;
  if (enforced) {
    const mayFit = atMost && "required" in enforced.details && !enforced.hints.topUpId;
    throw refuse(state, call, mayFit ? withFit(enforced, call, roomFor(state, call, balance)) : enforced);
  }
  if (refusal) state.emit({ type: "waived", code: refusal.code });
  if (units > 0n) state.totals(call.pool.id).refusedUnits = undefined;
  if (call.keyId !== null) {
    countCall(state, call, call.keyId, units);
    notePeaks(state, call);
  }
  return { units, duplicateOf, waived: refusal?.code, onRoom };
}

/** The most that the caller's ceiling, the key's budget and the balance all allow. */
function roomFor(state: WorkingState, call: Call, balance: Balance): Units {
  const limits = state.context.catalog.enforce ? [budgetLeft(state, call.keyId, balance), spendable(balance)] : [];
  return limits.reduce<Units>((least, limit) => minOf(least, limit ?? least), call.maxUnits ?? call.units);
}

/** A refusal changes the account only where it starts a top-up or alerts, so a flood of them writes almost nothing. */
function refuse(state: WorkingState, call: Call, refusal: Refusal): Refusal {
  const { keyId, pool, units } = call;
  if (keyId === null) return refusal;
  touchKey(state, keyId, pool.id);
  refusal.hints.quotas = callQuotas(refusal.balance, call.operation, call.items);
  if (refusal.code === "key_budget_exceeded") alertBudget(state, keyId, pool, units);
  return refusal;
}

/** Builds the refusal of a call that does not fit, and starts any top-up. `own` is what the call holds already. */
export function lackOfCredits(
  state: WorkingState,
  balance: Balance,
  units: Units,
  own: Units,
  waited?: Waited,
  atMost = false,
): Refusal {
  const topUp = topUpForCall(state, balance, units - own, waited);
  if (!topUp.topUpId && state.context.catalog.enforce) alertRefusal(state, balance, units);
  const has = unitsToText(balance.remaining ?? 0n, balance.pool.decimals);
  const advice = topUp.reason ? ADVICE[topUp.reason] : waysToCredits(state, balance, units);
  const message = `This call ${describeNeed(units, balance.pool, atMost)}, and ${has} ${has === "1" ? "is" : "are"} left. ${whatIsOwed(balance)}${whyNoOverage(balance)}${advice}`;
  return shortOfCredits("insufficient_credits", message, units, balance.remaining, balance, topUp);
}

function whatIsOwed({ owed, pool }: Balance): string {
  return owed > 0n ? `Earlier calls still owe ${unitsToText(owed, pool.decimals)}, which new credits pay first. ` : "";
}

function whyNoOverage({ overage, pool }: Balance): string {
  if (!overage) return "";
  if (overage.needsCard) return "Overage needs a saved card, which an owner can add on the billing page. ";
  if (overage.blocked) return "Overage is stopped while an invoice is unpaid or disputed. ";
  return `The rest would pass this cycle's overage ceiling of ${unitsToText(overage.max ?? MAX_UNITS, pool.decimals)}. `;
}

function countCall(state: WorkingState, { operation, pool, items }: Call, keyId: string, units: Units): void {
  addToCounter(state, CALLS, 1n);
  if (operation && Object.keys(operation.rateLimits).length > 0)
    addToCounter(state, operationCounter(operation.id), 1n);
  for (const [own, count] of items ?? []) {
    if (own !== operation && Object.keys(own.rateLimits).length > 0)
      addToCounter(state, operationCounter(own.id), BigInt(count));
  }
  if (state.standing.terms.creditRateLimits.has(pool.id)) addToCounter(state, creditCounter(pool.id), units);
  state.putKey({ ...state.key(keyId, pool.id), usedAt: state.now });
}
