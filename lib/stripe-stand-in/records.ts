import type Stripe from "stripe";

/** What the stand-in remembers. It is plain JSON, so that the demo can keep it between runs. Times are Unix seconds. */
export class Records {
  customers: Record<string, CustomerRecord> = {};
  cards: Record<string, CardRecord> = {};
  products: Record<string, ProductRecord> = {};
  prices: Record<string, PriceRecord> = {};
  sessions: Record<string, SessionRecord> = {};
  subscriptions: Record<string, SubscriptionRecord> = {};
  invoices: Record<string, InvoiceRecord> = {};
  /** How many invoices have been given a number. */
  numbered = 0;
  pendingItems: Record<string, { id: string; customer: string; line: LineRecord }> = {};
  balanceChanges: Record<string, BalanceChangeRecord> = {};
  creditNotes: Record<string, CreditNoteRecord> = {};
  intents: Record<string, IntentRecord> = {};
  refunds: Record<string, RefundRecord> = {};
  disputes: Record<string, DisputeRecord> = {};
  portals: Record<string, { id: string; customer: string; returnUrl: string }> = {};
  clocks: Record<string, ClockRecord> = {};
  events: Record<string, EventRecord> = {};
  replays: Record<string, { request: string; created: number; status: number; body: unknown }> = {};
}

export type Metadata = Record<string, string>;

/** Named after Stripe's test cards. `declines_later` and `needs_authentication` work only with the customer present. */
export const CARDS = {
  pays: { last4: "4242", label: "Card that pays" },
  declines: { last4: "0002", label: "Card that is declined" },
  declines_later: { last4: "0341", label: "Card that works now and is declined later" },
  needs_authentication: { last4: "3184", label: "Card that needs authentication" },
  bank_debit: { last4: "6789", label: "Bank account, which takes days to pay" },
} as const;
export type CardKind = keyof typeof CARDS;

export type AddressRecord = Partial<Record<keyof Stripe.Address, string>>;

export type TaxIdRecord = Pick<Stripe.TaxId, "id" | "type" | "value">;

export interface CustomerRecord {
  id: string;
  name: string | null;
  email: string | null;
  address?: AddressRecord;
  taxIds?: TaxIdRecord[];
  metadata: Metadata;
  card: string | null;
  /** Added to the next invoice: a debt when above 0, and credit when below. */
  balance: number;
  /** A coupon on the customer, which invoices inherit unless they say otherwise. */
  percentOff?: number;
  deleted?: boolean;
  /** The test clock whose time the customer's invoices and subscriptions follow. */
  clock?: string;
}

export interface ClockRecord {
  id: string;
  name: string | null;
  time: number;
  /** The time that an advance under way will reach. */
  target: number | null;
}

export interface BalanceChangeRecord {
  id: string;
  customer: string;
  type: "adjustment" | "applied_to_invoice" | "invoice_too_small" | "unapplied_from_invoice" | "credit_note";
  amount: number;
  currency: string;
  endingBalance: number;
  created: number;
  description?: string;
  invoice?: string;
  creditNote?: string;
  metadata?: Metadata;
}

export interface ProductRecord {
  id: string;
  name: string;
  metadata?: Metadata;
  archived?: boolean;
}

export interface CardRecord {
  id: string;
  /** Null once the card is detached from its customer. */
  customer: string | null;
  kind: CardKind;
}

export interface PriceRecord {
  id: string;
  product: string;
  currency: string;
  amount: number;
  interval: "month" | "year";
  lookupKey: string | null;
  archived?: boolean;
  metadata: Metadata;
}

export interface SessionRecord {
  id: string;
  mode: "payment" | "subscription" | "setup";
  status: "open" | "complete" | "expired";
  customer: string;
  currency: string;
  description: string;
  amount: number;
  price: string | null;
  taxed: boolean;
  metadata: Metadata;
  /** For the subscription or invoice that the session makes. */
  passedMetadata: Metadata;
  intentMetadata?: Metadata;
  /** The session takes every payment method that is turned on, and not only cards. */
  anyMethod?: boolean;
  /** The payment intent of a bank debit, which exists before the invoice does. */
  debit?: string;
  billingMode?: BillingMode;
  successUrl: string;
  cancelUrl: string;
  expiresAt: number;
  card: string | null;
  invoice: string | null;
  subscription: string | null;
}

export type CustomField = Pick<Stripe.Invoice.CustomField, "name" | "value">;

export type BillingMode = "flexible" | "classic";

export interface SubscriptionRecord {
  id: string;
  customer: string;
  price: string;
  status: "active" | "trialing" | "past_due" | "unpaid" | "canceled";
  billingMode: BillingMode;
  created: number;
  anchor: number;
  periodStart: number;
  periodEnd: number;
  cancelAtPeriodEnd: boolean;
  /** A fixed time to end, which stays where it is when the period moves. */
  cancelAt?: number;
  endedAt?: number;
  trial?: { start: number; end: number };
  /** Only shown in answers. Simulated renewals take no notice of it. */
  schedule?: string;
  /** Set where the invoices are sent, and no card is charged. */
  daysUntilDue?: number;
  customFields?: CustomField[];
  card: string | null;
  /** A card from before payment methods, which pays if `card` is null. */
  source?: string;
  taxed: boolean;
  metadata: Metadata;
}

export interface LineRecord {
  amount: number;
  description: string;
  /** Null on an extra item, which is no part of a subscription. */
  price: string | null;
  start: number;
  end: number;
  metadata?: Metadata;
}

export interface InvoiceRecord {
  id: string;
  customer: string;
  currency: string;
  status: "draft" | "open" | "paid" | "void" | "uncollectible";
  reason: "manual" | "subscription_create" | "subscription_cycle" | "subscription_update";
  subscription: string | null;
  created: number;
  lines: LineRecord[];
  taxed: boolean;
  percentOff?: number;
  tax: number;
  due: number;
  /** The customer's balance before and after the invoice was finalised. */
  balance?: { starting: number; ending: number };
  number: string | null;
  attempts: number;
  /** When Stripe would next finalise or retry it by itself. */
  advanceAt: number | null;
  finalizedAt?: number;
  /** Only an invoice that is sent has a due date. */
  dueAt?: number;
  customFields?: CustomField[];
  timesSent?: number;
  /** When Stripe next acts on a sent invoice that is unpaid: at its due date, and then at the account's deadline. */
  lateAt?: number;
  paidOutOfBand?: boolean;
  /** The customer as they were when the invoice was finalised. */
  billedTo?: Pick<CustomerRecord, "name" | "address" | "taxIds">;
  paidAt: number | null;
  voidedAt?: number;
  writtenOffAt?: number;
  intent: string | null;
  metadata: Metadata;
}

export interface IntentRecord {
  id: string;
  customer: string;
  /** Null for a checkout's bank debit that has not succeeded. */
  invoice: string | null;
  amount: number;
  currency: string;
  created: number;
  status: "requires_payment_method" | "requires_action" | "processing" | "succeeded" | "canceled";
  /** When a bank debit that is processing will succeed. */
  clearsAt?: number;
  metadata?: Metadata;
  card: string | null;
  error: "card_declined" | "authentication_required" | "insufficient_funds" | null;
}

export interface RefundRecord {
  id: string;
  customer: string;
  intent: string;
  amount: number;
  created: number;
  status: "succeeded" | "failed";
  metadata: Metadata;
}

export interface DisputeRecord {
  id: string;
  intent: string;
  amount: number;
  created: number;
  status: "warning_needs_response" | "warning_closed" | "needs_response" | "won" | "lost";
}

export interface CreditNoteRecord {
  id: string;
  invoice: string;
  created: number;
  voidedAt: number | null;
  /** The part of the credit note that was taken off what was still due. */
  beforePayment: number;
  /** The part that was given back: by `refund`, by `balanceChange`, or outside Stripe if both are null. */
  afterPayment: number;
  refund: string | null;
  balanceChange: string | null;
}

export interface EventRecord {
  id: string;
  object: "event";
  api_version: string;
  type: string;
  created: number;
  livemode: boolean;
  data: { object: unknown };
}
