import type { Catalog, PlanTerms, Pool } from "@/lib/catalog/types";
import type { Units } from "@/lib/kit/amounts";
import type { Instant } from "@/lib/kit/time";
import type { OverageLine } from "../events";
import type { AccountState, Counter, Grant, KeyMeter, Peak, PoolMeter, Standing } from "./state";

/** One pool of an account at one moment. Null amounts mean unlimited. */
export interface Balance {
  pool: Pool;
  plan: string;
  cycle: PlanTerms["cycle"];
  allowance: Units | null;
  /** What the window drew on the allowance. The percentage is this ÷ allowance. */
  drawn: Units;
  /** All that the window was charged. */
  used: Units;
  /** Credits in live grants. */
  grants: Units;
  held: Units;
  /** What served calls still owe. New credits pay this first, and `remaining` is what is left after it. */
  owed: Units;
  limit: Units | null;
  remaining: Units | null;
  windowStart: Instant;
  /** On a rolling plan, when credits next come back. */
  resetsAt: Instant | null;
  overage: Overage | null;
  rates: RateUse;
}

/** The account's rate limits and what has been counted against them, from which an answer's `Quota`s are read. */
export interface RateUse {
  at: Instant;
  /** Null where the catalog is not enforced. */
  limits: Pick<PlanTerms, "rateLimits" | "creditRateLimits" | "concurrency"> | null;
  counters: readonly Counter[];
  inFlight: number;
}

/** One rate limit as a caller is told of it, in whole calls or credits. */
export interface Quota {
  name: string;
  unit: "calls" | "credits" | "calls in flight";
  limit: number;
  left: number;
  /** The window's length and the time until it ends. Both are 0 for calls in flight, which have no window. */
  windowSeconds: number;
  resetSeconds: number;
}

export interface Overage {
  used: Units;
  /** The lower of the seller's ceiling and the customer's. Null where neither has set one. */
  max: Units | null;
  rate: string;
  /** No more can be drawn for now, whatever the ceiling leaves. */
  blocked: boolean;
  /** Overage is blocked for want of a saved card. */
  needsCard: boolean;
  unbilled: PoolMeter["unbilled"];
}

/** An account as it stands now. */
export interface AccountView {
  id: string;
  externalId: string | null;
  now: Instant;
  catalog: Catalog;
  standing: Standing;
  /** The month from the anchor that holds `now`, on rolling plans too. During a trial, the whole trial. */
  cycle: { start: Instant; end: Instant };
  /** Draws count if they are of this era and not before `from`. */
  window: { era: number; from: Instant };
  paymentsOn: boolean;
  /** The live grants, in the order in which they are drawn on. */
  grants: readonly Grant[];
  /** All overage that has not been handed over for invoicing, also in a pool where the plan now has none. */
  unbilled: readonly OverageLine[];
  /** Every pool of the catalog, in its order. */
  balances: ReadonlyMap<string, Balance>;
  /** Per key and pool: what the window spent, and the last use. */
  keys: readonly KeyMeter[];
  keyTerms: AccountState["keys"];
  /** For each pool in which calls are being refused for lack of credits, what the first such call needed. */
  refusing: ReadonlyMap<string, Units>;
  peaks: readonly Peak[];
  /** The customer API's own limit, if this read counted against it. */
  readQuotas: readonly Quota[];
  /** What automatic top-ups, paid and pending, have taken of the cap. */
  autoTopUpSpentCents: bigint;
}

/** What a statement needs to know of an account's terms. It is stored as JSON. */
export interface TermsOutline {
  since: Instant;
  era: number;
  anchor: Instant;
  cycle: PlanTerms["cycle"];
  planName: string;
  /** Units by pool, where null is unlimited. */
  allowances: [string, number | null][];
  /** The span of the trial that these terms are for. */
  trial?: { start: Instant; end: Instant };
}

export interface EndedTerms extends TermsOutline {
  endedAt: Instant;
  /** The account's last entry on these terms. */
  lastSeq: number;
  /** Where the window began once the next terms applied. */
  nextWindowFrom: Instant;
}
