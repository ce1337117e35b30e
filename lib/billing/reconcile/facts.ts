import type { BillingAccount } from "@/lib/kit/generated/client";
import type { Instant } from "@/lib/kit/time";
import { type Interval, loadedPhase, type Phase, type PinnedPlan, type StoredPhase } from "@/lib/ledger/timeline";
import type { Invoicing } from "../books/invoicing";
import type { NewMoney } from "../books/money";
import type { Books, Failure, MoneyKind } from "../books/types";

/** All that `reconcile` decides from. */
export interface Facts extends Books {
  atStripe: AtStripe;
  /** The plans that the payments' and checkouts' purchases name, by `planKey`. */
  plans: ReadonlyMap<string, PinnedPlan>;
}

export function planKey({ plan, version }: { plan: string; version: number }): string {
  return `${version} ${plan}`;
}

/** Null where no catalog version has the phase's plan. */
export function phaseOf({ plans }: Facts, stored: StoredPhase): Phase | null {
  const plan = plans.get(planKey(stored));
  return plan ? loadedPhase(stored, plan) : null;
}

/** One of the customer's subscriptions as Stripe has listed it. */
export function listedSubscription({ atStripe }: Facts, id?: string | null): SubscriptionAtStripe | undefined {
  return atStripe.listed?.subscriptions.find((each) => each.id === id);
}

/** What has been learnt from Stripe under the present lease. Whatever is missing here has not been read. */
export interface AtStripe {
  customer?: CustomerAtStripe;
  /** The customer's subscriptions, and the ids of the invoices that are new since the last reading. Oldest first. */
  listed?: { subscriptions: SubscriptionAtStripe[]; invoiceIds: string[] };
  /** Null is a draft that was deleted. */
  invoices: Map<string, InvoiceAtStripe | null>;
  /** The last try at paying each invoice, by the invoice's id. */
  attempts: Map<string, Attempt>;
  checkouts: Map<string, CheckoutAtStripe>;
  /** Refunds, credit notes and disputes by payment id. `kinds` are those that a restricted key could read. */
  returns: Map<string, { kinds: MoneyKind[]; found: ReturnAtStripe[] }>;
  /** The invoices for which the card has been tried, or that have been sent, under this lease. */
  tried: Set<string>;
  /** Stripe's reason, by subject, where it has refused an action. */
  refusals: Map<string, string>;
  /** The subjects that have failed, and are left alone until the next check so that the others can go on. */
  setAside: Map<string, unknown>;
}

export function nothingRead(): AtStripe {
  return {
    invoices: new Map(),
    attempts: new Map(),
    checkouts: new Map(),
    returns: new Map(),
    tried: new Set(),
    refusals: new Map(),
    setAside: new Map(),
  };
}

export type Card = Pick<BillingAccount, "cardId" | "cardBrand" | "cardLast4" | "cardExpiry">;

export interface CustomerAtStripe {
  deleted: boolean;
  /** The card that pays for everything: the customer's default, else the subscription's own, else the last one. */
  card: Card;
  /** Above 0 is owed, and below 0 is a credit. Stripe applies either to the next invoice. */
  balanceCents: bigint;
}

export interface SubscriptionAtStripe {
  id: string;
  status: string;
  createdAt: Instant;
  anchor: Instant;
  /** The account that its metadata names, which may be another installation's. */
  accountId: string | null;
  /** The quote under which its checkout was opened. */
  quoteId: string | null;
  itemId: string;
  price: PriceAtStripe;
  periodStart: Instant;
  periodEnd: Instant;
  cancelAt: Instant | null;
  /** Whether `cancel_at_period_end` is set. Stripe undoes that by another parameter than a `cancel_at` date. */
  cancelsWithPeriod: boolean;
  /** The subscription's own card, which Stripe prefers to the customer's. A legacy source is "". */
  cardId: string | null;
  /** Null where Stripe charges a card. */
  sent: SentTerms | null;
  /** Why Farebox cannot adopt the subscription, as the end of a sentence that begins with its id. */
  unsupported: string | null;
}

/** The terms on which Stripe sends a subscription's invoices. */
export type SentTerms = Pick<Invoicing, "daysUntilDue" | "purchaseOrder">;

export interface PriceAtStripe {
  id: string;
  cents: bigint;
  interval: Interval;
  /** The plan whose `stripe_prices` in the catalog lists this price. */
  listedPlan: string | null;
  /** The plan that Farebox made this price for. */
  madeForPlan: string | null;
}

export interface InvoiceAtStripe {
  id: string;
  status: "draft" | "open" | "paid" | "void" | "uncollectible";
  createdAt: Instant;
  number: string | null;
  url: string | null;
  subscriptionId: string | null;
  /** Whether this is the invoice that began its subscription. */
  first: boolean;
  metadata: Readonly<Record<string, string>>;
  description: string | null;
  hasLines: boolean;
  /** The lines that pay for a period of a subscription's item, as opposed to prorations and extra items. */
  periods: PeriodLine[];
  /** Before discounts and tax. */
  subtotalCents: bigint;
  /** What the invoice asks of the card, with the customer's balance applied. */
  dueCents: bigint;
  /** The part of the customer's balance that the invoice took when it was finalised. */
  balanceCents: bigint;
  attempted: boolean;
  /** When the invoice was finalised. */
  issuedAt: Instant;
  /** Null where Stripe charges a card. */
  dueAt: Instant | null;
  purchaseOrder: string | null;
  /** What credit notes took off while the invoice was unpaid. */
  creditedCents: bigint;
  receipt: Receipt;
}

export interface PeriodLine {
  itemId: string | null;
  priceId: string | null;
  cents: bigint;
  start: Instant;
  end: Instant;
  description: string | null;
}

/** The money of an invoice or a checkout, which has been received only if that invoice or checkout is paid. */
export interface Receipt {
  intentId: string | null;
  money: Omit<NewMoney, "kind">;
}

/** How the last try at an invoice went. `underWay` is a bank debit, which takes days. */
export type Attempt = { underWay: true } | { underWay: false; failure: Failure | null };

export interface CheckoutAtStripe {
  /** `waiting` is completed, with its payment still on the way. `failed` is such a payment that did not arrive. */
  status: "open" | "waiting" | "paid" | "failed" | "expired";
  failure: Failure | null;
  receipt: Receipt;
  /** The card that the checkout saved, until that card has been made the customer's default. */
  cardId: string | null;
}

/** A refund, credit note, dispute or chargeback. One that has failed or ended has amounts of 0. */
export interface ReturnAtStripe extends Omit<NewMoney, "taxCents"> {
  /** The key of the GiveBack order that this refund carries out, if Farebox made the refund. */
  key: string | null;
  /** The amount of a refund that failed, and otherwise 0. */
  failedCents: bigint;
}
