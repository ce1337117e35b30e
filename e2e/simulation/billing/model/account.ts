import { isDeepStrictEqual as same } from "node:util";
import type { Deal, Edition, Sheet } from "../price-list";
import type { AdminChange, Choice, Price, Quote } from "../subject";
import { DAY, HOUR, isNegotiated, monthsAfter, monthsLeft, perYear, priceOf, twelfths } from "./prices";

const GRACE = 14 * DAY;

/** A plan as it was shown, with its price. */
interface Offer {
  sheet: Sheet;
  price: Price;
}

interface Change extends Offer {
  /** An upgrade starts when its renewal is paid, and any other change by the clock. */
  waitsForPayment: boolean;
  endsDeal: boolean;
}

export interface Subscription {
  id: string;
  /** What the present terms renew at. */
  price: Price;
  period: { bill: string; end: number; price: Price };
  pending: Change | "cancel" | null;
  /** An admin ended the subscription and left the account its plan. */
  planStays: boolean;
  /** Ended at Stripe, so nothing brings it back. */
  gone: boolean;
  /** What was agreed for the renewal that is now being collected. */
  due: { price: Price; upgrade: Change | null } | null;
}

/** Something that the customer agreed to, and has yet to pay. */
export interface Order extends Offer {
  cents: number;
  at: number;
  /** `perhaps`: the rules allow both the plan and a refund. */
  withdrawn: boolean | "perhaps";
  upgrades?: { period: Subscription["period"]; difference: number; from?: Offer };
}

export type Expected = Omit<Quote, "confirm" | "overageCents"> & { offer?: Offer };

/** What one account is on and pays, by the rules alone. */
export class Account {
  sheet: Sheet;
  deal: Deal = {};
  subscription: Subscription | null = null;
  closed = false;
  private lapsed: { subscription: Subscription; sheet: Sheet } | null = null;
  private move: { sheet: Sheet; at: number } | null = null;
  private readonly orders: Order[] = [];

  constructor(
    public edition: Edition,
    public now: number,
    private readonly count: (outcome: string) => void,
  ) {
    this.sheet = edition.free as Sheet;
  }

  get allowance(): number {
    return this.deal.allowance ?? this.sheet.allowance;
  }

  /** A renewal is unpaid past its grace, and paying it would still bring the plan back. */
  get hasLapsed(): boolean {
    return this.lapsed !== null;
  }

  get canUseCredits(): boolean {
    return !this.closed && (!this.sheet.noApi || this.deal.api === true);
  }

  /** The price of the next renewal that has not begun. Null if there will be none. */
  get nextPrice(): Price | null {
    const { subscription, move } = this;
    if (!subscription || subscription.pending === "cancel") return null;
    if (subscription.pending) return subscription.pending.price;
    const { price, period, due } = subscription;
    return move && (due || move.at <= period.end) ? this.priceOn(move.sheet, this.deal, price) : price;
  }

  passTime(to: number): void {
    for (;;) {
      const { subscription, move } = this;
      const end = subscription ? subscription.period.end + (subscription.due ? GRACE : 0) : Infinity;
      if (Math.min(end, move?.at ?? Infinity) > to) break;
      if (move && move.at <= end) this.applyMove(move.sheet);
      else if (subscription?.due) this.lapse(subscription);
      else if (subscription) this.endPeriod(subscription);
    }
    this.now = to;
  }

  /** What the choice means now. Null where it must not be offered. */
  expect(choice: Choice): Expected | null {
    const { subscription: sub } = this;
    if (this.closed) return null;
    const none = { planCents: 0, price: null, at: null };
    if (choice === "cancel") return sub && { ...none, kind: "cancel", at: sub.due ? null : sub.period.end };
    if (choice === "keep") return sub && !sub.gone ? { ...none, kind: "keep" } : null;
    const own = choice.plan === this.sheet.id;
    const sheet = own && (sub || isNegotiated(this.deal)) ? this.sheet : this.edition[choice.plan];
    if (!sheet || (!own && (isNegotiated(this.deal) || this.sheet.month === null))) return null;
    const price = priceOf(sheet, this.deal, choice.interval);
    if (!price || price.interval !== choice.interval) return null;
    const shown = { ...none, price, offer: { sheet, price } };
    if (!sub || sub.gone) return { ...shown, kind: "subscribe", planCents: price.cents };
    const dearer = !own && perYear(price) > perYear(sub.price);
    const at = sub.period.end;
    if (!dearer) return { ...shown, kind: "next_period", at };
    if (choice.later || price.interval !== sub.period.price.interval) return { ...shown, kind: "upgrade_later", at };
    const difference = this.differenceTo(price, sub);
    const planCents = price.interval === "year" ? twelfths(difference, monthsLeft(at, this.now)) : difference;
    return { ...shown, kind: "upgrade", planCents };
  }

  /** Other choices may be held back, as while a renewal is unpaid or when an upgrade would improve no term. */
  mustOffer(choice: Choice): boolean {
    const expected = this.expect(choice);
    const { subscription: sub } = this;
    if (!expected) return false;
    if (choice === "cancel") return sub?.pending !== "cancel";
    if (choice === "keep") return sub?.pending != null && !sub.planStays && !sub.due;
    if (choice.plan === this.sheet.id || sub?.due || sub?.gone) return false;
    return !sub || this.deal.allowance === undefined;
  }

  /** Gives the order, if the choice has to be paid for first. */
  choose({ kind, offer, planCents }: Expected): Order | null {
    const { subscription: sub } = this;
    this.withdraw((order) => order.upgrades !== undefined);
    const order = offer && { ...offer, cents: planCents, at: this.now, withdrawn: false };
    if (order && kind === "subscribe") return this.open(order);
    if (!sub) return null;
    if (order && kind === "upgrade") {
      const upgrades = { period: sub.period, difference: this.differenceTo(order.price, sub) };
      if (planCents > 0) return this.open({ ...order, upgrades });
      this.upgrade(order, sub);
    } else if (offer) {
      const waitsForPayment = kind === "upgrade_later";
      sub.pending = { ...offer, waitsForPayment, endsDeal: !waitsForPayment && offer.sheet.id !== this.sheet.id };
      sub.planStays = false;
    } else if (kind === "keep") {
      Object.assign(sub, { pending: null, planStays: false });
      if (sub.due?.upgrade) sub.due = { price: sub.price, upgrade: null };
    } else if (sub.due) this.fall();
    else sub.pending = "cancel";
    return null;
  }

  /** A click that failed half-way may have withdrawn an upgrade that was waiting. */
  doubtUpgrades(): void {
    for (const order of this.orders) if (order.upgrades) order.withdrawn ||= "perhaps";
  }

  refusesAdmin({ plan, deal = this.deal }: AdminChange): boolean {
    const sheet = plan ? this.edition[plan] : this.sheet;
    return this.closed || !sheet || (sheet.noApi === true && !deal.api && (deal.month ?? 0) > 0);
  }

  admin(change: AdminChange): void {
    const { subscription: sub } = this;
    const sheet = (change.plan && this.edition[change.plan]) || this.sheet;
    const deal = change.deal ?? this.deal;
    const otherPlan = sheet.id !== this.sheet.id;
    if (!same([sheet, deal], [this.sheet, this.deal])) this.withdraw(() => true);
    else for (const order of this.orders) order.withdrawn ||= "perhaps";
    if (change.plan) this.move = null;
    this.lapsed = null;
    Object.assign(this, { sheet, deal });
    if (!sub) return;
    const drop = change.pending ? change.pending === "drop" : otherPlan && sub.pending !== "cancel";
    if (drop && !sub.gone) Object.assign(sub, { pending: null, planStays: false });
    if (drop && sub.due) sub.due.upgrade = null;
    const interval = change.interval ?? sub.price.interval;
    const listed = priceOf(sheet, deal, interval);
    const free = listed?.cents === 0 && !isNegotiated(deal);
    if (change.end || free || (!listed && sub.pending === "cancel")) {
      Object.assign(sub, { pending: "cancel", planStays: true });
      if (sub.due) this.subscription = null;
    } else if (listed) sub.price = listed;
  }

  publish(edition: Edition): void {
    this.edition = edition;
    for (const order of this.orders) if (!edition[order.sheet.id]) order.withdrawn ||= "perhaps";
  }

  orderMove(cycleEnd: number): void {
    const sheet = this.edition[this.sheet.id];
    if (sheet && !this.closed) this.move = same(sheet, this.sheet) ? null : { sheet, at: cycleEnd };
  }

  close(): void {
    this.withdraw(() => true);
    Object.assign(this, { closed: true, subscription: null, lapsed: null, move: null });
  }

  cancelAtStripe(): void {
    if (this.subscription?.due) this.fall();
    else if (this.subscription) Object.assign(this.subscription, { pending: "cancel", gone: true });
    this.withdraw((order) => order.upgrades !== undefined, "perhaps");
  }

  /** Gives whether the checkout bought its plan. `given` says whether Farebox gave it, for where both are right. */
  firstPaid(order: Order, id: string, period: { bill: string; end: number }, given: boolean): boolean {
    if (this.isWithdrawn(order, given) || (this.subscription && !this.subscription.gone)) return false;
    const { sheet, price } = order;
    const rest = { pending: null, planStays: false, gone: false, due: null };
    this.subscription = { id, price, period: { ...period, price }, ...rest };
    Object.assign(this, { sheet, lapsed: null, move: null });
    return true;
  }

  /** Gives the cents that the payment did not buy anything with. */
  upgradePaid(order: Order, paidAt: number, given: boolean): number {
    const { subscription: sub } = this;
    if (paidAt >= order.at + HOUR) order.withdrawn ||= "perhaps";
    if (!sub || !order.upgrades || sub.period !== order.upgrades.period || sub.due) return order.cents;
    if (this.isWithdrawn(order, given)) return order.cents;
    order.upgrades.from = { sheet: this.sheet, price: sub.price };
    this.upgrade(order, sub);
    if (order.price.interval === "month") return 0;
    return order.cents - twelfths(order.upgrades.difference, monthsLeft(sub.period.end, this.now));
  }

  /** Gives the cents that were billed beyond what was agreed. */
  renewalPaid(id: string, bill: string, billed: Price, { start, end }: { start: number; end: number }): number {
    if (!this.subscription && this.lapsed?.subscription.id === id && end > this.now) {
      Object.assign(this, this.lapsed, { lapsed: null });
      this.count("plan back after a lapse");
    }
    const { subscription: sub } = this;
    if (sub?.id !== id || !sub.due) return end > this.now ? billed.cents : 0;
    const { price: agreed, upgrade } = sub.due;
    const yearForMonth = billed.interval === "year" && agreed.interval === "month";
    const paid = yearForMonth ? { ...agreed, cents: Math.min(agreed.cents, billed.cents) } : { ...billed };
    paid.cents = Math.min(paid.cents, agreed.cents);
    sub.period = { bill, end: yearForMonth ? monthsAfter(start, 1) : end, price: paid };
    sub.due = null;
    if (upgrade && same(paid, agreed)) {
      Object.assign(this, { sheet: upgrade.sheet, move: null });
      sub.price = upgrade.price;
      this.count("upgrade started by its renewal");
    } else if (upgrade) sub.pending ??= upgrade;
    this.passTime(this.now);
    return billed.cents - paid.cents;
  }

  /** All of a payment has been refunded, credited or lost. */
  paymentGone(bill: string, order?: Order): void {
    const { subscription: sub } = this;
    if (sub?.period.bill === bill && !sub.due) {
      this.count("plan ended by a refund");
      this.fall();
    } else if (sub && order?.upgrades?.from && sub.period === order.upgrades.period && !sub.due) {
      if (this.sheet.id !== order.sheet.id) return;
      this.count("upgrade undone by a refund");
      Object.assign(this, { sheet: order.upgrades.from.sheet, move: null });
      sub.price = this.priceOn(this.sheet, this.deal, order.upgrades.from.price);
    }
  }

  private differenceTo(price: Price, { price: present, period }: Subscription): number {
    const inLikeTerms = (other: Price) => (price.interval === "year" ? perYear(other) : perYear(other) / 12);
    return Math.max(0, price.cents - Math.max(inLikeTerms(present), inLikeTerms(period.price)));
  }

  private priceOn(sheet: Sheet, deal: Deal, present: Price): Price {
    return priceOf(sheet, deal, present.interval) ?? present;
  }

  private open(order: Order): Order {
    this.orders.push(order);
    return order;
  }

  private withdraw(which: (order: Order) => boolean, how: true | "perhaps" = true): void {
    for (const order of this.orders) if (which(order) && order.withdrawn !== true) order.withdrawn = how;
  }

  private isWithdrawn(order: Order, given: boolean): boolean {
    if (!this.edition[order.sheet.id]) return true;
    return order.withdrawn === "perhaps" ? !given : order.withdrawn;
  }

  private upgrade({ sheet, price }: Offer, sub: Subscription): void {
    Object.assign(this, { sheet, move: null });
    Object.assign(sub, { price, pending: null, planStays: false });
  }

  private applyMove(sheet: Sheet): void {
    Object.assign(this, { sheet, move: null });
    if (this.subscription) this.subscription.price = this.priceOn(sheet, this.deal, this.subscription.price);
    this.count("moved to new terms");
  }

  private endPeriod(sub: Subscription): void {
    const { pending } = sub;
    sub.pending = null;
    if (pending === "cancel") {
      this.count("ended by cancelling");
      if (sub.planStays) this.subscription = null;
      else this.fall();
      return;
    }
    sub.due = { price: pending?.price ?? sub.price, upgrade: pending?.waitsForPayment ? pending : null };
    if (!pending || pending.waitsForPayment) return;
    this.count(pending.endsDeal ? "downgraded" : "interval changed");
    if (pending.endsDeal) Object.assign(this, { sheet: pending.sheet, deal: {}, move: null });
    sub.price = pending.price;
  }

  private lapse(subscription: Subscription): void {
    const { sheet } = this;
    this.count("lapsed");
    this.fall();
    this.lapsed = { subscription, sheet };
  }

  private fall(): void {
    Object.assign(this, { sheet: this.edition.free, deal: {}, subscription: null, move: null });
  }
}
