import type { Instant } from "@/lib/kit/time";
import type { Phase, RenewalPrice } from "@/lib/ledger/timeline";
import type { Writes } from "../books/record";
import type { Payment } from "../books/types";
import type { SentTerms, SubscriptionAtStripe } from "./facts";

/** A fact that must be read from Stripe before anything more can be decided. */
export type Reading =
  | { do: "read_customer" }
  | { do: "list" }
  | { do: "read_invoice"; invoiceId: string }
  | { do: "read_attempt"; invoiceId: string; intentId: string }
  | { do: "read_checkout"; sessionId: string }
  | { do: "read_returns"; payment: Payment };

/** A change at Stripe. Each is safe after a crash, since the next step is decided from what Stripe then shows. */
export type Request =
  | { do: "draft_invoice"; payment: Payment }
  | { do: "add_line"; payment: Payment; invoiceId: string }
  | { do: "finalize"; invoiceId: string }
  | { do: "pay"; payment: Payment; invoiceId: string; cardId: string }
  | { do: "send"; payment: Payment; invoiceId: string }
  | { do: "mark_paid"; invoiceId: string }
  | { do: "write_off"; invoiceId: string }
  | { do: "void"; invoiceId: string }
  | { do: "delete_draft"; invoiceId: string }
  | { do: "give_back"; payment: Payment; key: string; cents: bigint; to: "card" | "balance" }
  | { do: "expire_checkout"; sessionId: string }
  | { do: "make_default_card"; sessionId: string; cardId: string }
  | { do: "set_subscription_card"; subscriptionId: string; cardId: string }
  | { do: "set_renewal"; subscription: SubscriptionAtStripe; phase?: Phase; trialEnd?: Instant; cancel?: boolean }
  | { do: "start_subscription"; key: string; phase: Phase; price: RenewalPrice; sent: SentTerms; trialEnd?: Instant }
  | { do: "set_collection"; subscriptionId: string; sent: SentTerms | null }
  | { do: "cancel"; subscriptionId: string };

export type Step = Reading | Request | { do: "record"; writes: Writes };

/** `subject` is what the step is about: a payment's or a checkout's id, or one of the names below. */
export type Action = Step & { subject: string };

export const CUSTOMER = "customer";
export const CARD = "card";
export const SUBSCRIPTION = "subscription";
export const INVOICING = "invoicing";

export function recording(writes: Writes): Step {
  return { do: "record", writes };
}

export type Commands = NonNullable<Writes["commands"]>[number][];

/** The command that tells the customer of a problem with billing, by mail and on the overview. */
export function problemAlert(title: string, message: string, payment?: string): Commands[number] {
  return { type: "alert", alert: { kind: "billing_problem", data: { title, message, payment } } };
}

/** What a payment buys. `unusedCents` is the part of its price that buys nothing, and is given back. */
export interface Given {
  writes: Writes;
  unusedCents?: bigint;
}
