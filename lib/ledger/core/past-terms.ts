import { trialOf } from "../timeline";
import type { Standing, TermsOutline } from "../types";
import type { WorkingState } from "./working-state";

export function outlineTerms({ timeline, anchor, terms }: Standing, era: number): TermsOutline {
  return {
    since: timeline.present.from,
    era,
    anchor,
    cycle: terms.cycle,
    planName: terms.name,
    allowances: [...terms.allowance].map(([pool, units]) => [pool, units === null ? null : Number(units)]),
    trial: trialOf(timeline) ?? undefined,
  };
}

/** Runs `change`, and keeps the terms that it replaced, since the timeline forgets all but the last. */
export function keepingPastTerms(state: WorkingState, change: () => void): void {
  const { meter } = state;
  const before = outlineTerms(state.standing, meter.era);
  change();
  if (JSON.stringify(before) === JSON.stringify(outlineTerms(state.standing, meter.era))) return;
  const terms = { ...before, endedAt: state.now, lastSeq: meter.seq, nextWindowFrom: meter.from };
  state.emit({ type: "terms_ended", terms });
}
