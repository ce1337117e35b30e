import type { Breakdown, Catalog, Outputs, PlanTerms, Pool, Shown } from "@/lib/catalog/types";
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
  /** The line of each revoked key whose spending still counts against the budget of a live key. */
  endedKeys: ReadonlyMap<string, string>;
  /** The grants with credits unspent, in the order in which they are drawn on. */
  grants: readonly Grant[];
  /** The open holds. */
  holds: ReadonlyMap<string, Hold>;
}

/** The part of an account that changes rarely, and so is not written with each call. */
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
  /** The customer's own alert thresholds, as percentages. 80 and 100 always apply as well. */
  thresholds: readonly number[];
  autoTopUp: AutoTopUp | null;
  /** Automatic top-ups that are pending, or that count against the cap. */
  topUps: readonly TopUpAttempt[];
  capAlertAt: Instant | null;
  /** The customer's own limits on overage, which may be lower than the seller's. */
  overageCeilings: readonly { pool: string; units: number }[];
  /** Billing sets this while an invoice is unpaid or an overage payment is disputed. */
  overageBlocked: boolean;
  /** With payments on, overage needs one of these two, or negotiated overage terms. */
  hasCard?: boolean;
  overageWithoutCard?: boolean;
  /** The account is billed by invoice, so its overage needs no card. */
  byInvoice?: boolean;
  /** The owner has had the sign-up plan's allowance on another account, so that plan gives none here. */
  noFreeAllowance?: boolean;
  hadTrial?: boolean;
  /** What a sudden rise in spending sets off. It is "alert" unless an owner has chosen otherwise. */
  onSpike?: (typeof SPIKE_RESPONSES)[number];
  spikeAlertAt?: Instant;
  /** The key budgets that have alerted, each with the start of its cycle. */
  budgetAlerts?: readonly { line: string; pool: string; budget: string; cycleStart: Instant }[];
}

export const SPIKE_RESPONSES = ["alert", "pause", "off"] as const;

export type PauseReason =
  "declined" | "authentication_required" | "refund" | "dispute" | "rate_rise" | "no_card" | "debt" | "spike";

export interface AutoTopUp {
  /** The most that auto top-up may spend in a cycle, over all pools. */
  capCents: number;
  pools: readonly AgreedTopUp[];
  paused: PauseReason | null;
}

/** What the owner agreed to in one pool: blocks at a `rate`, or a `pack` that then had `blockUnits` credits. */
export interface AgreedTopUp {
  pool: string;
  blockUnits: number;
  thresholdUnits: number | null;
  rate: string | null;
  pack?: { id: string; cents: number };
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
  /** The time up to which the account has been brought. Only the test clock can move it back. */
  at: Instant;
  clockEpoch: number;
  /** The number of entries. */
  seq: number;
  /** The overage of the entries up to this one has been handed over for invoicing. */
  billedSeq: number;
  /** The era rises when the anchor moves, so that earlier draws stop counting. */
  era: number;
  from: Instant;
  /** The window's end, which is null on a rolling plan. Only the test clock can put a draw after the present. */
  to: Instant | null;
  /** The month that holds `at`. A rolling plan keeps it too, in case the account changes to a monthly plan. */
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
  /** Only an account with limits has any. */
  peaks?: readonly Peak[];
}

/** The highest that a limited count was in the seven days from `week`. */
export interface Peak {
  name: string;
  week: Instant;
  count: number;
}

export interface PoolMeter {
  id: string;
  /** The window's draws on the allowance, on grants and on overage. */
  drawn: Units;
  granted: Units;
  overage: Units;
  held: Units;
  /** The part of `held` that belongs to `onRoom` holds. */
  heldOnRoom: Units;
  /** The oldest debts, in order. */
  debts: readonly Debt[];
  backlog?: Backlog;
  /** The first minute in the window with a draw on the allowance. */
  firstDrawnAt: Instant | null;
  /** The thresholds that have alerted, and stay quiet until usage falls or the cycle ends. */
  fired: readonly number[];
  refusalAlertAt: Instant | null;
  /** Overage that has not been handed over for invoicing, by the rate at which it was drawn. */
  unbilled: readonly { rate: string; units: number }[];
  /** What a call that was refused for lack of credits needed. It goes once a call is served, or that one would be. */
  refusedUnits?: number;
  /** The owners are warned when a call leaves the grants with this much or less. It goes once they have been. */
  lowUnits?: number;
  spikeWatch?: SpikeWatch;
}

/** A countdown to the next look for a sudden rise in spending. */
export interface SpikeWatch {
  /** When the last look was asked for, and the units that have been charged since. */
  at: Instant;
  spent: number;
  /** What that look found could be charged without a rise, which holds up to `until`. Null is any amount. */
  room: number | null;
  until: Instant;
}

/** What a served call still owes. */
export interface Debt {
  chargeId: string;
  keyId: string | null;
  operation: string | null;
  units: number;
}

/** The debts that come after the listed ones: those of the pool's charges from `fromSeq` on that are not reversed. */
export interface Backlog {
  fromSeq: number;
  /** Their sum, as digits. */
  units: string;
  /** There are credits to pay more of them than the last commit could. */
  payable?: true;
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
  /** The only operations that the key may call, where it has such a list. */
  operations?: readonly string[] | null;
  name: string;
  /** Keys that were rolled from one another are a line, and share what they spend. This is the first one's id. */
  line: string;
}

export interface Grant {
  id: string;
  seq: number;
  pool: string;
  kind: "gift" | "top_up" | "rollover";
  credits: Units;
  unspent: Units;
  /** The credits that an admin took back. */
  withdrawn: Units;
  /** The credits that were taken back because the grant's payment was refunded or lost in a dispute. */
  takenBack: Units;
  /** The credits that a refund should have taken back, but that were already spent. */
  owed: Units;
  reason: string;
  createdAt: Instant;
  expiresAt: Instant | null;
  frozenAt: Instant | null;
}

/** Credits that are set aside for a call in flight. A hold is stored as JSON, so it has no bigint. */
export interface Hold {
  id: string;
  pool: string;
  units: number;
  createdAt: Instant;
  expiresAt: Instant;
  catalogVersion: number;
  operation?: string;
  keyId?: string;
  /** The call's inputs, in the form in which its entry stores them. */
  inputs?: unknown;
  /** Whatever else the caller needs to price the capture. The ledger only stores it. */
  pricing?: unknown;
  route?: string;
  shown?: Shown;
  /** When the call began, on the machine's clock. */
  startedAt?: Instant;
  /** The caller's own ceiling on the charge. */
  maxUnits?: number;
  duplicate?: { fingerprint: string; windowSeconds: number; headers?: HeaderDigests; of?: string };
  /** A hash of the request's Idempotency-Key. */
  replayKey?: string;
  waived?: ErrorCode;
  /** The hold was counted against a rate limit in credits. */
  rated?: true;
  /** The capture may take the cycle's overage up to this, though overage has been lowered or stopped since. */
  overageUpTo?: number;
  /** The gateway made the hold. Its row is deleted when it ends, since no caller can ask for it again. */
  transient?: true;
  /** The call has waited for a top-up, and must not set off another. */
  waited?: true;
  /** The call can only cost 0, so `concurrency` does not count it. */
  free?: true;
  /** The hold did not fit the balance, but auto top-up has room under its spending cap to buy the rest. */
  onRoom?: true;
  /** What a stream had cost at its last report. If the process dies, this is charged at the hold's deadline. */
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
  /** Why the charge is 0 though the operation has a price. */
  outcome: "failed" | "duplicate" | null;
  pool: string;
  /** Charged or granted; negative for a reversal or take-back. */
  credits: Units;
  fromAllowance: Units;
  fromGrants: Units;
  fromOverage: Units;
  unpaid: Units;
  /** The balance after the entry. Null means unlimited. */
  remaining: Units | null;
  operation: string | null;
  keyId: string | null;
  catalogVersion: number;
  /** The upstream's HTTP status. */
  status: number | null;
  reverses: { at: Instant; seq: number } | null;
  detail: EntryDetail;
}

/** An entry's detail is stored as JSON. The breakdown's fields lie at the top, which keeps each row short. */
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
  /** The charge whose debt this entry pays. */
  pays?: string;
  /** Such as "GET /v1/search", never with the query. */
  route?: string;
  shown?: Shown;
  /** How long the call took, in milliseconds. */
  ms?: number;
  hold?: string;
  /** When the seller says that the work was done. The charge counts at its own time all the same. */
  occurredAt?: Instant;
  /** How each grant's unspent credits changed. */
  grants?: readonly { id: string; units: number }[];
  overageRate?: string;
  /** The entry that paid for this call. */
  duplicateOf?: string;
  /** What the call would have been refused for, had the catalog been enforced. */
  waived?: ErrorCode;
  reason?: string;
  /** The bulk reversal that made this entry. */
  bulk?: string;
  /** This opening balance repeats charges of the era before, which lie in the cycle that a subscription brought. */
  carried?: true;
  /** This reversal is of an opening balance. */
  ofOpening?: true;
  /** What a reversal gave back. A charge's reversal counts its debt's payments too, whose own have only zeros. */
  returned?: Returned;
}

/** What becomes of a reversed charge's credits, in units. */
export interface Returned {
  /** The credits that went back to the allowance or to grants. */
  credits: number;
  /** The credits that could not go back, since their cycle or grant has ended. */
  ended: number;
  /** The part of `ended` that was given again as a gift. */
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
