import type { Pool } from "@/lib/catalog/types";
import type { Units } from "@/lib/kit/amounts";
import type { Charged, Cost, InputOf } from "../commands";
import { entryId } from "../entry-id";
import type { Entry, EntryDetail } from "../types";
import { admit } from "./admit";
import { checkThresholds } from "./alerts";
import { balanceOf } from "./balance";
import { drawSlot } from "./cycles";
import { draw, type HeldPart } from "./draw";
import { markPaid, type Repeatable } from "./repeats";
import { topUpAtThreshold } from "./top-ups";
import { recordDraw } from "./window";
import type { Draft } from "./working-state";

/** A call that was let in and served, with what it is to be charged. */
export interface Settlement
  extends Pick<EntryDetail, "inputs" | "route" | "hold" | "waived" | "duplicateOf" | "withheld">,
    Repeatable {
  pool: Pool;
  operation: string | null;
  keyId: string | null;
  catalogVersion: number;
  cost: Cost;
  units: Units;
  unpaid: Units;
  held: HeldPart | null;
  waited: boolean;
}

export function charge(draft: Draft, { call, cost }: InputOf<"charge">): Charged {
  const { units, duplicateOf, waived } = admit(draft, call);
  const { fingerprint, operation } = call;
  return settle(draft, {
    pool: call.pool,
    operation: operation?.id ?? null,
    keyId: call.keyId,
    catalogVersion: call.catalogVersion,
    cost,
    units,
    unpaid: 0n,
    held: null,
    inputs: call.inputs,
    route: call.route,
    waived,
    duplicateOf,
    duplicate: fingerprint && operation ? { fingerprint, windowSeconds: operation.duplicateWindowSeconds } : undefined,
    waited: call.waited !== undefined,
  });
}

/** Draws the credits and writes the entry. Both a direct charge and a capture end here. */
export function settle(draft: Draft, settlement: Settlement): Charged {
  const { pool, keyId, cost, units, operation, duplicateOf } = settlement;
  const drawn = draw(draft, pool, keyId, units, settlement.held);
  const debt = settlement.unpaid > 0n && draft.context.catalog.enforce ? Number(settlement.unpaid) : undefined;
  if (debt) {
    const chargeId = entryId({ accountId: draft.state.id, at: draft.now, seq: draft.meter.seq + 1 });
    const totals = draft.totals(pool.id);
    totals.debts = [...totals.debts, { chargeId, keyId, operation, units: debt }];
  }
  const balance = balanceOf(draft, pool);
  const breakdown = explanation(settlement);
  const entry = draft.append({
    kind: "charge",
    outcome: cost.failed ? "failed" : duplicateOf ? "duplicate" : null,
    pool: pool.id,
    credits: units,
    fromAllowance: drawn.fromAllowance,
    fromGrants: drawn.fromGrants,
    fromOverage: drawn.fromOverage,
    unpaid: settlement.unpaid,
    remaining: balance.remaining,
    operation,
    keyId,
    catalogVersion: settlement.catalogVersion,
    status: cost.status,
    detail: {
      // Named one by one: a spread here costs a twentieth of a whole charge.
      base: breakdown.base,
      variable: breakdown.variable,
      multiplier: breakdown.multiplier,
      description: breakdown.description,
      inputs: settlement.inputs,
      outputs: cost.outputs,
      missing: cost.missing?.length ? cost.missing : undefined,
      fault: cost.fault,
      withheld: settlement.withheld,
      debt,
      route: settlement.route,
      hold: settlement.hold,
      grants: drawn.grants,
      overageRate: drawn.overageRate,
      duplicateOf,
      waived: settlement.waived,
    },
  });
  if (units === 0n && !debt) return { entry, balance };
  markPaid(draft, settlement, cost, entry.id);
  if (!settlement.waited) topUpAtThreshold(draft, balance);
  return { entry, balance };
}

function explanation({ cost, duplicateOf }: Settlement): Cost["breakdown"] {
  if (!duplicateOf || cost.failed) return cost.breakdown;
  return { base: 0, variable: 0, description: "A repeat of a call that was just paid for: no charge" };
}

/** Usage from before the account moved in was drawn on the allowance, whatever grants there are now. */
export function openUsage(draft: Draft, { pool, units }: InputOf<"open_usage">): Entry {
  const { era, cycleStart } = draft.meter;
  const known = draft.pool(pool);
  const at = drawSlot(draft.now, cycleStart);
  recordDraw(draft, { era, at, pool, keyId: null, allowance: units, granted: 0n, overage: 0n });
  checkThresholds(draft, { silently: true });
  return draft.append({
    kind: "opening",
    pool,
    credits: units,
    fromAllowance: units,
    remaining: balanceOf(draft, known).remaining,
    detail: { reason: "Used in this cycle before the account moved here" },
  });
}
