import type { Overrides } from "@/lib/catalog/types";
import type { Command, CommandType, ResultOf } from "@/lib/ledger/commands";
import { pinPlan } from "@/lib/ledger/core/plans";
import { begin, trialEndOf } from "@/lib/ledger/timeline";

type Run = <Type extends CommandType>(command: Command<Type> & { type: Type }) => Promise<ResultOf<Type>>;

/** Begins a phase now. A plan takes its live terms, and overrides stay unless given, in the coming phases too. */
export async function changePlan(run: Run, change: { plan?: string; overrides?: Overrides; anchor?: number }) {
  const { standing, catalog, now } = await run({ type: "read" });
  const { present, coming } = standing.timeline;
  const overrides = change.overrides ?? present.overrides;
  const plan = change.plan === undefined ? present.plan : pinPlan(catalog, change.plan);
  const timeline = {
    ...begin(standing.timeline, { from: now, plan, overrides, price: null, source: "admin" }),
    coming: coming.map((phase) => ({ ...phase, overrides })),
  };
  return run({ type: "set_timeline", timeline, anchor: change.anchor });
}

/** Replaces the coming phases with this one, or with none. */
export async function schedule(run: Run, change: { plan: string; at: number } | null) {
  const { standing, catalog } = await run({ type: "read" });
  const { present } = standing.timeline;
  const coming = change
    ? [{ ...present, from: change.at, plan: pinPlan(catalog, change.plan), source: "move" as const }]
    : [];
  return run({ type: "set_timeline", timeline: { ...standing.timeline, coming } });
}

/** Starts a trial that ends at `until`, or moves the end of the one that is running. */
export async function tryPlan(run: Run, plan: string, until: number) {
  const { standing, catalog, now } = await run({ type: "read" });
  const { timeline } = standing;
  const phase = (id: string) => ({ plan: pinPlan(catalog, id), overrides: timeline.present.overrides, price: null });
  const running = trialEndOf(timeline);
  const ending = running ?? { ...phase("free"), source: "trial_end" as const, trialFrom: now };
  const tried = running ? timeline : begin(timeline, { ...phase(plan), from: now, source: "trial" });
  return run({ type: "set_timeline", timeline: { ...tried, coming: [{ ...ending, from: until }] } });
}
