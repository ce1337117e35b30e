import type { Figure } from "./arithmetic/figures";

/** Each figure's name on the Revenue page and in its export, and what it means. The API's reference says the same. */
export const FIGURE_WORDS: Readonly<Record<Figure, { label: string; meaning: string }>> = {
  deferredOpening: {
    label: "Deferred at start",
    meaning: "What had been billed and not yet earned when the month began.",
  },
  unbilledOpening: {
    label: "Unbilled at start",
    meaning: "Overage that had been earned and not yet invoiced when the month began.",
  },
  billed: {
    label: "Billed",
    meaning: "Payments taken and invoices issued, after discounts. An invoice counts once, when it is issued.",
  },
  refunded: {
    label: "Refunded",
    meaning: "Refunds, credit notes, lost disputes and written-off invoices.",
  },
  earned: {
    label: "Earned",
    meaning: "The month's revenue: subscriptions, credits used, credits expired and overage together.",
  },
  subscriptions: {
    label: "Subscriptions",
    meaning: "The month's share of each paid period. An upgrade is spread over the rest of its period.",
  },
  creditsUsed: {
    label: "Credits used",
    meaning: "Bought credits that were drawn, each at the price that was paid for it.",
  },
  creditsExpired: {
    label: "Credits expired",
    meaning: "Bought credits that expired, were taken back with no refund, or were left in a closed account.",
  },
  overage: {
    label: "Overage",
    meaning: "Overage that was drawn, at its rate, whether or not it has been invoiced.",
  },
  deferredClosing: {
    label: "Deferred at end",
    meaning: "What has been billed and not yet earned, which is still owed to customers in time or credits.",
  },
  unbilledClosing: {
    label: "Unbilled at end",
    meaning: "Overage that has been earned and not yet invoiced.",
  },
  cash: {
    label: "Cash",
    meaning: "Money in less money out, with its tax and before Stripe's fees.",
  },
  tax: {
    label: "Tax",
    meaning: "The tax in payments, less the tax in refunds and credit notes.",
  },
  receivableClosing: {
    label: "Receivable at end",
    meaning: "Invoices that are still open.",
  },
  recurringOpening: {
    label: "Recurring at start",
    meaning: "The monthly price of all subscriptions when the month began.",
  },
  recurringNew: {
    label: "New",
    meaning: "Recurring revenue from accounts that had none when the month began.",
  },
  recurringExpansion: {
    label: "Expansion",
    meaning: "The rise in recurring revenue from accounts that pay more than they did.",
  },
  recurringContraction: {
    label: "Contraction",
    meaning: "The fall in recurring revenue from accounts that pay less than they did.",
  },
  recurringChurn: {
    label: "Churn",
    meaning: "The recurring revenue of accounts whose subscription has ended.",
  },
  recurringClosing: {
    label: "Recurring at end",
    meaning: "The monthly price of all subscriptions, before discounts. A yearly price counts a twelfth.",
  },
};
