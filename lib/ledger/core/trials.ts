import { isoTime } from "@/lib/kit/time";
import { type PhaseSource, trialOf } from "../timeline";
import type { Standing } from "../types";
import { raiseAlert } from "./alerts";
import type { WorkingState } from "./working-state";

/** Why a trial ended, by the source of the phase that followed it. Any other source is a change of plan. */
const ENDINGS: Partial<Record<PhaseSource, string>> = {
  trial_end: "expired",
  subscription: "subscribed",
  closure: "closed",
};

/** Tells the seller that a trial has begun, been extended or ended, and tells the owners if it has run out. */
export function announceTrial(state: WorkingState, before: Standing): void {
  const { timeline, terms } = state.standing;
  const trial = trialOf(timeline);
  if (trial) {
    state.setControls({ hadTrial: true });
    const type = trialOf(before.timeline) ? "trial.extended" : "trial.started";
    state.tellSeller(type, { plan: terms.id, ends_at: isoTime(trial.end) });
    return;
  }
  const { source } = timeline.present;
  state.tellSeller("trial.ended", { plan: before.terms.id, reason: ENDINGS[source] ?? "plan_changed" });
  if (source !== "trial_end") return;
  raiseAlert(state, { kind: "trial_ended", data: { planName: before.terms.name, nextPlanName: terms.name } });
}
