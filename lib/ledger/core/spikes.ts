import { maxOf, type Units, unitsToText } from "@/lib/kit/amounts";
import { DAY_MS, HOUR_MS } from "@/lib/kit/time";
import type { InputOf } from "../commands";
import { SPIKE_CHECK } from "../events";
import type { Balance, SpikeWatch } from "../types";
import { raiseAlert } from "./alerts";
import { balanceOf } from "./balance";
import { pauseTopUps } from "./top-ups";
import type { WorkingState } from "./working-state";

// Finding a sudden rise takes two weeks of history, which is too much to read for each charge. So a charge only counts
// down. When enough has been spent for a rise to be possible, a job reads the history and `judgeSpike` sets a new count.

const TIMES_BUSIEST_HOUR = 5n;
const PARTS_OF_ALLOWANCE = 10n;
const HISTORY_NEEDED_MS = 3 * DAY_MS;

export function watchForSpike(state: WorkingState, { pool, allowance }: Balance, units: Units): void {
  if (allowance === null || state.standing.controls.onSpike === "off") return;
  const totals = state.totals(pool.id);
  const { at, spent, room, until } = totals.spikeWatch ?? firstWatch(state);
  totals.spikeWatch = { at, spent: spent + Number(units), room, until };
  const most = state.now < until ? room : allowance / PARTS_OF_ALLOWANCE;
  if (most === null || totals.spikeWatch.spent <= most) return;
  // No other look is asked for while this one is under way, unless it takes an hour.
  totals.spikeWatch = { at: state.now, spent: 0, room: null, until: state.now + HOUR_MS };
  state.enqueue(SPIKE_CHECK, { accountId: state.before.id, pool: pool.id, at: state.now });
}

/** An account whose first entry is being made is too new for a rise, so it needs no look for some days. */
function firstWatch({ now, before }: WorkingState): SpikeWatch {
  return { at: now, spent: 0, room: null, until: before.meter.seq === 0 ? now + HISTORY_NEEDED_MS : now };
}

export function judgeSpike(state: WorkingState, input: InputOf<"judge_spike">): null {
  const { at, spending } = input;
  const { controls, closedAt } = state.standing;
  const balance = balanceOf(state, state.pool(input.pool));
  if (balance.allowance === null || controls.onSpike === "off" || closedAt !== null) return null;
  const most = maxOf(spending.busiestHour * TIMES_BUSIEST_HOUR, balance.allowance / PARTS_OF_ALLOWANCE);
  const quietUntil = Math.max((spending.firstCallAt ?? at) + HISTORY_NEEDED_MS, (controls.spikeAlertAt ?? 0) + DAY_MS);
  let next: Pick<SpikeWatch, "room" | "until">;
  if (at < quietUntil) next = { room: null, until: quietUntil };
  else if (spending.lastHour <= most) next = { room: Number(most - spending.lastHour), until: at + HOUR_MS };
  else {
    alertSpike(state, balance, input);
    next = { room: null, until: at + DAY_MS };
  }
  const totals = state.totals(input.pool);
  if (totals.spikeWatch?.at !== at) return null;
  totals.spikeWatch = { at, spent: totals.spikeWatch.spent, ...next };
  state.changed = true;
  // The charges that were made during this look may have used up the room already.
  watchForSpike(state, balance, 0n);
  return null;
}

function alertSpike(state: WorkingState, { pool }: Balance, { at, spending }: InputOf<"judge_spike">): void {
  const text = (units: Units): string => unitsToText(units, pool.decimals);
  const { key, keyUnits, lastHour, busiestHour } = spending;
  const data = {
    at,
    lastHour: text(lastHour),
    busiestHour: text(busiestHour),
    keyId: key?.id ?? null,
    keyName: key?.name ?? null,
    keySpent: text(keyUnits),
  };
  state.setControls({ spikeAlertAt: at });
  raiseAlert(state, { kind: "spike", pool: pool.id, data });
  if (state.standing.controls.onSpike === "pause" && pauseTopUps(state, { reason: "spike" })) {
    raiseAlert(state, { kind: "auto_top_up_paused", pool: pool.id, data: { reason: "spike" } });
  }
}
