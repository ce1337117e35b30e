import { maxOf, minOf, type Units } from "@/lib/kit/amounts";
import { ERROR_STATUS } from "@/lib/kit/errors";
import type { Charged, Cost, InputOf, Waited } from "../commands";
import type { EntryDetail, Hold, Shortage } from "../types";
import { lackOfCredits } from "./admit";
import { balanceOf } from "./balance";
import { settle } from "./charges";
import { correctCreditRate, endingOf, heldFor, holdEnded, payableFor, reserve, storeOpenHold } from "./holds";
import { budgetLeft } from "./key-meters";
import { repeatOf } from "./repeats";
import type { WorkingState } from "./working-state";

/** One of the limits on what a capture can take. */
interface Limit {
  code: Shortage["code"];
  left: Units;
}

/** Charges a hold's call. The gateway's call is charged even after its hold expired, since the call was served. */
export function capture(state: WorkingState, input: InputOf<"capture">): Charged {
  const { hold: asked, cost, keepInFlight, waited } = input;
  const stillOpen = state.openHold(asked.id);
  if (!stillOpen && !asked.transient) return repeatCapture(state, asked, cost.units);
  if (!stillOpen) {
    const expired = { ...asked, units: 0, onRoom: undefined };
    return chargeHold(state, expired, { ...input, cost: minusRecordedCost(state, asked, cost) }, false);
  }
  const charged = chargeHold(state, waited ? { ...stillOpen, waited: true } : stillOpen, input, true);
  if (keepInFlight && !charged.entry.detail.withheld) storeOpenHold(state, { ...stillOpen, units: 0 });
  else state.putHold(stillOpen, { how: "captured", entryId: charged.entry.id, units: Number(cost.units) });
  return charged;
}

export function expireHold(state: WorkingState, hold: Hold): void {
  const { record } = hold;
  if (record) {
    chargeHold(state, hold, { cost: { ...record, units: BigInt(record.units) } }, true);
  } else {
    reserve(state, hold, -1);
    correctCreditRate(state, hold, 0n);
  }
  state.putHold(hold, { how: "expired", recorded: record?.units });
}

/** A stream that outlasted its hold was charged its recorded cost at the deadline, so only the rest is due. */
function minusRecordedCost(state: WorkingState, { id }: Hold, cost: Cost): Cost {
  if (!cost.streamed || cost.failed) return cost;
  const ending = state.holdEnding(id);
  if (ending?.how !== "expired" || !ending.recorded) return cost;
  const breakdown = { base: 0, variable: 0, description: "The rest of a stream that was charged in part already" };
  return { ...cost, units: maxOf(0n, cost.units - BigInt(ending.recorded)), breakdown };
}

function chargeHold(
  state: WorkingState,
  hold: Hold,
  input: Omit<InputOf<"capture">, "hold">,
  isOpen: boolean,
): Charged {
  let { cost } = input;
  // The last part of an expired stream would otherwise look like a duplicate of the part that was charged.
  const duplicateOf = isOpen || !cost.streamed ? repeatOf(state, hold, cost) : hold.duplicate?.of;
  let price = cost.failed || duplicateOf ? 0n : cost.units;
  const limits = limitsPassed(state, hold, price);
  const withheld = input.withholdable && limits[0] ? withhold(state, hold, price, limits[0], input.waited) : undefined;
  if (withheld) [cost, price] = [withheldCost(cost, withheld), 0n];
  const units = limits.reduce((least, { left }) => minOf(least, left), price);
  if (isOpen) reserve(state, hold, -1);
  // The API did the work for a withheld answer too, so rate limits go on counting its hold.
  if (!withheld) correctCreditRate(state, hold, price);
  return settle(state, {
    pool: state.pool(hold.pool),
    operation: hold.operation ?? null,
    keyId: hold.keyId ?? null,
    catalogVersion: hold.catalogVersion,
    cost,
    units,
    unpaid: price - units,
    held: { units: BigInt(hold.units), since: hold.createdAt, overageUpTo: BigInt(hold.overageUpTo ?? 0) },
    inputs: hold.inputs,
    route: hold.route,
    shown: hold.shown,
    ms: input.durationMs,
    // A streamed answer is sent before its entry exists, so its receipt is found by the hold.
    hold: hold.transient && !cost.streamed ? undefined : hold.id,
    waived: hold.waived,
    withheld,
    duplicateOf,
    duplicate: hold.duplicate,
    replayKey: hold.replayKey,
    waited: hold.waited === true,
  });
}

/** The limits that `price` is above, in the order in which they refuse a call. */
function limitsPassed(state: WorkingState, hold: Hold, price: Units): Limit[] {
  const held = BigInt(hold.units);
  if (price === 0n || (price <= held && !hold.onRoom)) return [];
  const limits: Limit[] = [];
  if (hold.maxUnits !== undefined) limits.push({ code: "over_max_credits", left: BigInt(hold.maxUnits) });
  if (state.context.catalog.enforce) {
    const balance = balanceOf(state, state.pool(hold.pool));
    const [budget, credits] = [budgetLeft(state, hold.keyId, balance), payableFor(state, hold, balance)];
    if (budget !== null) limits.push({ code: "key_budget_exceeded", left: held + budget });
    if (credits !== null) limits.push({ code: "insufficient_credits", left: credits });
  }
  return limits.filter(({ left }) => left < price);
}

/** Throws to make the answer wait for a top-up. If the top-up is still pending then, the answer is served. */
function withhold(
  state: WorkingState,
  hold: Hold,
  price: Units,
  limit: Limit,
  waited?: Waited,
): EntryDetail["withheld"] {
  const withheld = { code: limit.code, left: Number(limit.left), units: Number(price) };
  if (limit.code !== "insufficient_credits") return withheld;
  const refusal = lackOfCredits(state, balanceOf(state, state.pool(hold.pool)), price, heldFor(state, hold), waited);
  if (refusal.hints.topUpId) throw refusal;
  const { reason } = refusal.details;
  if (reason === "top_up_pending") return undefined;
  return reason === "top_up_failed" || reason === "spending_cap_reached" ? { ...withheld, reason } : withheld;
}

function withheldCost({ outputs }: Cost, { code }: Shortage): Cost {
  const breakdown = { base: 0, variable: 0, description: "The answer was withheld, as it could not be paid for" };
  return { units: 0n, breakdown, outputs, status: ERROR_STATUS[code], failed: true };
}

function repeatCapture(state: WorkingState, hold: Hold, units: Units): Charged {
  const ending = endingOf(state, hold);
  const first = ending.how === "captured" && BigInt(ending.units) === units && state.history.entry(ending.entryId);
  if (!first) throw holdEnded(ending);
  return { entry: first.entry, balance: balanceOf(state, state.pool(hold.pool)) };
}
