import type { Deal, Edition, Interval } from "./price-list";

// Times are milliseconds and money is cents, on Farebox's side and on Stripe's.

export interface Price {
  cents: number;
  interval: Interval;
}

/** `totalCents` has the customer's balance at Stripe applied. */
export type NextBill = Price & { at: number; totalCents: number };

export type Choice = { plan: string; interval: Interval; later: boolean } | "cancel" | "keep";

/** What the customer is shown before the click. */
export interface Quote {
  kind: "subscribe" | "upgrade" | "upgrade_later" | "next_period" | "cancel" | "keep" | "free";
  /** For the plan, and for open overage, both at once. */
  planCents: number;
  overageCents: number;
  /** Those two, with the customer's balance at Stripe applied. */
  chargedCents: number;
  /** Of the renewals that follow. */
  price: Price | null;
  /** When the change applies, if not at once. */
  at: number | null;
  confirm(): Promise<Answer>;
}

/** `url` is a page at Stripe on which the customer goes on. */
export type Answer = { refused: string } | { refused?: undefined; url?: string };

export interface AdminChange {
  plan?: string;
  deal?: Deal;
  pending?: "keep" | "drop";
  end?: boolean;
  interval?: Interval;
}

/** What the portal shows. */
export interface Portal {
  plan: string;
  allowance: number;
  allowanceLeft: number;
  trialEnd: number | null;
  next: NextBill | null;
  /** The account's subscription, once Farebox has heard that it is over at Stripe. */
  ended: string | null;
  /** The account's subscription or its last, and when Farebox began to follow it. */
  subscription: { id: string; since: number } | null;
  /** Why billing is failing for the account. */
  problem: string | null;
  openOverageCents: number;
  cycleEnd: number;
  /** Bought credits, spent or not, less those taken back. */
  bought: number;
  frozen: number;
}

/** A payment in Farebox's books. */
export interface Row {
  id: string;
  kind: "subscription" | "rebill" | "upgrade" | "top_up" | "auto_top_up" | "overage" | "prepaid" | "elsewhere";
  bill: string | null;
  paid: boolean;
  /** Still to be paid or dropped. */
  unsettled: boolean;
  disputed: boolean;
  askedCents: number;
  cents: number;
  cardCents: number;
  /** Refunded, credited or lost in a dispute. */
  goneCents: number;
  credits: number;
  /** Farebox has heard that its invoice awaits the customer. */
  issued: boolean;
  /** Rises with each payment whose credits are given. Null if they were not. */
  givenAs: number | null;
  isPack: boolean;
  /** Farebox has heard that its invoice was issued with days to pay. */
  sent: boolean;
  overdue: boolean;
  /** While it is unpaid: what credit notes and a write-off have taken off. */
  waivedCents: number;
}

/** A month's revenue. */
export type Report = Record<
  | `${"deferred" | "unbilled"}${"Opening" | "Closing"}`
  | "billed"
  | "refunded"
  | "subscriptions"
  | "creditsUsed"
  | "creditsExpired"
  | "overage"
  | "receivableClosing",
  number
>;

/** An invoice at Stripe, with what became of its money. */
export interface Bill {
  id: string;
  status: "draft" | "open" | "paid" | "void" | "uncollectible";
  /** The Checkout page that made it. */
  checkout: string | null;
  subscription: string | null;
  /** For a subscription's own invoice. */
  period: { start: number; end: number; interval: Interval } | null;
  /** The sum of its lines. */
  cents: number;
  /** Null where a card is charged. */
  dueAt: number | null;
  /** What the card or bank account was charged, or what was paid outside Stripe. The rest met the customer's balance. */
  cardCents: number;
  paidAt: number | null;
  /** By anyone, in any way. */
  goneCents: number;
  disputed: boolean;
  processing: boolean;
}

export interface Prepaid {
  credits: number;
  cents: number;
  endsAt: number | null;
}

export type Settlement = "paid" | "void" | "written_off";

export type Card = "pays" | "declines_later" | "needs_authentication" | "bank_debit";
export type Fault = "down" | "error" | "rate_limited" | "lose_response";

/** Stripe, as the customer, the bank and the seller's staff meet it. Each action gives whether Stripe allowed it. */
export interface StripeSide {
  bills(): Bill[];
  /** The next invoice of each subscription that will make one. */
  upcoming(): NextBill[];
  /** The present period of the newest subscription. */
  period(): { end: number; interval: Interval };
  /** Above 0 is owed. */
  balance(): number;
  /** All that cards and banks have paid, less what went back to them. */
  collected(): number;
  /** When Stripe next does something by itself. */
  nextDue(): number;
  pay(url: string, card: Card): boolean;
  payBill(bill: string): boolean;
  saveCard(card: Card): boolean;
  breakCard(card: Card): boolean;
  /** With no bill, it is a checkout's debit, which has no invoice yet. */
  settleDebit(bill: string, cleared: boolean): boolean;
  refund(bill: string, cents: number): boolean;
  creditNote(bill: string, cents: number): boolean;
  dispute(bill: string, cents: number, inquiry: boolean): boolean;
  closeDispute(bill: string, won: boolean): boolean;
  deleteDraft(bill: string): boolean;
  voidBill(bill: string): boolean;
  settleBill(bill: string, as: Settlement): boolean;
  /** Whether each subscription that will renew sends its invoices. */
  sendsInvoices(): boolean[];
  /** Gives its id. */
  cancelSubscription(): string | null;
  /** Sees each of Farebox's calls before Stripe does. `paying` is the invoice that the call would pay. */
  intercept(see: (paying: string | null) => Promise<Fault | undefined>): void;
  /** Those since the last time, oldest first. Calling one delivers it to the webhook. */
  takeEvents(): (() => Promise<void>)[];
}

/** What Farebox runs on. */
export interface Host {
  stripe: StripeSide;
  setTime(now: number): void;
  /** Runs the periodic tasks and the jobs that are due. */
  work(): Promise<void>;
  /** For a month such as "2027-03". */
  revenue(month: string): Promise<Report & { cash: number }>;
  stop(): Promise<void>;
}

/** One account at one Farebox, beside its own Stripe. */
export interface Subject extends Host {
  portal(): Promise<Portal>;
  books(): Promise<Row[]>;
  /** Errors that were logged, and what Farebox's own checks find. */
  problems(): Promise<string[]>;
  /** Null if it is not offered. */
  quote(choice: Choice): Promise<Quote | null>;
  buy(credits: number | "pack"): Promise<Answer & { shownCents?: number }>;
  startTrial(plan: string): Promise<Answer>;
  extendTrial(days: number): Promise<Answer>;
  autoTopUp(block: number | "pack", capCents: number): Promise<Answer>;
  /** Null if the call is refused. */
  use(credits: number): Promise<{ id: string; bought: number; overage: number } | null>;
  reverse(charge: string): Promise<Answer>;
  /** `shown` is the next bill that the admin's dialog showed. */
  admin(change: AdminChange): Promise<Answer & { shown?: Price | null }>;
  refund(payment: string, cents: number): Promise<Answer>;
  byInvoice(terms: { days: number; grace: number; start: Interval | null }): Promise<Answer>;
  byCard(): Promise<Answer>;
  invoiceCredits(payment: string, order: Prepaid & { grantOn: "issue" | "payment" }): Promise<Answer>;
  paidElsewhere(order: Prepaid): Promise<Answer>;
  settleInvoice(payment: string, as: Settlement): Promise<Answer>;
  publish(edition: Edition): Promise<Answer>;
  move(plan: string, keepPrice: boolean): Promise<Answer>;
  close(): Promise<void>;
}

export type Open = (setting: {
  edition: Edition;
  start: number;
  billingMode: "flexible" | "classic";
}) => Promise<Subject>;
