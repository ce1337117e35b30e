import type {
  BillingAccount,
  Checkout as CheckoutRow,
  MoneyEntry as MoneyRow,
  Payment as PaymentRow,
  Subscription,
} from "@/lib/kit/generated/client";
import type { SoldPack } from "@/lib/ledger/events";
import type { StoredPhase } from "@/lib/ledger/timeline";
import type { AccountView, PauseReason } from "@/lib/ledger/types";

export type { Subscription };

/** All that Farebox has stored about one account's billing, as far as a decision can depend on it. */
export interface Books {
  account: AccountView;
  /** Null until the account first deals with Stripe. */
  customer: BillingAccount | null;
  subscription: Subscription | null;
  checkouts: readonly Checkout[];
  /** Oldest first. */
  payments: readonly Payment[];
}

/**
 * A `rebill` bills a period at the old price, when the renewal for an upgrade failed and the old plan is kept. `prepaid`
 * is credits that an admin sold by invoice, and `elsewhere` credits whose money never met Stripe.
 */
export type PaymentKind =
  "subscription" | "rebill" | "upgrade" | "top_up" | "auto_top_up" | "overage" | "prepaid" | "elsewhere";
/**
 * `open` is an invoice that awaits the customer. `abandoned` was never tried, or was withdrawn.
 * `external` is overage from while payments were off, which the seller bills.
 */
export type PaymentStatus = "pending" | "open" | "paid" | "failed" | "abandoned" | "external";

/** What an admin can make of a sent invoice that is unpaid. */
export const SETTLEMENTS = ["paid", "void", "written_off"] as const;
export type Settlement = (typeof SETTLEMENTS)[number];

export interface PaymentColumns
  extends Omit<PaymentRow, "kind" | "status" | "pause" | "purchase" | "giveBacks" | "pack"> {
  grantOn: "issue" | "payment" | null;
  lateness: "overdue" | "past_grace" | null;
  settleAs: Settlement | null;
  kind: PaymentKind;
  status: PaymentStatus;
  pause: PauseReason | null;
  purchase: PlanPurchase | null;
  giveBacks: readonly GiveBack[];
  pack: SoldPack | null;
}

export interface Payment extends PaymentColumns {
  money: readonly MoneyEntry[];
}

export interface Checkout extends Omit<CheckoutRow, "purchase"> {
  purchase: PlanPurchase | null;
}

/** The phase that a payment buys, and the one that its price was worked out from. */
export interface PlanPurchase {
  from: StoredPhase;
  to: StoredPhase;
  /** Once an upgrade is given: the price at which its period had been paid until then. */
  paidBeforeCents?: number;
}

/** An order to give money back. The refund at Stripe carries `key`, so that each order is carried out once. */
export interface GiveBack {
  key: string;
  cents: number;
  /** An admin's `cents` include tax. Farebox's are a part of the price, to which tax and discounts then apply. */
  by: "admin" | "farebox";
}

/** `dispute` is money that a bank is holding, and `chargeback` money that the bank has kept. */
export type MoneyKind = "invoice" | "payment" | "refund" | "credit_note" | "dispute" | "chargeback" | "write_off";

export interface MoneyEntry extends Omit<MoneyRow, "kind"> {
  kind: MoneyKind;
}

/** Why a payment did not go through. */
export interface Failure {
  message: string;
  pause?: PauseReason;
}

export function isUnsettled({ status }: Pick<Payment, "status">): boolean {
  return status === "pending" || status === "open";
}

export function isForPeriod({ kind }: Pick<Payment, "kind">): boolean {
  return kind === "subscription" || kind === "rebill";
}
