import { resolveTerms } from "@/lib/catalog/overrides";
import type { Catalog, Overrides, PlanTerms } from "@/lib/catalog/types";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import type { Instant } from "@/lib/kit/time";
import type { InputOf } from "../commands";
import { TERMS_CHANGED } from "../events";
import { type PinnedPlan, type Timeline, timelineAt } from "../timeline";
import type { Controls } from "../types";
import { keepOverageForHolds } from "./holds";
import { handOverOverage } from "./overage";
import { pauseIfRateRose } from "./top-ups";
import { naturalStart, setCycle, startWindow } from "./window";
import type { Draft } from "./working-state";

export function pinPlan(catalog: Catalog, planId: string): PinnedPlan {
  const base = catalog.plans.get(planId);
  if (!base)
    throw invalidRequest("plan", `There is no such plan. The plans are: ${[...catalog.plans.keys()].join(", ")}.`);
  return { version: catalog.version, base };
}

export function termsOf(catalog: Catalog, { base }: PinnedPlan, overrides: Overrides, controls: Controls): PlanTerms {
  const withheld = controls.noFreeAllowance && base.id === catalog.signupPlan;
  return resolveTerms(withheld ? { ...base, allowance: new Map() } : base, overrides, catalog.pools);
}

export function setTimeline(draft: Draft, { timeline, anchor, byBilling }: InputOf<"set_timeline">): null {
  if (draft.standing.closedAt !== null) throw new FareboxError("conflict", "This account is closed.");
  if (anchor !== undefined) moveAnchor(draft, anchor);
  takeTimeline(draft, timelineAt(timeline, draft.now));
  if (!byBilling) draft.enqueue(TERMS_CHANGED, { accountId: draft.state.id });
  return null;
}

/** Begins the phases whose time has come. */
export function beginDuePhases(draft: Draft): void {
  const timeline = timelineAt(draft.standing.timeline, draft.now);
  if (timeline === draft.standing.timeline) return;
  takeTimeline(draft, timeline);
  draft.enqueue(TERMS_CHANGED, { accountId: draft.state.id });
}

function moveAnchor(draft: Draft, anchor: Instant): void {
  const { meter } = draft;
  handOverOverage(draft);
  draft.setStanding({ anchor });
  meter.era += 1;
  meter.lastDrawAt = null;
  for (const pool of meter.pools) pool.fired = [];
  setCycle(draft, draft.now);
  startWindow(draft, naturalStart(draft));
}

/** Swaps the limit. Of what the window drew, the new kind of cycle keeps all that lies in its own window. */
function takeTimeline(draft: Draft, timeline: Timeline): void {
  const before = draft.standing;
  const terms = termsOf(draft.context.catalog, timeline.present.plan, timeline.present.overrides, before.controls);
  draft.setStanding({ timeline, terms });
  if (terms.cycle !== before.terms.cycle) startWindow(draft, Math.max(draft.meter.from, naturalStart(draft)));
  if (terms.overage.size === 0) handOverOverage(draft);
  pauseIfRateRose(draft);
  if (terms.id !== before.terms.id) draft.tellSeller("account.plan_changed", { from: before.terms.id, to: terms.id });
}

export function close(draft: Draft): null {
  if (draft.standing.closedAt !== null) return null;
  // What calls in flight go on to draw is handed over when the cycle ends.
  keepOverageForHolds(draft);
  handOverOverage(draft);
  const previous = draft.standing.timeline.present;
  const present = { ...previous, from: draft.now, price: null, source: "closure" as const };
  draft.setStanding({ closedAt: draft.now, timeline: { previous, present, coming: [] } });
  draft.setControls({ autoTopUp: null });
  draft.enqueue(TERMS_CHANGED, { accountId: draft.state.id });
  draft.tellSeller("account.closed", {});
  return null;
}
