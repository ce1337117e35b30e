import { maxOf, minOf, type Units } from "@/lib/kit/amounts";
import { ERROR_STATUS } from "@/lib/kit/errors";
import type { Charged, Cost, InputOf, Waited } from "../commands";
import type { EntryDetail, Hold, Shortage } from "../types";
import { lackOfCredits } from "./admit";
import { balanceOf } from "./balance";
import { settle } from "./charges";
import { budgetLeft } from "./checks";
import { correctCreditRate, creditsFor, endingOf, holdEnded, open, ownPart, reserve } from "./holds";
import { repeatOf } from "./repeats";
import type { Draft } from "./working-state";

/** One of the limits on what a capture can take. */
interface Limit {
  code: Shortage["code"];
  left: Units;
}

/** A transient hold that has expired is charged all the same: its call was served. */
export function capture(draft: Draft, input: InputOf<"capture">): Charged {
  const { hold: asked, cost, keepInFlight, waited } = input;
  const stillOpen = draft.openHold(asked.id);
  if (!stillOpen && !asked.transient) return repeatCapture(draft, asked, cost.units);
  if (!stillOpen)
    return collect(
      draft,
      { ...asked, units: 0, onRoom: undefined },
      { ...input, cost: lessRecord(draft, asked, cost) },
      false,
    );
  const charged = collect(draft, waited ? { ...stillOpen, waited: true } : stillOpen, input, true);
  if (keepInFlight && !charged.entry.detail.withheld) open(draft, { ...stillOpen, units: 0 });
  else draft.putHold(stillOpen, { how: "captured", entryId: charged.entry.id, units: Number(cost.units) });
  return charged;
}

export function expireHold(draft: Draft, hold: Hold): void {
  const { record } = hold;
  if (record) {
    collect(draft, hold, { cost: { ...record, units: BigInt(record.units) } }, true);
  } else {
    reserve(draft, hold, -1);
    correctCreditRate(draft, hold, 0n);
  }
  draft.putHold(hold, { how: "expired", recorded: record?.units });
}

/** A stream can outlast its hold while the database is away, and then its record has been charged already. */
function lessRecord(draft: Draft, { id }: Hold, cost: Cost): Cost {
  if (!cost.streamed || cost.failed) return cost;
  const ending = draft.holds.findLast(({ hold }) => hold.id === id)?.ending ?? draft.history.ending(id);
  if (ending?.how !== "expired" || !ending.recorded) return cost;
  const breakdown = { base: 0, variable: 0, description: "The rest of a stream that was charged in part already" };
  return { ...cost, units: maxOf(0n, cost.units - BigInt(ending.recorded)), breakdown };
}

function collect(draft: Draft, hold: Hold, input: Omit<InputOf<"capture">, "hold">, isOpen: boolean): Charged {
  let { cost } = input;
  // The stream's own record may have left the mark that its last part would otherwise repeat.
  const duplicateOf = isOpen || !cost.streamed ? repeatOf(draft, hold, cost) : hold.duplicate?.of;
  let price = cost.failed || duplicateOf ? 0n : cost.units;
  const limits = limitsPassed(draft, hold, price);
  const withheld = input.withholdable && limits[0] ? withhold(draft, hold, price, limits[0], input.waited) : undefined;
  if (withheld) [cost, price] = [withheldCost(cost, withheld), 0n];
  const units = limits.reduce((least, { left }) => minOf(least, left), price);
  if (isOpen) reserve(draft, hold, -1);
  // A withheld answer was made all the same, so rate limits go on counting its hold.
  if (!withheld) correctCreditRate(draft, hold, price);
  return settle(draft, {
    pool: draft.pool(hold.pool),
    operation: hold.operation ?? null,
    keyId: hold.keyId ?? null,
    catalogVersion: hold.catalogVersion,
    cost,
    units,
    unpaid: price - units,
    held: { units: BigInt(hold.units), since: hold.createdAt, overageUpTo: BigInt(hold.overageUpTo ?? 0) },
    inputs: hold.inputs,
    route: hold.route,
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
function limitsPassed(draft: Draft, hold: Hold, price: Units): Limit[] {
  const held = BigInt(hold.units);
  if (price === 0n || (price <= held && !hold.onRoom)) return [];
  const limits: Limit[] = [];
  if (hold.maxUnits !== undefined) limits.push({ code: "over_max_credits", left: BigInt(hold.maxUnits) });
  if (draft.context.catalog.enforce) {
    const balance = balanceOf(draft, draft.pool(hold.pool));
    const [budget, credits] = [budgetLeft(draft, hold.keyId, balance), creditsFor(draft, hold, balance)];
    if (budget !== null) limits.push({ code: "key_budget_exceeded", left: held + budget });
    if (credits !== null) limits.push({ code: "insufficient_credits", left: credits });
  }
  return limits.filter(({ left }) => left < price);
}

/** Throws where the answer is to wait for a top-up. An answer whose top-up is still pending after that is served. */
function withhold(draft: Draft, hold: Hold, price: Units, limit: Limit, waited?: Waited): EntryDetail["withheld"] {
  const withheld = { code: limit.code, left: Number(limit.left), units: Number(price) };
  if (limit.code !== "insufficient_credits") return withheld;
  const refusal = lackOfCredits(draft, balanceOf(draft, draft.pool(hold.pool)), price, ownPart(draft, hold), waited);
  if (refusal.hints.topUpId) throw refusal;
  const { reason } = refusal.details;
  if (reason === "top_up_pending") return undefined;
  return reason === "top_up_failed" || reason === "spending_cap_reached" ? { ...withheld, reason } : withheld;
}

function withheldCost({ outputs }: Cost, { code }: Shortage): Cost {
  const breakdown = { base: 0, variable: 0, description: "The answer was withheld, as it could not be paid for" };
  return { units: 0n, breakdown, outputs, status: ERROR_STATUS[code], failed: true };
}

function repeatCapture(draft: Draft, hold: Hold, units: Units): Charged {
  const ending = endingOf(draft, hold);
  const first = ending.how === "captured" && BigInt(ending.units) === units && draft.history.entry(ending.entryId);
  if (!first) throw holdEnded(ending);
  return { entry: first.entry, balance: balanceOf(draft, draft.pool(hold.pool)) };
}
