import { minOf, type Units } from "@/lib/kit/amounts";
import { FareboxError, notFound } from "@/lib/kit/errors";
import type { Instant } from "@/lib/kit/time";
import type { InputOf, ResultOf } from "../commands";
import { OVERAGE_REVERSED } from "../events";
import type { Entry, EntryDetail, Grant, Returned } from "../types";
import { balanceOf } from "./balance";
import { cycleAt, drawSlot } from "./cycles";
import { dropDebt } from "./debts";
import { grant } from "./grants";
import { addUnbilled } from "./overage";
import { recordDraw } from "./window";
import type { Draft } from "./working-state";

const NOTHING: Returned = { credits: 0, ended: 0, regranted: 0, overageDropped: 0, overageRefunded: 0 };
const REGRANT_REASON = "In place of a reversed charge's credits, whose cycle or grant had ended";

export function reverse(draft: Draft, { entryId, reason, regrant }: InputOf<"reverse">): ResultOf<"reverse"> {
  const { entry: charge, reversal } = findCharge(draft, entryId);
  if (reversal) return { entry: reversal, repeated: true };
  const payments = paymentsOf(draft, charge);
  const returned = weigh(draft, [...payments, charge]);
  const debt = charge.detail.debt ? -Number(dropDebt(draft, charge)) || undefined : undefined;
  if (regrant && returned.ended > 0) {
    if (draft.standing.closedAt !== null)
      throw new FareboxError("conflict", "This account is closed, so it can take no gift.");
    // The gift comes first, so that the reversal's balance includes the gift.
    grant(draft, {
      kind: "gift",
      pool: charge.pool,
      units: BigInt(returned.ended),
      reason: REGRANT_REASON,
      expiresAt: null,
    });
    returned.regranted = returned.ended;
  }
  for (const payment of payments) reverseEntry(draft, payment, { reason, returned: NOTHING });
  return { entry: reverseEntry(draft, charge, { reason, debt, returned }), repeated: false };
}

export function weighReversal(draft: Draft, { entryId }: InputOf<"weigh_reversal">): Returned {
  const { entry: charge, reversal } = findCharge(draft, entryId);
  return reversal ? NOTHING : weigh(draft, [...paymentsOf(draft, charge), charge]);
}

function findCharge(draft: Draft, entryId: string): { entry: Entry; reversal: Entry | null } {
  const found = draft.history.entry(entryId);
  if (!found || (found.entry.kind !== "charge" && found.entry.kind !== "opening")) throw notFound("charge");
  return found;
}

/** The entries that paid what the charge owed. */
function paymentsOf(draft: Draft, charge: Entry): Entry[] {
  if (!charge.detail.debt) return [];
  // Catching up may have made a payment in this same decision.
  const unstored = draft.entries.filter(({ detail }) => detail.pays === charge.id);
  return [...draft.history.debtPayments(charge), ...unstored];
}

function weigh(draft: Draft, entries: readonly Entry[]): Returned {
  const { meter } = draft;
  const returned = { ...NOTHING };
  const fromGrants = new Map<string, Units>();
  for (const entry of entries) {
    const at = slotOf(draft, entry);
    const inWindow = entry.era === meter.era && at >= meter.from && at < (meter.to ?? Number.POSITIVE_INFINITY);
    returned[inWindow ? "credits" : "ended"] += Number(entry.fromAllowance);
    returned[entry.seq > meter.billedSeq ? "overageDropped" : "overageRefunded"] += Number(entry.fromOverage);
    for (const { id, units } of entry.detail.grants ?? [])
      fromGrants.set(id, (fromGrants.get(id) ?? 0n) - BigInt(units));
  }
  for (const [id, units] of fromGrants) {
    const { back, repaid } = splitForGrant(draft, id, units);
    returned.credits += Number(back);
    returned.ended += Number(units - repaid - back);
  }
  return returned;
}

function slotOf(draft: Draft, { at }: Entry): Instant {
  return drawSlot(at, cycleAt(draft.standing.anchor, at).start);
}

function reverseEntry(draft: Draft, charge: Entry, detail: EntryDetail): Entry {
  undoDraw(draft, charge);
  undoOverage(draft, charge);
  const returned = (charge.detail.grants ?? []).map(({ id, units }) => returnToGrant(draft, id, BigInt(-units)));
  return draft.append({
    kind: "reversal",
    era: charge.era,
    pool: charge.pool,
    credits: -charge.credits,
    fromAllowance: -charge.fromAllowance,
    fromGrants: -charge.fromGrants,
    fromOverage: -charge.fromOverage,
    unpaid: returned.reduce((sum, { repaid }) => sum - repaid, -charge.unpaid),
    remaining: balanceOf(draft, draft.pool(charge.pool)).remaining,
    operation: charge.operation,
    keyId: charge.keyId,
    reverses: { at: charge.at, seq: charge.seq },
    detail: {
      ...detail,
      grants: returned.length > 0 ? returned.map(({ id, units }) => ({ id, units })) : undefined,
    },
  });
}

/** The draws of an earlier era belong to no window any more. */
function undoDraw(draft: Draft, charge: Entry): void {
  if (charge.era !== draft.meter.era || charge.credits === 0n) return;
  const { era, pool, keyId } = charge;
  const at = slotOf(draft, charge);
  const [allowance, granted, overage] = [-charge.fromAllowance, -charge.fromGrants, -charge.fromOverage];
  recordDraw(draft, { era, at, pool, keyId, allowance, granted, overage });
}

function undoOverage(draft: Draft, { id: entryId, accountId, seq, pool, fromOverage, detail }: Entry): void {
  const rate = detail.overageRate;
  if (!rate) return;
  if (seq > draft.meter.billedSeq) addUnbilled(draft, pool, rate, -fromOverage);
  else draft.enqueue(OVERAGE_REVERSED, { accountId, entryId, seq, pool, units: Number(fromOverage), rate });
}

/** Credits first make good what the grant owes for a refund. The rest returns, unless the grant has ended. */
function splitForGrant(draft: Draft, id: string, units: Units): { source: Grant; back: Units; repaid: Units } {
  const source = draft.findGrant(id);
  if (!source) throw new Error(`Grant ${id} is in the ledger but not stored`);
  const repaid = minOf(units, source.owed);
  const back = source.expiresAt !== null && source.expiresAt <= draft.now ? 0n : units - repaid;
  return { source, back, repaid };
}

function returnToGrant(draft: Draft, id: string, units: Units): { id: string; units: number; repaid: Units } {
  const { source, back, repaid } = splitForGrant(draft, id, units);
  draft.putGrant({
    ...source,
    unspent: source.unspent + back,
    takenBack: source.takenBack + repaid,
    owed: source.owed - repaid,
  });
  return { id, units: Number(back), repaid };
}
