import { minOf, type Units } from "@/lib/kit/amounts";
import { FareboxError, notFound } from "@/lib/kit/errors";
import type { Instant } from "@/lib/kit/time";
import type { InputOf, ResultOf } from "../commands";
import { OVERAGE_REVERSED } from "../events";
import type { Entry, EntryDetail, Grant, Returned } from "../types";
import { dropDebt } from "./backlog";
import { balanceOf } from "./balance";
import { cycleOf, drawSlot } from "./cycles";
import { grant } from "./grants";
import { addUnbilled } from "./overage";
import { recordDraw } from "./window";
import type { WorkingState } from "./working-state";

export const NOTHING: Returned = { credits: 0, ended: 0, regranted: 0, overageDropped: 0, overageRefunded: 0 };
export const REGRANT_REASON = "In place of a reversed charge's credits, whose cycle or grant had ended";

export function reverse(state: WorkingState, input: InputOf<"reverse">): ResultOf<"reverse"> {
  const { entryId, reason, regrant, bulk } = input;
  const { entry: charge, reversal } = findCharge(state, entryId);
  if (reversal) return { entry: reversal, repeated: true, payments: [] };
  const payments = paymentsOf(state, charge);
  const returned = whatGoesBack(state, [...payments, charge]);
  const debt = charge.detail.debt ? -Number(dropDebt(state, charge)) || undefined : undefined;
  if (regrant && returned.ended > 0) {
    if (state.standing.closedAt !== null)
      throw new FareboxError("conflict", "This account is closed, so it can take no gift.");
    // The gift comes first, so that the reversal's balance includes the gift.
    const units = BigInt(returned.ended);
    if (!bulk) grant(state, { kind: "gift", pool: charge.pool, units, reason: REGRANT_REASON, expiresAt: null });
    returned.regranted = returned.ended;
  }
  const undone = payments.map((payment) => reverseEntry(state, payment, { reason, bulk, returned: NOTHING }));
  return { entry: reverseEntry(state, charge, { reason, bulk, debt, returned }), repeated: false, payments: undone };
}

export function previewReversal(state: WorkingState, { entryId }: InputOf<"preview_reversal">): Returned {
  const { entry: charge, reversal } = findCharge(state, entryId);
  return reversal ? NOTHING : whatGoesBack(state, [...paymentsOf(state, charge), charge]);
}

function findCharge(state: WorkingState, entryId: string): { entry: Entry; reversal: Entry | null } {
  const found = state.history.entry(entryId);
  if (!found || (found.entry.kind !== "charge" && found.entry.kind !== "opening")) throw notFound("charge");
  return found;
}

/** The entries that paid what the charge owed. */
function paymentsOf(state: WorkingState, charge: Entry): Entry[] {
  if (!charge.detail.debt) return [];
  // `advance` may have paid some of the debt in this same decision, and that entry is not stored yet.
  const unstored = state.entries.filter(({ detail }) => detail.pays === charge.id);
  return [...state.history.debtPayments(charge), ...unstored];
}

function whatGoesBack(state: WorkingState, entries: readonly Entry[]): Returned {
  const { meter } = state;
  const returned = { ...NOTHING };
  const fromGrants = new Map<string, Units>();
  for (const entry of entries) {
    const at = slotOf(state, entry);
    const inWindow = entry.era === meter.era && at >= meter.from && at < (meter.to ?? Number.POSITIVE_INFINITY);
    returned[inWindow ? "credits" : "ended"] += Number(entry.fromAllowance);
    returned[entry.seq > meter.billedSeq ? "overageDropped" : "overageRefunded"] += Number(entry.fromOverage);
    for (const { id, units } of entry.detail.grants ?? [])
      fromGrants.set(id, (fromGrants.get(id) ?? 0n) - BigInt(units));
  }
  for (const [id, units] of fromGrants) {
    const { back, repaid } = splitForGrant(state, id, units);
    returned.credits += Number(back);
    returned.ended += Number(units - repaid - back);
  }
  return returned;
}

function slotOf(state: WorkingState, { at }: Entry): Instant {
  return drawSlot(at, cycleOf(state.standing, at).start);
}

function reverseEntry(state: WorkingState, charge: Entry, detail: EntryDetail): Entry {
  undoDraw(state, charge);
  undoOverage(state, charge);
  const returned = (charge.detail.grants ?? []).map(({ id, units }) => returnToGrant(state, id, BigInt(-units)));
  return state.append({
    kind: "reversal",
    era: charge.era,
    pool: charge.pool,
    credits: -charge.credits,
    fromAllowance: -charge.fromAllowance,
    fromGrants: -charge.fromGrants,
    fromOverage: -charge.fromOverage,
    unpaid: returned.reduce((sum, { repaid }) => sum - repaid, -charge.unpaid),
    remaining: balanceOf(state, state.pool(charge.pool)).remaining,
    operation: charge.operation,
    keyId: charge.keyId,
    reverses: { at: charge.at, seq: charge.seq },
    detail: {
      ...detail,
      ofOpening: charge.kind === "opening" || undefined,
      grants: returned.length > 0 ? returned.map(({ id, units }) => ({ id, units })) : undefined,
    },
  });
}

/** A charge from before the anchor moved (an earlier era) counts in no window, so it has no draw to undo. */
function undoDraw(state: WorkingState, charge: Entry): void {
  if (charge.era !== state.meter.era || charge.credits === 0n) return;
  const { era, pool, keyId } = charge;
  const at = slotOf(state, charge);
  const [allowance, granted, overage] = [-charge.fromAllowance, -charge.fromGrants, -charge.fromOverage];
  recordDraw(state, { era, at, pool, keyId, allowance, granted, overage });
}

function undoOverage(state: WorkingState, { id: entryId, accountId, seq, pool, fromOverage, detail }: Entry): void {
  const rate = detail.overageRate;
  if (!rate) return;
  if (seq > state.meter.billedSeq) addUnbilled(state, pool, rate, -fromOverage);
  else state.enqueue(OVERAGE_REVERSED, { accountId, entryId, seq, pool, units: Number(fromOverage), rate });
}

/** Reversed credits first pay what their grant owes for a refund. The rest goes back, unless the grant ended. */
function splitForGrant(state: WorkingState, id: string, units: Units): { source: Grant; back: Units; repaid: Units } {
  const source = state.findGrant(id);
  if (!source) throw new Error(`Grant ${id} is in the ledger but not stored`);
  const repaid = minOf(units, source.owed);
  const back = source.expiresAt !== null && source.expiresAt <= state.now ? 0n : units - repaid;
  return { source, back, repaid };
}

function returnToGrant(state: WorkingState, id: string, units: Units): { id: string; units: number; repaid: Units } {
  const { source, back, repaid } = splitForGrant(state, id, units);
  state.putGrant({
    ...source,
    unspent: source.unspent + back,
    takenBack: source.takenBack + repaid,
    owed: source.owed - repaid,
  });
  return { id, units: Number(back), repaid };
}
