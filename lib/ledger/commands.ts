import type { Breakdown, Operation, Outputs, Pool, Shown } from "@/lib/catalog/types";
import type { Units } from "@/lib/kit/amounts";
import type { FareboxError } from "@/lib/kit/errors";
import type { Instant } from "@/lib/kit/time";
import type { AlertNotice } from "./events";
import type { Timeline } from "./timeline";
import type { AccountView, Balance, Controls, Entry, Grant, HeaderDigests, Hold, PauseReason, Returned } from "./types";

/** What the ledger must know to let a call in. */
export interface Call {
  /** The catalog version that priced the call. If another is live by now, the call must be priced again. */
  catalogVersion: number;
  pool: Pool;
  operation: Operation | null;
  /** Without a key, rate limits and `api_access` do not apply. */
  keyId: string | null;
  /** The most that the call can cost. */
  units: Units;
  /** The call's inputs, in the form in which its entry stores them. */
  inputs?: unknown;
  /** The size of each input, which is checked against the plan's input caps. */
  sizes?: Readonly<Record<string, number>>;
  /** Where other operations price a batch's items: how many each has. Their plans and rate limits apply too. */
  items?: ReadonlyMap<Operation, number>;
  route?: string;
  shown?: Shown;
  /** A hash of the request, where the operation has a duplicate window. */
  fingerprint?: string;
  /** A duplicate must also match in the headers that the first answer's Vary named. */
  headers?: HeaderDigests;
  /** A hash of the request's Idempotency-Key. */
  replayKey?: string;
  /** The answer can be withheld if it cannot be paid for, so no credits need be bought before it comes. */
  withholdable?: boolean;
  /** The caller's own ceiling, from X-Credits-Max. */
  maxUnits?: Units;
  /** The work is done already, so no limit refuses the call. What it cannot pay becomes a debt. */
  afterTheFact?: boolean;
  occurredAt?: Instant;
  /** A fault in the request. The ledger throws it, so that refusals keep their documented order. */
  problem?: FareboxError;
  waited?: Waited;
}

/** How the top-up that a call has waited for stood when the wait ended. Only after "paid" may the call wait again. */
export type Waited = "paid" | "failed" | "pending";

/** What a served call costs. */
export interface Cost {
  units: Units;
  breakdown: Breakdown;
  outputs?: Outputs;
  missing?: readonly string[];
  fault?: string;
  /** The names in the answer's Vary, in lower case. */
  vary?: readonly string[];
  /** The API says that it replayed an earlier answer to the same Idempotency-Key. */
  replayed?: boolean;
  status?: number;
  /** A failed call is an entry of 0. */
  failed?: boolean;
  /** The answer was a stream, so the caller had it before this charge. */
  streamed?: boolean;
}

export interface Charged {
  entry: Entry;
  balance: Balance;
}

export interface Held {
  hold: Hold;
  balance: Balance;
  externalId: string | null;
  /** Whether the plan limits calls in flight. */
  countsInFlight: boolean;
  /** The account's input caps, which may be negotiated or come from an older catalog. */
  inputCaps: ReadonlyMap<string, number>;
}

/** What one pool spent lately. */
export interface RecentSpending {
  /** The time of the account's first call, in any pool. */
  firstCallAt: Instant | null;
  lastHour: Units;
  /** The busiest hour of the 14 days before the last hour. */
  busiestHour: Units;
  /** The key that spent the most in the last hour. Null where charges with no key did. */
  key: { id: string; name: string } | null;
  keyUnits: Units;
}

/** The commands of the fast path, which share commits. They go to `ledger.submit`. */
export interface SharedCommands {
  /** `call.units` is `cost.units`. */
  charge: { input: { call: Call; cost: Cost; durationMs?: number }; result: Charged };
  hold: {
    input: { call: Call; id: string; ttlSeconds: number; transient?: boolean; pricing?: unknown; startedAt?: Instant };
    result: Held;
  };
  /**
   * Charges a hold's call. What the account cannot pay becomes a debt, unless the answer is `withholdable`: then the
   * entry is 0 and has `detail.withheld`. `keepInFlight` leaves a transient hold open at 0, so that its call still
   * counts against `concurrency` until the hold is released.
   */
  capture: {
    input: {
      hold: Hold;
      cost: Cost;
      keepInFlight?: boolean;
      withholdable?: boolean;
      waited?: Waited;
      durationMs?: number;
    };
    result: Charged;
  };
  /** Puts real credits behind an `onRoom` hold whose answer is a stream, since a stream cannot be withheld. */
  back_hold: { input: { holdId: string; waited?: Waited }; result: Balance };
  release: { input: { hold: Hold }; result: { remaining: Units | null } };
  /** Moves a hold's deadline, to at most 24 hours after its start. `soFar` is what its stream has cost. */
  extend: { input: { holdId: string; ttlSeconds: number; soFar?: Cost }; result: null };
  /** A read with a key checks that key, and counts against the customer API's own rate limit. A usage token has no `id`. */
  read: { input: { key?: { id: string | null; perMinute: number } }; result: AccountView };
}

/** The commands that run under the account's lock. They go to `apply`, inside `ledger.transact`. */
export interface LockedCommands {
  grant: {
    input: { kind: "gift" | "top_up"; pool: string; units: Units; reason: string; expiresAt: Instant | null };
    result: { grant: Grant; entry: Entry };
  };
  /** Takes unspent credits from live grants, gifts before bought ones. Refuses more than there is. */
  take_back: { input: { pool: string; units: Units; reason: string; grantId?: string }; result: Entry };
  /**
   * Brings a bought grant into line with its payment's refunds. `takenBack` is a total, so that the command is safe to
   * repeat and a failed refund can lower it. Credits that are already spent or held are recorded as unpaid.
   */
  adjust_grant: { input: { grantId: string; takenBack: Units; frozen: boolean; reason: string }; result: Grant };
  /**
   * A charge that is already reversed gives its first reversal. `regrant` gives what cannot go back as a gift. A `bulk`
   * reversal gives one gift for all its charges, so there the caller must give what `returned.regranted` promises.
   */
  reverse: {
    input: { entryId: string; reason?: string; regrant?: boolean; bulk?: string };
    /** `payments` are the reversals of the entries that paid the charge's debt. */
    result: { entry: Entry; repeated: boolean; payments: Entry[] };
  };
  /** Ends all the debts in a pool. Refused where there are none. */
  forgive: { input: { pool: string; reason: string }; result: Entry };
  /** Tells what `reverse` would give back now, and changes nothing. */
  preview_reversal: { input: { entryId: string }; result: Returned };
  /** Records what an imported account had already used in this cycle, and raises no alert. */
  open_usage: { input: { pool: string; units: Units; carried?: true }; result: Entry };
  /**
   * Replaces the timeline. Phases that are due begin at once, and an `anchor` starts a new cycle with nothing used. A
   * job tells billing of the change, unless billing made the change itself.
   */
  set_timeline: { input: { timeline: Timeline; anchor?: Instant; byBilling?: boolean }; result: null };
  suspend: { input: { suspended: boolean }; result: null };
  /** Ends all keys and calls, drops the coming phases, and hands over overage for invoicing. */
  close: { input: object; result: null };
  configure: {
    input: Partial<
      Pick<
        Controls,
        | "thresholds"
        | "autoTopUp"
        | "overageCeilings"
        | "overageBlocked"
        | "hasCard"
        | "overageWithoutCard"
        | "byInvoice"
        | "onSpike"
      >
    >;
    result: null;
  };
  /** Ends a pending top-up. The spending cap counts only a paid one, at `cents` if that is more than was asked. */
  settle_top_up: { input: { id: string; paid: boolean; cents?: number }; result: null };
  /** Marks a pending automatic top-up as one that takes days, so that calls stop waiting for it. */
  delay_top_up: { input: { id: string }; result: null };
  /** Returns whether the pause is new. The caller raises the alert, since the caller knows the cause. */
  pause_top_ups: { input: { reason: PauseReason }; result: boolean };
  alert: { input: { alert: AlertNotice }; result: null };
  /** Judges what a pool had spent at `at`, the time for which a SPIKE_CHECK was asked. */
  judge_spike: { input: { pool: string; at: Instant; spending: RecentSpending }; result: null };
}

type Commands = SharedCommands & LockedCommands;

export type CommandType = keyof Commands;
export type InputOf<Type extends CommandType> = Commands[Type]["input"];
export type ResultOf<Type extends CommandType> = Commands[Type]["result"];
export type Command<Type extends CommandType = CommandType> = { [Each in Type]: { type: Each } & InputOf<Each> }[Type];
