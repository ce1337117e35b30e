import { minOf, type Units } from "@/lib/kit/amounts";
import { notFound } from "@/lib/kit/errors";
import type { InputOf, ResultOf } from "../commands";
import type { Entry } from "../types";
import { balanceOf } from "./balance";
import { cycleAt, drawSlot } from "./cycles";
import { dropDebt } from "./debts";
import type { Draft } from "./draft";
import { addUnbilled } from "./overage";
import { recordDraw } from "./window";

export function reverse(draft: Draft, { entryId, reason }: InputOf<"reverse">): ResultOf<"reverse"> {
  const found = draft.history.entry(entryId);
  if (!found || (found.entry.kind !== "charge" && found.entry.kind !== "opening")) throw notFound("charge");
  if (found.reversal) return { entry: found.reversal, repeated: true };
  const charge = found.entry;
  if (!charge.detail.debt) return { entry: reverseEntry(draft, charge, reason), repeated: false };
  const debt = -Number(dropDebt(draft, charge)) || undefined;
  // Catching up may have made a payment in this same decision.
  const unstored = draft.entries.filter(({ detail }) => detail.pays === charge.id);
  for (const payment of [...draft.history.debtPayments(charge), ...unstored]) reverseEntry(draft, payment, reason);
  return { entry: reverseEntry(draft, charge, reason, debt), repeated: false };
}

function reverseEntry(draft: Draft, charge: Entry, reason: string | undefined, debt?: number): Entry {
  undoDraw(draft, charge);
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
      reason,
      debt,
      grants: returned.length > 0 ? returned.map(({ id, units }) => ({ id, units })) : undefined,
    },
  });
}

/** The draws of an earlier era belong to no window any more. */
function undoDraw(draft: Draft, charge: Entry): void {
  if (charge.era !== draft.meter.era || charge.credits === 0n) return;
  const { era, pool, keyId } = charge;
  const at = drawSlot(charge.at, cycleAt(draft.standing.anchor, charge.at).start);
  const [allowance, granted, overage] = [-charge.fromAllowance, -charge.fromGrants, -charge.fromOverage];
  recordDraw(draft, { era, at, pool, keyId, allowance, granted, overage });
  const rate = charge.detail.overageRate;
  if (rate && charge.seq > draft.meter.billedSeq) addUnbilled(draft, pool, rate, overage);
}

/** Credits first make good what the grant owes for a refund. The rest returns, unless the grant has ended. */
function returnToGrant(draft: Draft, id: string, units: Units): { id: string; units: number; repaid: Units } {
  const grant = draft.findGrant(id);
  if (!grant) throw new Error(`Grant ${id} is in the ledger but not stored`);
  const repaid = minOf(units, grant.owed);
  const back = grant.expiresAt !== null && grant.expiresAt <= draft.now ? 0n : units - repaid;
  draft.putGrant({
    ...grant,
    unspent: grant.unspent + back,
    takenBack: grant.takenBack + repaid,
    owed: grant.owed - repaid,
  });
  return { id, units: Number(back), repaid };
}
