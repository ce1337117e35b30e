import fc from "fast-check";
import type { Call } from "./model/books";
import { DAY, MINUTE, SECOND } from "./model/calendar";
import { type Edition, PLANS, type PlanId, type PoolId, type Terms } from "./terms";

/** `pick` counts back from the latest hold, charge or grant, so that a step still means something after shrinking. */
export type Step =
  | { do: "charge"; call: Call }
  | { do: "charge after the fact"; call: Call; times: number }
  | { do: "hold"; call: Call; seconds: number; gateway: boolean; readFirst: boolean }
  | { do: "stream"; pick: number; credits: number }
  | { do: "forgive"; pool: PoolId }
  | { do: "capture"; pick: number; credits: number | "all"; failed: boolean; waited: boolean }
  | { do: "release"; pick: number }
  | { do: "reverse"; pick: number; regrant: boolean }
  | { do: "grant"; pool: PoolId; bought: boolean; credits: number; lastsMs: number | null }
  | { do: "take back"; pool: PoolId; credits: number }
  | { do: "refund"; pick: number; percent: number; frozen: boolean }
  | { do: "change plan"; plan: PlanId; overrides?: Partial<Terms>; moveAnchor: boolean }
  | { do: "schedule"; plan: PlanId; inMs: number | "at reset" }
  | { do: "unschedule" }
  | { do: "trial"; plan: PlanId; days: number }
  | { do: "suspend"; suspended: boolean }
  | { do: "auto top-up"; capCents: number; threshold: number | null; pack?: boolean }
  | { do: "settle top-up"; paid: boolean }
  | { do: "limit overage"; ceiling: number | null; blocked: boolean; card: "saved" | "waived" | "none" }
  | { do: "publish"; edition: Edition }
  | { do: "close" }
  | { do: "roll key" }
  | { do: "wait"; ms: number }
  | { do: "wait for"; moment: Moment; offsetMs: number };

export type Moment = "reset" | "hold deadline" | "grant expiry" | "credits back" | "plan change";

export interface Story {
  plan: PlanId;
  start: string;
  calendar?: boolean;
  decimals: number;
  steps: Step[];
}

const one = fc.constantFrom;
const rarely = one(false, false, false, false, true);
const pick = one(0, 0, 0, 1, 1, 2, 3, 7);
const pool = one<PoolId>("api", "api", "api", "report");
const plan = one(...(Object.keys(PLANS) as PlanId[]));
// Round amounts land exactly on limits and thresholds, where a comparison can be off by one.
const credits = fc.oneof(one(0, 1, 10, 10, 20, 30, 40, 50, 70, 80, 100), fc.integer({ min: 0, max: 130 }));
const span = one(1, SECOND, MINUTE, 300 * SECOND, DAY / 24, DAY, 11 * DAY, 29 * DAY, 30 * DAY, 100 * DAY);

const call: fc.Arbitrary<Call> = fc.record({
  operation: one("search", "search", "search", "lookup", "lookup", "verify", "report"),
  key: one("open", "open", "open", "budgeted", "budgeted", "searching", null, null),
  credits,
  request: one(0, 1),
  max: one(null, null, null, null, 40),
});

const overrides = one<Partial<Terms> | undefined>(
  ...[undefined, undefined, undefined, {}],
  { allowance: { api: 30 } },
  { allowance: { api: "unlimited" } },
  { rate_limits: { minute: 3 }, input_caps: {} },
  { credit_rate_limits: { api: { day: 120 } }, input_caps: {}, concurrency: 3 },
);

function step<Kind extends Step["do"]>(
  weight: number,
  kind: Kind,
  fields: { [Name in keyof Omit<Extract<Step, { do: Kind }>, "do">]: fc.Arbitrary<Extract<Step, { do: Kind }>[Name]> },
): fc.WeightedArbitrary<Step> {
  return { weight, arbitrary: fc.record({ do: fc.constant(kind), ...fields }) as fc.Arbitrary<Step> };
}

const anyStep = fc.oneof(
  step(20, "charge", { call }),
  // 26 charges can leave more debts than an account's state lists.
  step(4, "charge after the fact", { call, times: one(1, 1, 1, 1, 2, 2, 26) }),
  step(12, "hold", {
    call,
    seconds: one(1, 300, 86_400, 86_400),
    gateway: one(false, false, true),
    readFirst: fc.boolean(),
  }),
  step(4, "stream", { pick, credits }),
  step(1, "forgive", { pool }),
  step(10, "capture", {
    pick,
    credits: fc.oneof(fc.constant("all" as const), credits),
    failed: rarely,
    waited: fc.boolean(),
  }),
  step(3, "release", { pick }),
  step(5, "reverse", { pick, regrant: fc.boolean() }),
  step(6, "grant", { pool, bought: fc.boolean(), credits: one(5, 50, 100), lastsMs: fc.option(span, { freq: 3 }) }),
  step(2, "take back", { pool, credits: one(5, 30, 60) }),
  step(3, "refund", { pick, percent: one(0, 20, 50, 100), frozen: rarely }),
  step(4, "change plan", { plan, overrides, moveAnchor: rarely }),
  step(2, "schedule", { plan, inMs: fc.oneof(fc.constant("at reset" as const), span) }),
  step(1, "unschedule", {}),
  // During a trial, this step extends it.
  step(1, "trial", { plan: one("tried", "tried", "rolling", "both"), days: one(1, 14, 45) }),
  step(2, "roll key", {}),
  step(1, "suspend", { suspended: rarely }),
  step(3, "auto top-up", {
    capCents: one(77, 78, 155, 400),
    threshold: one(null, 0, 20),
    pack: one(false, false, true),
  }),
  step(3, "settle top-up", { paid: one(true, true, false) }),
  step(2, "limit overage", {
    ceiling: one(null, 0, 25),
    blocked: rarely,
    card: one("saved", "saved", "saved", "waived", "none"),
  }),
  step(3, "publish", { edition: fc.record({ revised: fc.boolean(), enforce: one(true, true, true, false) }) }),
  step(7, "wait", { ms: fc.oneof(span, fc.integer({ min: 1, max: 90 * SECOND })) }),
  step(7, "wait for", {
    moment: one("reset", "reset", "hold deadline", "grant expiry", "credits back", "plan change"),
    offsetMs: one(-1, 0, 0, 1),
  }),
);

export const DECIMALS = [0, 2];

// Little can happen to a closed account, so that comes only near a story's end.
const ending = fc.option(fc.array(anyStep, { maxLength: 15, size: "max" }), { freq: 2 });
const steps = fc
  .tuple(fc.array(anyStep, { maxLength: 80, size: "max" }), ending)
  .map(([open, closed]): Step[] => (closed ? [...open, { do: "close" }, ...closed] : open));

export const stories: fc.Arbitrary<Story> = fc.record({
  plan,
  decimals: one(...DECIMALS),
  calendar: rarely,
  start: one("2027-01-31T09:30:15.250Z", "2027-03-01T00:00:00Z", "2027-12-30T23:59:59.999Z"),
  steps,
});
