import type { Breakdown, Operation, Outputs, Pool } from "@/lib/catalog/types";
import type { Units } from "@/lib/kit/amounts";
import type { FareboxError } from "@/lib/kit/errors";
import type { Instant } from "@/lib/kit/time";
import type { AlertNotice } from "./events";
import type { Timeline } from "./timeline";
import type { AccountView, Balance, Controls, Entry, Grant, HeaderDigests, Hold, PauseReason, Returned } from "./types";

/** What the ledger must know to let a call in. */
export interface Call {
  /** The version that priced it. The ledger turns it down as stale if that is no longer live. */
  catalogVersion: number;
  pool: Pool;
  operation: Operation | null;
  /** Without a key, rate limits and `api_access` do not apply. */
  keyId: string | null;
  /** The most that it can cost. */
  units: Units;
  /** As recorded for the entry. */
  inputs?: unknown;
  /** For input caps. */
  sizes?: Readonly<Record<string, number>>;
  route?: string;
  /** A hash of the request, where the operation has a duplicate window. */
  fingerprint?: string;
  /** With a fingerprint: a repeat must also agree in the headers that the first answer's Vary named. */
  headers?: HeaderDigests;
  /** A hash of the request's Idempotency-Key. */
  replayKey?: string;
  /** The answer is priced before it is passed on and can be withheld, so no credits need be bought before it comes. */
  withholdable?: boolean;
  /** The caller's own ceiling. */
  maxUnits?: Units;
  /** What was found wrong with the request. It is raised in its turn, after the checks that rank before it. */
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
  /** The answer began before this charge. */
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
  /** The account's own, which may be negotiated or those of an older catalog. */
  inputCaps: ReadonlyMap<string, number>;
}

/** The commands of the fast path, which share commits. They go to `ledger.submit`. */
export interface SharedCommands {
  /** `call.units` is `cost.units`. */
  charge: { input: { call: Call; cost: Cost }; result: Charged };
  hold: { input: { call: Call; id: string; ttlSeconds: number; transient?: boolean; pricing?: unknown }; result: Held };
  /**
   * What does not fit is a debt, or with `withholdable` makes the entry one of 0 that has `detail.withheld`.
   * With `keepInFlight`, a transient hold stays open at 0 until it is released, so that the call still counts.
   */
  capture: {
    input: { hold: Hold; cost: Cost; keepInFlight?: boolean; withholdable?: boolean; waited?: Waited };
    result: Charged;
  };
  /** Backs a hold that went ahead on room with real credits, for an answer that turned out to be a stream. */
  back_hold: { input: { holdId: string; waited?: Waited }; result: Balance };
  release: { input: { hold: Hold }; result: { remaining: Units | null } };
  /** Moves an open hold's deadline, up to 24 hours from its making. `soFar` is what its stream has cost by now. */
  extend: { input: { holdId: string; ttlSeconds: number; soFar?: Cost }; result: null };
  /** With a key, checks it and counts against the customer API's own rate limit. */
  read: { input: { key?: { id: string; perMinute: number } }; result: AccountView };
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
   * Brings a bought grant into line with its payment: `takenBack` is the total, so the command can be repeated, and
   * lowered again. What is already spent or held is recorded as unpaid.
   */
  adjust_grant: { input: { grantId: string; takenBack: Units; frozen: boolean; reason: string }; result: Grant };
  /** A charge that is already reversed gives its first reversal. `regrant` gives what cannot go back as a gift. */
  reverse: {
    input: { entryId: string; reason?: string; regrant?: boolean };
    result: { entry: Entry; repeated: boolean };
  };
  /** Ends all the debts in a pool. Refused where there are none. */
  forgive: { input: { pool: string; reason: string }; result: Entry };
  /** What `reverse` would give back now. It changes nothing. */
  weigh_reversal: { input: { entryId: string }; result: Returned };
  /** Usage from before the account moved in. It raises no alert. */
  open_usage: { input: { pool: string; units: Units }; result: Entry };
  /**
   * Replaces the timeline. Phases that are due begin at once, and an `anchor` starts the window unused. Billing hears of
   * the change by a job, unless the change is billing's own.
   */
  set_timeline: { input: { timeline: Timeline; anchor?: Instant; byBilling?: boolean }; result: null };
  suspend: { input: { suspended: boolean }; result: null };
  /** Ends all keys and calls, drops the coming phases, and hands over overage for invoicing. */
  close: { input: object; result: null };
  configure: {
    input: Partial<
      Pick<
        Controls,
        "thresholds" | "autoTopUp" | "overageCeilings" | "overageBlocked" | "hasCard" | "overageWithoutCard"
      >
    >;
    result: null;
  };
  /** Ends a pending automatic top-up. One that was not paid no longer counts against the cap; `cents` counts if it is more than was asked. */
  settle_top_up: { input: { id: string; paid: boolean; cents?: number }; result: null };
  /** Marks a pending automatic top-up as one that takes days, so that calls stop waiting for it. */
  delay_top_up: { input: { id: string }; result: null };
  /** Gives whether auto top-up was running. It raises no alert: the caller knows more of the cause. */
  pause_top_ups: { input: { reason: PauseReason }; result: boolean };
  alert: { input: { alert: AlertNotice }; result: null };
}

type Commands = SharedCommands & LockedCommands;

export type CommandType = keyof Commands;
export type InputOf<Type extends CommandType> = Commands[Type]["input"];
export type ResultOf<Type extends CommandType> = Commands[Type]["result"];
export type Command<Type extends CommandType = CommandType> = { [Each in Type]: { type: Each } & InputOf<Each> }[Type];
