import type { PlanTerms, Shown } from "@/lib/catalog/types";
import type { Units } from "@/lib/kit/amounts";
import type { ErrorCode } from "@/lib/kit/errors";
import type { Instant } from "@/lib/kit/time";
import type { Cost } from "../commands";
import type { Timeline } from "../timeline";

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
