import { type InLane, jobKind } from "@/lib/kit/outbox";
import type { Instant } from "@/lib/kit/time";
import type { SellerEvent } from "@/lib/ledger/events";

export const WEBHOOK_EVENTS: Readonly<Record<SellerEvent["type"], string>> = {
  "account.created": "An account was made",
  "account.plan_changed": "An account changed plan",
  "account.closed": "An account was closed",
  "alert.raised": "A customer got an alert",
  "top_up.granted": "Bought credits arrived",
  "payment.succeeded": "A payment arrived",
  "payment.failed": "A payment did not go through",
  "payment.refunded": "Money was refunded",
  "invoice.issued": "An invoice with days to pay was issued",
  "invoice.overdue": "An invoice passed its due date unpaid",
  "invoice.voided": "An invoice with days to pay was voided",
  "subscription.updated": "A subscription began, renewed, changed or ended",
  "key.created": "A customer's key was made",
  "key.ended": "A customer's key was revoked or expired",
  "trial.started": "A trial began",
  "trial.extended": "A trial was extended",
  "trial.ended": "A trial ended",
};

export const DELIVERY_STATUSES = ["pending", "delivered", "failed"] as const;
export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];

// A type alias, since Prisma takes no interface as JSON.
export type Attempt = {
  at: Instant;
  /** Null where no answer came. */
  status: number | null;
  /** Null for a success. */
  problem: string | null;
  durationMs: number;
};

/** The lane is the endpoint's id. */
export const DELIVER_WEBHOOK = jobKind<{ id: string; turn: number } & InLane>("deliver_webhook");
