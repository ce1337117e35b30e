import { floorTo, type Instant, MINUTE_MS } from "@/lib/kit/time";
import { nextByClock } from "../timeline";
import type { Hold } from "../types";
import { checkThresholds } from "./alerts";
import { expireHold } from "./captures";
import { hasDebts, payDebts } from "./debts";
import { lapsedHolds } from "./holds";
import { handOverOverage } from "./overage";
import { beginDuePhases } from "./plans";
import { carryOver, unusedCredits } from "./rollover";
import { naturalStart, rollWindow, setCycle, startWindow } from "./window";
import type { Draft } from "./working-state";

/**
 * Brings the account up to the present. Everything that happens by the clock happens here, in order, when the account
 * is next touched, so no job can miss it.
 */
export function advance(draft: Draft): void {
  const { meter, context } = draft;
  if (meter.clockEpoch !== context.clockEpoch) followTestClock(draft);
  const now = Math.max(meter.at, context.now);
  const lapsed = lapsedHolds(draft, now);
  do {
    passTime(draft, Math.max(meter.at, nextStop(draft, lapsed, now)));
    beginDuePhases(draft);
    for (let next = lapsed.at(-1); next && next.expiresAt <= meter.at; next = lapsed.at(-1)) {
      expireHold(draft, next);
      lapsed.pop();
    }
    payDebts(draft);
  } while (meter.at < now);
  if (draft.changed) checkThresholds(draft);
}

/** A reset or a hold's deadline frees credits, and the moment matters only to a debt or to a stream's record. */
function nextStop(draft: Draft, lapsed: readonly Hold[], now: Instant): Instant {
  const owes = hasDebts(draft);
  const hold = owes ? lapsed.at(-1) : lapsed.findLast(({ record }) => record);
  const phase = nextByClock(draft.standing.timeline);
  return Math.min(now, phase?.from ?? now, hold?.expiresAt ?? now, owes ? draft.meter.cycleEnd : now);
}

/** The test clock alone may take an account back in time. */
function followTestClock(draft: Draft): void {
  const { meter, context } = draft;
  meter.clockEpoch = context.clockEpoch;
  if (context.now >= meter.at) return;
  const sameWindow =
    draft.standing.terms.cycle === "monthly"
      ? context.now >= meter.from
      : floorTo(context.now, MINUTE_MS) === floorTo(meter.at, MINUTE_MS);
  meter.at = context.now;
  setCycle(draft, meter.at);
  if (!sameWindow) startWindow(draft, naturalStart(draft));
}

function passTime(draft: Draft, to: Instant): void {
  const { meter } = draft;
  if (draft.standing.terms.cycle === "monthly") {
    while (meter.cycleEnd <= to) endCycle(draft);
    meter.at = to;
    return;
  }
  meter.at = to;
  if (meter.cycleEnd <= to) setCycle(draft, to);
  rollWindow(draft);
}

function endCycle(draft: Draft): void {
  const { meter } = draft;
  meter.at = meter.cycleEnd;
  handOverOverage(draft);
  const carried = meter.at > meter.settledUntil && draft.standing.closedAt === null ? unusedCredits(draft) : [];
  meter.settledUntil = Math.max(meter.settledUntil, meter.at);
  setCycle(draft, meter.at);
  startWindow(draft, meter.cycleStart);
  for (const carry of carried) carryOver(draft, carry);
  for (const pool of meter.pools) pool.fired = [];
}
