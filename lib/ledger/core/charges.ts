import type { Pool } from "@/lib/catalog/types";
import type { Units } from "@/lib/kit/amounts";
import type { Charged, Cost, InputOf } from "../commands";
import { entryId } from "../entry-id";
import type { Entry, EntryDetail } from "../types";
import { admit } from "./admit";
import { alertBudget, checkThresholds } from "./alerts";
import { addDebt } from "./backlog";
import { balanceOf } from "./balance";
import { drawSlot } from "./cycles";
import { draw, type HeldPart } from "./draw";
import { markPaid, type Repeatable } from "./repeats";
import { watchForSpike } from "./spikes";
import { topUpAtThreshold, topUpForDebt } from "./top-ups";
import { recordDraw } from "./window";
import type { WorkingState } from "./working-state";

/** A call that was let in and served, with what it is to be charged. */
export interface Settlement
  extends Pick<
      EntryDetail,
      "inputs" | "route" | "occurredAt" | "shown" | "ms" | "hold" | "waived" | "duplicateOf" | "withheld"
    >,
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

export function charge(state: WorkingState, { call, cost, durationMs }: InputOf<"charge">): Charged {
  const { units, unpaid = 0n, duplicateOf, waived } = admit(state, call);
  const { fingerprint, operation } = call;
  const charged = settle(state, {
    pool: call.pool,
    operation: operation?.id ?? null,
    keyId: call.keyId,
    catalogVersion: call.catalogVersion,
    cost,
    units,
    unpaid,
    held: null,
    inputs: call.inputs,
    route: call.route,
    shown: call.shown,
    ms: durationMs,
    occurredAt: call.occurredAt,
    waived,
    duplicateOf,
    duplicate: fingerprint && operation ? { fingerprint, windowSeconds: operation.duplicateWindowSeconds } : undefined,
    waited: call.waited !== undefined,
  });
  if (unpaid > 0n) topUpForDebt(state, charged.balance);
  return charged;
}

/** Draws the credits and writes the entry. Both a direct charge and a capture end here. */
export function settle(state: WorkingState, settlement: Settlement): Charged {
  const { pool, keyId, cost, units, operation, duplicateOf } = settlement;
  const drawn = draw(state, pool, keyId, units, settlement.held);
  const debt = settlement.unpaid > 0n && state.context.catalog.enforce ? Number(settlement.unpaid) : undefined;
  if (debt) {
    const seq = state.meter.seq + 1;
    const chargeId = entryId({ accountId: state.before.id, at: state.now, seq });
    addDebt(state.totals(pool.id), { chargeId, keyId, operation, units: debt }, seq);
  }
  const balance = balanceOf(state, pool);
  const breakdown = explanation(settlement);
  const entry = state.append({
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
      // The fields are named one by one, since a spread here makes every charge 5% slower.
      base: breakdown.base,
      variable: breakdown.variable,
      rates: breakdown.rates,
      multiplier: breakdown.multiplier,
      description: breakdown.description,
      inputs: settlement.inputs,
      outputs: cost.outputs,
      missing: cost.missing?.length ? cost.missing : undefined,
      fault: cost.fault,
      withheld: settlement.withheld,
      debt,
      route: settlement.route,
      shown: settlement.shown,
      ms: settlement.ms,
      hold: settlement.hold,
      occurredAt: settlement.occurredAt,
      grants: drawn.grants,
      overageRate: drawn.overageRate,
      duplicateOf,
      waived: settlement.waived,
    },
  });
  if (units === 0n && !debt) return { entry, balance };
  markPaid(state, settlement, cost, entry.id);
  watchForSpike(state, balance, units);
  alertBudget(state, keyId, pool, 1n);
  if (!settlement.waited) topUpAtThreshold(state, balance);
  return { entry, balance };
}

function explanation({ cost, duplicateOf }: Settlement): Cost["breakdown"] {
  if (!duplicateOf || cost.failed) return cost.breakdown;
  return { base: 0, variable: 0, description: "A repeat of a call that was just paid for: no charge" };
}

/** An imported account's earlier usage counts against the allowance alone, since its grants did not exist then. */
export function openUsage(state: WorkingState, { pool, units, carried }: InputOf<"open_usage">): Entry {
  const { era, cycleStart } = state.meter;
  const known = state.pool(pool);
  const at = drawSlot(state.now, cycleStart);
  recordDraw(state, { era, at, pool, keyId: null, allowance: units, granted: 0n, overage: 0n });
  checkThresholds(state, { silently: true });
  return state.append({
    kind: "opening",
    pool,
    credits: units,
    fromAllowance: units,
    remaining: balanceOf(state, known).remaining,
    detail: {
      reason: `Used in this cycle before ${carried ? "its billing day was set" : "the account moved here"}`,
      carried,
    },
  });
}
