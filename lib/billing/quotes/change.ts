import type { Phase, Timeline } from "@/lib/ledger/timeline";

/** `keep` undoes a change that has not begun, `free` moves between plans that cost nothing, and `terms` is an admin's change. */
export type ChangeKind =
  | "current"
  | "subscribe"
  | "upgrade"
  | "upgrade_later"
  | "downgrade"
  | "interval"
  | "cancel"
  | "free"
  | "keep"
  | "terms";

/** A change to an account's timeline, worked out and not yet made. */
export interface Change {
  kind: ChangeKind;
  /** The phase that the change is about. */
  phase: Phase;
  /** The timeline once the change is made and, if it has a price, paid for. */
  timeline: Timeline;
  /** What the plan costs now, before tax. */
  dueNowCents: bigint;
  /** Why the change cannot be made now, in words for whoever asked. */
  blocked: string | null;
}

/** What came of a customer's confirmation. */
export type PlanOutcome =
  /** The customer must go on at Stripe: to Checkout, or to confirm a payment with their bank. */
  | { outcome: "redirect"; url: string }
  | { outcome: "changed" }
  | { outcome: "scheduled"; at: Date }
  /** The payment has no outcome yet. The upgrade completes by itself once it is paid, or is dropped. */
  | { outcome: "pending" };
