import type { Pack } from "@/lib/catalog/types";
import { type InLane, jobKind } from "@/lib/kit/outbox";
import type { Instant } from "@/lib/kit/time";
import type { PauseReason } from "./types";

/** Alerts as they are stored. Credits are decimal text, and money is minor units. */
export type AlertNotice =
  | {
      kind: "threshold";
      pool: string;
      percent: number;
      data: { drawn: string; allowance: string; remaining: string; resetsAt: Instant | null };
    }
  | { kind: "credits_low"; pool: string; data: { remaining: string } }
  | { kind: "calls_refused"; pool: string; data: { required: string; remaining: string; resetsAt: Instant | null } }
  | { kind: "top_up_bought"; pool: string; data: { credits: string; cents: number; automatic: boolean } }
  | {
      kind: "top_up_failed";
      pool: string;
      data: { credits: string; cents: number; message: string; card?: string | null };
    }
  | { kind: "spending_cap_reached"; pool: string; data: { capCents: number; spentCents: number } }
  /** `neededUnits` is what the key had no room for, which is 1 once its whole budget is spent. */
  | {
      kind: "key_budget_reached";
      pool: string;
      data: { keyId: string; keyName: string; line: string; budget: string; spent: string; neededUnits: number };
    }
  /** The key is the one that spent the most of the hour up to `at`, or null where charges with no key did. */
  | {
      kind: "spike";
      pool: string;
      data: {
        at: Instant;
        lastHour: string;
        busiestHour: string;
        keyId: string | null;
        keyName: string | null;
        keySpent: string;
      };
    }
  | { kind: "auto_top_up_paused"; pool?: string; data: { reason: PauseReason } }
  | { kind: "trial_ending"; pool?: string; data: { planName: string; nextPlanName: string; endsAt: Instant } }
  | { kind: "trial_ended"; pool?: string; data: { planName: string; nextPlanName: string } }
  /**
   * A billing problem in words for the customer, such as an unpaid renewal or a lapsed plan. An alert that names a
   * `payment` is shown for as long as that payment is open.
   */
  | { kind: "billing_problem"; pool?: string; data: { title: string; message: string; payment?: string } };

export const ALERT_MAIL = jobKind<{ accountId: string; alertIds: string[] } & InLane>("alert_mail");

/** Asks for a look at what a pool had spent at `at`, since that may be a sudden rise. */
export const SPIKE_CHECK = jobKind<{ accountId: string; pool: string; at: Instant }>("spike_check");

export interface TopUpRequest {
  accountId: string;
  /** The id to give to `settle_top_up` once the payment has succeeded or failed. */
  id: string;
  pool: string;
  units: number;
  cents: number;
  /** Null where the credits come in packs. */
  rate: string | null;
  pack?: SoldPack;
}

/** What a payment keeps of a pack, so that its credits come as they were sold, whatever becomes of the catalog. */
export type SoldPack = Pick<Pack, "id" | "name" | "expire">;

export const TOP_UP_REQUESTED = jobKind<TopUpRequest>("top_up_requested");

/** Credits of one pool that were drawn as overage at one rate. */
export interface OverageLine {
  pool: string;
  units: number;
  rate: string;
}

export interface OverageDue {
  accountId: string;
  /** Billing makes one invoice for each id, however often the job runs. */
  id: string;
  from: Instant;
  to: Instant;
  /** The lines cover the entries above `afterSeq`, up to and including `throughSeq`. */
  afterSeq: number;
  throughSeq: number;
  lines: OverageLine[];
}

export const OVERAGE_DUE = jobKind<OverageDue>("overage_due");

/** A charge was reversed after its overage had been handed over, so its money is owed back. */
export interface OverageReversed extends OverageLine {
  accountId: string;
  /** The charge's entry. Its `seq` tells which OverageDue covered the charge. */
  entryId: string;
  seq: number;
}

export const OVERAGE_REVERSED = jobKind<OverageReversed>("overage_reversed");

/** An account's timeline changed, by an admin, the customer or the clock, so Stripe may have to be told. */
export const TERMS_CHANGED = jobKind<{ accountId: string }>("terms_changed");

/** An admin has ordered the account's move to other terms, so its owners are to be told. */
export const MOVE_ORDERED = jobKind<{ accountId: string }>("move_ordered");

/** News for the seller's webhooks. `data` is snake_case JSON. */
export interface SellerEvent {
  id: string;
  type:
    | "account.created"
    | "account.closed"
    | "account.plan_changed"
    | "alert.raised"
    | "top_up.granted"
    | "payment.succeeded"
    | "payment.failed"
    | "payment.refunded"
    | "invoice.issued"
    | "invoice.overdue"
    | "invoice.voided"
    | "subscription.updated"
    | "key.created"
    | "key.ended"
    | "trial.started"
    | "trial.extended"
    | "trial.ended";
  accountId: string;
  at: Instant;
  data: Record<string, unknown>;
}

export const SELLER_EVENT = jobKind<SellerEvent>("seller_event");
