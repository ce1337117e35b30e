import type { Breakdown, Catalog, Outputs, PlanTerms, Pool } from "@/lib/catalog/types";
import type { Units } from "@/lib/kit/amounts";
import type { ErrorCode } from "@/lib/kit/errors";
import type { Instant } from "@/lib/kit/time";
import type { Cost } from "./commands";
import type { OverageLine } from "./events";
import type { Timeline } from "./timeline";

// Amounts typed `number` here are whole and at most 2^53 − 1, so that they can be stored as JSON. They become bigint
// before any arithmetic.

/** Everything that a decision about one account depends on. */
export interface AccountState {
  id: string;
  externalId: string | null;
  standing: Standing;
  meter: Meter;
  /** The keys that are not revoked. */
  keys: ReadonlyMap<string, KeyTerms>;
  /** The grants with credits unspent, in the order in which they are drawn on. */
  grants: readonly Grant[];
  /** The open holds. */
  holds: ReadonlyMap<string, Hold>;
}

/** What changes rarely. */
export interface Standing {
  timeline: Timeline;
  /** The present phase's plan with its overrides applied. */
  terms: PlanTerms;
  anchor: Instant;
  suspended: boolean;
  closedAt: Instant | null;
  controls: Controls;
}

export interface Controls {
  /** Percentages, beside 80 and 100. */
  thresholds: readonly number[];
  autoTopUp: AutoTopUp | null;
  /** Automatic top-ups that are pending, or that count against the cap. */
  topUps: readonly TopUpAttempt[];
  capAlertAt: Instant | null;
  /** The customer's own ceilings. */
  overageCeilings: readonly { pool: string; units: number }[];
  /** While an overage invoice is unpaid. */
  overageBlocked: boolean;
  /** With payments on, overage needs one of these two, or negotiated overage terms. */
  hasCard?: boolean;
  overageWithoutCard?: boolean;
  /** Its owner's address has had the sign-up plan's allowance, so here that plan has none. */
  noFreeAllowance?: boolean;
}

export type PauseReason =
  "declined" | "authentication_required" | "refund" | "dispute" | "rate_rise" | "no_card" | "debt";

export interface AutoTopUp {
  /** Per cycle, over all pools. */
  capCents: number;
  /** `rate` is the one that the owner agreed to. */
  pools: readonly { pool: string; blockUnits: number; thresholdUnits: number | null; rate: string }[];
  paused: PauseReason | null;
}

export interface TopUpAttempt {
  id: string;
  pool: string;
  cents: number;
  at: Instant;
  pending: boolean;
  /** The payment will take days, so no call waits for it. */
  slow?: true;
}

/** What changes with each call. A draw counts in the totals if it is of this `era` and lies from `from` up to `to`. */
export interface Meter {
  /** The account's time. */
  at: Instant;
  clockEpoch: number;
  /** The number of entries. */
  seq: number;
  /** The overage of the entries up to this one has been handed over for invoicing. */
  billedSeq: number;
  /** Rises when the anchor moves, which starts the account unused. */
  era: number;
  from: Instant;
  /** Null on a rolling plan. Only the test clock can put a draw after the present. */
  to: Instant | null;
  /** The month from the anchor that holds `at`. It is kept on rolling plans too, for a change of plan. */
  cycleStart: Instant;
  cycleEnd: Instant;
  /** Cycles that ended by this time have had their rollover, even if the test clock goes back. */
  settledUntil: Instant;
  /** The first minute in the window with a draw of any kind. */
  firstDrawAt: Instant | null;
  lastDrawAt: Instant | null;
  /** No open hold expires before this. */
  holdsDueAt: Instant | null;
  /** Open holds that were made with a key, for calls that can cost more than 0. */
  inFlight: number;
  /** Whether an open hold may have a stream's record, which is charged at the hold's deadline. */
  hasRecords: boolean;
  pools: readonly PoolMeter[];
  keys: readonly KeyMeter[];
  counters: readonly Counter[];
}

export interface PoolMeter {
  id: string;
  /** The window's draws on the allowance, on grants and on overage. */
  drawn: Units;
  granted: Units;
  overage: Units;
  held: Units;
  /** The part of `held` that is in holds which went ahead on room under the spending cap. */
  heldOnRoom: Units;
  /** Oldest first. A pool with a debt has no credits to spend, so only calls that are already open can add more. */
  debts: readonly Debt[];
  /** The first minute in the window with a draw on the allowance. */
  firstDrawnAt: Instant | null;
  /** Thresholds that are not armed. */
  fired: readonly number[];
  refusalAlertAt: Instant | null;
  /** Overage that has not been handed over for invoicing, by the rate at which it was drawn. */
  unbilled: readonly { rate: string; units: number }[];
}

/** What a served call still owes. */
export interface Debt {
  chargeId: string;
  keyId: string | null;
  operation: string | null;
  units: number;
}

export interface KeyMeter {
  id: string;
  pool: string;
  spent: Units;
  held: Units;
  usedAt: Instant;
}

/** Counts in the UTC second, minute and day that hold `at`. */
export interface Counter {
  name: string;
  at: Instant;
  second: bigint;
  minute: bigint;
  day: bigint;
}

export interface KeyTerms {
  /** Credits per cycle in each pool, as decimal text. */
  budget: string | null;
  expiresAt: Instant | null;
}

export interface Grant {
  id: string;
  seq: number;
  pool: string;
  kind: "gift" | "top_up" | "rollover";
  credits: Units;
  unspent: Units;
  /** Taken back by an admin. */
  withdrawn: Units;
  /** Taken back because its payment was. */
  takenBack: Units;
  /** To be taken back, but already spent. */
  owed: Units;
  reason: string;
  createdAt: Instant;
  expiresAt: Instant | null;
  frozenAt: Instant | null;
}

/** Plain JSON. */
export interface Hold {
  id: string;
  pool: string;
  units: number;
  createdAt: Instant;
  expiresAt: Instant;
  catalogVersion: number;
  operation?: string;
  keyId?: string;
  /** As recorded for the entry. */
  inputs?: unknown;
  /** Whatever else its maker needs to price the capture. */
  pricing?: unknown;
  route?: string;
  /** The caller's own ceiling on the charge. */
  maxUnits?: number;
  duplicate?: { fingerprint: string; windowSeconds: number; headers?: HeaderDigests; of?: string };
  /** A hash of the request's Idempotency-Key. */
  replayKey?: string;
  waived?: ErrorCode;
  /** It was counted against a rate limit in credits. */
  rated?: true;
  /** It may bring the cycle's overage up to this, though overage was lowered or stopped after it was made. */
  overageUpTo?: number;
  /** The gateway's own: its row is deleted when it ends, since nobody can ask for it again. */
  transient?: true;
  /** The call has waited for a top-up, and must not set off another. */
  waited?: true;
  /** The call can only cost 0, so `concurrency` does not count it. */
  free?: true;
  /** The hold did not fit the balance. Room under the spending cap stands in for the credits that are missing. */
  onRoom?: true;
  /** What a stream had cost when it was last heard of. The hold's deadline charges this, since the process has died. */
  record?: Omit<Cost, "units"> & { units: number };
}

/** A short hash of each of a request's headers, by name. */
export type HeaderDigests = Readonly<Record<string, string>>;

export const ENTRY_KINDS = [
  "charge",
  "reversal",
  "opening",
  "grant",
  "rollover",
  "take_back",
  "freeze",
  "unfreeze",
  "debt_payment",
  "debt_forgiven",
] as const;
export type EntryKind = (typeof ENTRY_KINDS)[number];

export interface Entry {
  id: string;
  accountId: string;
  at: Instant;
  seq: number;
  era: number;
  kind: EntryKind;
  /** Why a charge is 0, where that is not its price. */
  outcome: "failed" | "duplicate" | null;
  pool: string;
  /** Charged or granted; negative for a reversal or take-back. */
  credits: Units;
  fromAllowance: Units;
  fromGrants: Units;
  fromOverage: Units;
  unpaid: Units;
  /** The balance after it; null where unlimited. */
  remaining: Units | null;
  operation: string | null;
  keyId: string | null;
  catalogVersion: number;
  /** The upstream's HTTP status. */
  status: number | null;
  reverses: { at: Instant; seq: number } | null;
  detail: EntryDetail;
}

/** Plain JSON. The breakdown's fields lie at the top, which keeps each row short. */
export interface EntryDetail extends Partial<Breakdown> {
  inputs?: unknown;
  outputs?: Outputs;
  /** Outputs that the answer lacked. */
  missing?: readonly string[];
  /** For the admin: why the answer could not be priced as the catalog says, and the cure. */
  fault?: string;
  /** The answer was kept from its caller, who could not pay its price of `units`. */
  withheld?: Shortage & { units: number };
  /** How the entry changed what the account owes. */
  debt?: number;
  /** The charge whose debt it pays. */
  pays?: string;
  /** Such as "GET /v1/search", never with the query. */
  route?: string;
  hold?: string;
  /** How each grant's unspent credits changed. */
  grants?: readonly { id: string; units: number }[];
  overageRate?: string;
  /** The entry that paid for this call. */
  duplicateOf?: string;
  /** What the call would have been refused for, had the catalog been enforced. */
  waived?: ErrorCode;
  reason?: string;
  /** On a reversal. That of a charge includes the payments of its debt, whose own reversals then have only zeros. */
  returned?: Returned;
}

/** What becomes of a reversed charge's credits, in units. */
export interface Returned {
  /** Back in the allowance or in grants. */
  credits: number;
  /** Drawn from a cycle or a grant that has ended, so that they cannot go back. */
  ended: number;
  /** Of the ended ones, those that were given again as a gift. */
  regranted: number;
  /** Overage that will not be invoiced. */
  overageDropped: number;
  /** Overage that had been handed over for invoicing, whose money is owed back. */
  overageRefunded: number;
}

/** The limit that a call's real price passed. `left` is what that limit allowed. */
export interface Shortage {
  code: "over_max_credits" | "key_budget_exceeded" | "insufficient_credits";
  left: number;
  reason?: "top_up_failed" | "spending_cap_reached";
}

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
  /** Debts. Credits pay them before anything else, and `remaining` is what is left after them. */
  owed: Units;
  limit: Units | null;
  remaining: Units | null;
  windowStart: Instant;
  /** On a rolling plan, when credits next come back. */
  resetsAt: Instant | null;
  overage: Overage | null;
}

export interface Overage {
  used: Units;
  /** The lower of the seller's ceiling and the customer's. */
  max: Units;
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
  /** The month from the anchor that holds `now`, on rolling plans too. */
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
  /** What automatic top-ups, paid and pending, have taken of the cap. */
  autoTopUpSpentCents: bigint;
}
