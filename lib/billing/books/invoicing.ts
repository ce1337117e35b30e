import { DAY_MS, type Instant } from "@/lib/kit/time";
import type { Books, Payment } from "./types";

export const DEFAULT_GRACE_DAYS = 14;

/** The terms of an account that is billed by invoice. Such an invoice is "sent": it has a due date, and charges no card. */
export interface Invoicing {
  daysUntilDue: number;
  graceDays: number;
  purchaseOrder: string | null;
}

/** Null where the account pays by card. */
export function invoicingOf(customer: Books["customer"]): Invoicing | null {
  if (!customer || customer.daysUntilDue === null) return null;
  const { daysUntilDue, graceDays, purchaseOrder } = customer;
  return { daysUntilDue, graceDays: graceDays ?? DEFAULT_GRACE_DAYS, purchaseOrder };
}

/** When the grace for a sent invoice ends. It follows the account's present terms, so that an admin can give more time. */
export function graceEnd({ customer }: Pick<Books, "customer">, dueAt: Date): Instant {
  return dueAt.getTime() + (customer?.graceDays ?? DEFAULT_GRACE_DAYS) * DAY_MS;
}

export function isAwaitingSent(payment: Payment): payment is Payment & { dueAt: Date } {
  return payment.status === "open" && payment.dueAt !== null;
}

/** Whether the customer got what a sent invoice is for when that invoice was issued. */
export function wasGivenOnIssue({ dueAt, grantOn }: Pick<Payment, "dueAt" | "grantOn">): boolean {
  return dueAt !== null && grantOn !== "payment";
}

/** A card's unpaid invoice stops overage at once, and a sent one when its grace is over. An unpaid offer stops nothing. */
export function isDebtThatStopsOverage(payment: Payment): boolean {
  if (payment.status !== "open" || payment.kind === "upgrade") return false;
  return payment.dueAt === null || (payment.lateness === "past_grace" && wasGivenOnIssue(payment));
}
