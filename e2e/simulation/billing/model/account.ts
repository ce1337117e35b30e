import { isDeepStrictEqual as same } from "node:util";
import { type Deal, type Edition, type Interval, PACK_CREDITS, type Sheet, TRIAL_DAYS } from "../price-list";
import type { AdminChange, Choice, Price, Quote, StripeSide } from "../subject";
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
  /** The free plan that a cancellation leads to, if the customer chose one other than the sign-up plan. */
  landing?: Sheet;
  /** The due dates of its sent invoices that are unpaid. Their periods are served meanwhile. */
  unpaid: Map<string, number>;
  /** The sent invoice for its last period was voided or wholly credited while the plan had lapsed. */
  periodVoid?: boolean;
  /** Ended at Stripe, so nothing brings it back. */
  gone: boolean;
  /** The renewal that is now being collected: the price agreed for it, and the upgrade that it may pay for instead. */
  due: { price: Price; upgrade: Change | null } | null;
}

/** Something that the customer agreed to, and has yet to pay. */
export interface Order extends Offer {
  cents: number;
  at: number;
  /** `perhaps`: the rules allow both the plan and a refund. */
  withdrawn: boolean | "perhaps";
  /** The account has since changed between unpaid plans, or would have to before the order's terms matched again. */
  outlived?: boolean;
  /** The renewal for an upgrade could not be paid, and this pays for its period at the old price. */
  replaces?: { subscription: string; start: number; end: number };
  upgrades?: { period: Subscription["period"]; from?: Offer & { paid: Price }; gone?: true };
}

export type Expected = Pick<Quote, "kind" | "planCents" | "price" | "at"> & { offer?: Offer; free?: Sheet };

/** What one account is on and pays, by the rules alone. */
export class Account {
  sheet: Sheet;
  deal: Deal = {};
  subscription: Subscription | null = null;
  closed = false;
  byInvoice = false;
  /** How long after its due date a sent invoice ends the plan or stops overage. */
  grace = GRACE;
  /** An admin's order to start a subscription by invoice. `perhaps`: there was a time with nothing to bill. */
  startOrder: { interval: Interval; perhaps: boolean } | null = null;
  /** By invoice: the end of the time that a renewal bought. */
  readonly renewedUntil = new Map<string, number>();
  /** `deal` is the one from before the trial, which comes back at its end. */
  trial: { end: number; deal: Deal } | null = null;
  private hadTrial = false;
  private changedUnpaid = false;
  /** The account was moved to terms with no price, which it is free to leave. */
  private retired = false;
  private lapsed: { subscription: Subscription; sheet: Sheet; deal: Deal } | null = null;
  private move: { sheet: Sheet; at: number; keepPrice: boolean } | null = null;
  private readonly orders: Order[] = [];

  constructor(
    public edition: Edition,
    public now: number,
    private readonly count: (outcome: string) => void,
    private readonly periodAtStripe: StripeSide["period"],
  ) {
    this.sheet = edition.free as Sheet;
  }

  get allowance(): number {
    return this.deal.allowance ?? (this.trial ? this.sheet.trial : undefined) ?? this.sheet.allowance;
  }

  /** Cents a credit. A pack is sold as the live price list has it, and a block as the account's own terms do. */
  creditRate(pack: boolean): number | undefined {
    const cents = this.edition[this.sheet.id]?.pack;
    return pack ? cents && cents / PACK_CREDITS : this.sheet.topUp;
  }

  mayTry(plan: string): boolean {
    const paysNothing = !this.subscription && this.sheet.month === 0 && !isNegotiated(this.deal);
    return (
      paysNothing &&
      !this.closed &&
      !this.hadTrial &&
      this.edition[plan]?.trial !== undefined &&
      !this.edition[plan].hidden
    );
  }

  startTrial(plan: string): void {
    this.changeUnpaid(this.edition[plan] as Sheet, this.deal);
    Object.assign(this, { trial: { end: this.now + TRIAL_DAYS * DAY, deal: this.deal }, hadTrial: true });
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
    const { price, period, due, pending } = subscription;
    const ends = this.dealEndsBy(this.nextRenewalAt(subscription));
    if (pending)
      return ends && pending.sheet.id === this.sheet.id
        ? this.withoutDeal(pending.sheet, pending.price)
        : pending.price;
    const moves = move && (due || move.at <= period.end);
    const moved = moves && !move.keepPrice ? this.priceOn(move.sheet, this.deal, price) : price;
    if (!ends) return moved;
    if (!moves || !this.dealEndsBy(move.at)) return this.withoutDeal(moves ? move.sheet : this.sheet, moved);
    const plain = this.withoutDeal(this.sheet, price);
    const listed = priceOf(move.sheet, {}, price.interval);
    return !plain || move.keepPrice || !listed || same(listed, priceOf(this.sheet, {}, price.interval))
      ? plain
      : listed;
  }

  passTime(to: number): void {
    if (this.trial && this.trial.end <= to) {
      if (this.dealEndsBy(this.trial.end)) this.endDeal();
      this.count("trial ran out");
      this.changeUnpaid(this.edition.free as Sheet, this.trial.deal);
    }
    for (;;) {
      const { subscription, move } = this;
      const end = subscription ? subscription.period.end + (subscription.due ? GRACE : 0) : Infinity;
      const graceEnd = this.graceEnd(subscription);
      const next = Math.min(end, graceEnd, move?.at ?? Infinity);
      if (this.dealEndsBy(Math.min(next, to))) this.endDeal();
      else if (next > to) break;
      else if (move?.at === next) this.applyMove(move.sheet, move.keepPrice);
      else if (subscription && graceEnd < end) this.lapse(subscription, "lapsed for a sent invoice");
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
    if (choice === "keep")
      return sub && !sub.gone ? { ...none, kind: "keep", planCents: sub.due?.upgrade ? sub.price.cents : 0 } : null;
    const own = choice.plan === this.sheet.id;
    const sheet = this.edition[choice.plan];
    if (sheet?.month === 0 && !own) return this.expectFree(sheet);
    if (!sheet || (!own && (isNegotiated(this.deal) || (this.sheet.month === null && !this.retired)))) return null;
    if ((sheet.hidden && !own) || this.byInvoice) return null;
    const price = priceOf(sheet, this.deal, choice.interval);
    if (!price || price.interval !== choice.interval) return null;
    const shown = { ...none, price, offer: { sheet, price } };
    if (!sub || sub.gone) return { ...shown, kind: "subscribe", planCents: price.cents };
    // A yearly price has a discount in it, so across intervals the plans' monthly prices are compared.
    const across = price.interval !== sub.price.interval && this.sheet.month !== null;
    const dearer =
      !own && (across ? Number(sheet.month) > Number(this.sheet.month) : perYear(price) > perYear(sub.price));
    const at = this.nextRenewalAt(sub);
    const plain = own && this.dealEndsBy(at) && this.withoutDeal(sheet, price);
    if (!dearer) return { ...shown, price: plain || price, kind: "next_period", at };
    if (choice.later || price.interval !== sub.price.interval) return { ...shown, kind: "upgrade_later", at };
    return { ...shown, kind: "upgrade", planCents: this.upgradeCents(price, sub) };
  }

  /** A subscriber keeps what is paid for and then lands on the free plan. An account that pays nothing moves at once. */
  private expectFree(free: Sheet): Expected | null {
    const { subscription: sub } = this;
    const shown = { planCents: 0, price: null, free };
    if (sub) return sub.due || sub.gone ? null : { ...shown, kind: "cancel", at: sub.period.end };
    const paysNothing = this.trial !== null || this.sheet.month === 0;
    return paysNothing && Object.keys(this.deal).length === 0 ? { ...shown, kind: "free", at: null } : null;
  }

  /** Other choices may be held back, as while a renewal is unpaid or when an upgrade would improve no term. */
  mustOffer(choice: Choice): boolean {
    const expected = this.expect(choice);
    const { subscription: sub } = this;
    if (!expected) return false;
    if (choice === "cancel") return sub?.pending !== "cancel";
    if (choice === "keep") return sub?.pending != null && !sub.due;
    if (choice.plan === this.sheet.id || sub?.due || sub?.gone) return false;
    return !sub || this.deal.allowance === undefined;
  }

  /** Gives the order, if the choice has to be paid for first. */
  choose({ kind, offer, free, planCents }: Expected): Order | null {
    const { subscription: sub } = this;
    this.withdrawUpgrades();
    const order = offer && { ...offer, cents: planCents, at: this.now, withdrawn: false, outlived: sub !== null };
    if (free && kind === "free") this.changeUnpaid(free, {});
    if (sub && kind === "cancel") sub.landing = free;
    if (order && kind === "subscribe") return this.open(order);
    if (!sub) return null;
    if (order && kind === "upgrade") {
      if (planCents > 0) return this.open({ ...order, upgrades: { period: sub.period } });
      this.upgrade(order, sub);
    } else if (offer) {
      const waitsForPayment = kind === "upgrade_later";
      sub.pending = { ...offer, waitsForPayment, endsDeal: !waitsForPayment && offer.sheet.id !== this.sheet.id };
    } else if (kind === "keep") {
      sub.pending = null;
      if (!sub.due?.upgrade) return null;
      const { price, period } = sub;
      sub.due = { price, upgrade: null };
      const failed = this.periodAtStripe();
      const months = price.interval === "year" ? 12 : 1;
      const end = failed.interval === price.interval ? failed.end : monthsAfter(period.end, months);
      const replaces = { subscription: sub.id, start: period.end, end };
      return { sheet: this.sheet, price, cents: price.cents, at: this.now, withdrawn: false, replaces };
    } else if (sub.due) this.fall();
    else sub.pending = "cancel";
    return null;
  }

  /** Any other choice replaces an upgrade that is waiting for its payment. */
  withdrawUpgrades(): void {
    this.withdraw((order) => order.upgrades !== undefined);
  }

  /** Farebox may hear of the subscription's end before or after an upgrade's payment, when both news come together. */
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
    const before = this.sheet.id;
    const otherPlan = sheet.id !== before;
    const sameTerms = same([sheet, deal], [this.sheet, this.deal]);
    // A form that is saved as it was changes nothing, so the account may still leave its retired plan.
    if (sameTerms && !change.plan && !(sub && (change.end || change.interval || change.pending === "drop"))) return;
    // The same plan's newer terms undo an order only if they change the price that it was worked out from.
    const repriced = sub && !same(this.priceOn(sheet, deal, sub.price), sub.price);
    if (otherPlan || !same(deal, this.deal) || (!sameTerms && repriced)) this.withdraw(() => true);
    else for (const order of this.orders) order.withdrawn ||= "perhaps";
    if (change.plan) Object.assign(this, { move: null, trial: null });
    const renewal = sub && this.priceOn(sheet, deal, sub.price, change.interval);
    Object.assign(this, { sheet, deal, lapsed: null, retired: false });
    if (!sub || !renewal) return;
    const drop = change.pending ? change.pending === "drop" : otherPlan && sub.pending !== "cancel";
    if (drop && !sub.gone) sub.pending = null;
    if (drop && sub.due) sub.due.upgrade = null;
    const interval = change.interval ?? sub.price.interval;
    const listed = priceOf(sheet, deal, interval);
    const free = listed?.cents === 0 && !isNegotiated(deal);
    if (
      change.end ||
      free ||
      (!listed && otherPlan && sub.pending === "cancel" && !change.pending) ||
      (drop && sub.gone)
    ) {
      this.subscription = null;
    } else sub.price = renewal;
    // Terms that are set at the very moment a period begins are that period's.
    if (sub.due && sub.period.end === this.now) sub.due.price = renewal;
    const { pending } = sub;
    if (!pending || pending === "cancel" || (pending.sheet.id !== sheet.id && pending.sheet.id !== before)) return;
    // What is left of the customer's change is its interval, at the price of the new terms.
    const terms = pending.sheet.id === sheet.id ? pending.sheet : sheet;
    const price = priceOf(terms, deal, pending.price.interval);
    const changes = price?.interval === pending.price.interval && price.interval !== sub.price.interval;
    sub.pending = changes ? { sheet: terms, price, waitsForPayment: false, endsDeal: false } : null;
  }

  publish(edition: Edition): void {
    this.edition = edition;
    for (const order of this.orders) if (!edition[order.sheet.id]) order.withdrawn ||= "perhaps";
  }

  orderMove(cycleEnd: number, keepPrice: boolean): void {
    const sheet = this.edition[this.sheet.id];
    if (!sheet || this.closed || this.trial || same(sheet, this.move?.sheet ?? this.sheet)) return;
    // The customer's own upgrade, whose renewal is being collected, comes first and takes the move's place.
    if (this.subscription?.due?.upgrade) return;
    this.move = same(sheet, this.sheet) ? null : { sheet, at: cycleEnd, keepPrice };
  }

  close(): void {
    this.withdraw(() => true);
    Object.assign(this, { closed: true, trial: null, subscription: null, lapsed: null, move: null });
  }

  /** What is paid for stays, and a debit that is still under way can bring the plan back for its period. */
  endedAtStripe(): void {
    const { subscription: sub } = this;
    if (!sub) return;
    Object.assign(sub, { pending: "cancel", gone: true, landing: undefined });
    if (sub.due) sub.due.upgrade = null;
    if (sub.due) this.lapse(sub);
    this.withdrawUpgrades();
  }

  /** Gives whether the checkout bought its plan. `given` says whether Farebox gave it, for where both are right. */
  firstPaid(order: Order, id: string, period: { bill: string; start: number; end: number }, given: boolean): boolean {
    if (this.isWithdrawn(order, given) || (this.subscription && !this.subscription.gone)) return false;
    const { sheet, price } = order;
    const rest = { pending: null, gone: false, due: null, unpaid: new Map() };
    this.subscription = { id, price, period: { ...period, price }, ...rest };
    if (this.trial) this.count("trial converted");
    Object.assign(this, { sheet, lapsed: null, move: null, trial: null });
    this.passTime(this.now);
    return true;
  }

  /** Gives the cents that the payment did not buy anything with. */
  upgradePaid(order: Order, paidAt: number, given: boolean): number {
    const { subscription: sub } = this;
    if (paidAt >= order.at + HOUR) order.withdrawn ||= "perhaps";
    if (!sub || !order.upgrades || sub.period !== order.upgrades.period || sub.due) return order.cents;
    if (this.isWithdrawn(order, given)) return order.cents;
    order.upgrades.from = { sheet: this.sheet, price: sub.price, paid: sub.period.price };
    const unused = order.cents - this.upgradeCents(order.price, sub);
    const { interval } = sub.period.price;
    sub.period.price = { interval, cents: perYear(order.price) / (interval === "year" ? 1 : 12) };
    this.upgrade(order, sub);
    return unused;
  }

  /** Gives the cents that were billed beyond what was agreed. */
  renewalPaid(
    id: string,
    bill: string,
    billed: Price,
    { start, end }: { start: number; end: number },
    ended: boolean,
  ): number {
    if (!this.subscription && this.lapsed?.subscription.id === id && end > this.now) {
      Object.assign(this, this.lapsed, { lapsed: null });
      this.count("plan back after a lapse");
    }
    const { subscription: sub } = this;
    if (sub?.id !== id || !sub.due) return end > this.now ? billed.cents : 0;
    const { upgrade } = sub.due;
    const upgrades = upgrade?.price.interval === billed.interval && upgrade.price.cents <= billed.cents;
    const agreed = upgrades ? upgrade.price : sub.due.price;
    const yearForMonth = billed.interval === "year" && agreed.interval === "month";
    const interval = yearForMonth ? "month" : billed.interval;
    const paid = { interval, cents: Math.min(billed.cents, twelfths(perYear(agreed), interval === "year" ? 12 : 1)) };
    sub.period = { bill, end: yearForMonth ? monthsAfter(start, 1) : end, price: paid };
    this.renewedUntil.set(bill, sub.period.end);
    sub.due = null;
    if (upgrades) {
      // A negotiated price belongs to the plan that it was agreed for.
      const { month: _, year: __, ...deal } = this.deal;
      Object.assign(this, { sheet: upgrade.sheet, deal, move: null });
      sub.price = upgrade.price;
      this.count("upgrade started by its renewal");
    } else if (upgrade) sub.pending ??= upgrade;
    if (ended) this.endedAtStripe();
    this.passTime(this.now);
    return billed.cents - paid.cents;
  }

  /** What a subscription by invoice would bill if it began now. One that Stripe has ended goes on at its price. */
  priceToStart(interval: Interval): Price | null {
    const { subscription: sub } = this;
    if (this.closed || (sub && !sub.gone)) return null;
    const price = sub?.price ?? priceOf(this.sheet, this.deal, interval);
    return price && price.cents > 0 ? price : null;
  }

  startedByInvoice(id: string, since: number): void {
    const price = this.startOrder && this.priceToStart(this.startOrder.interval);
    if (!price) throw new Error("A subscription by invoice began that no admin had ordered");
    const before = this.subscription;
    this.count(before ? "resumed by invoice" : "started by invoice");
    const period = { ...(before?.period ?? { end: since, price }), bill: "" };
    const due = before ? null : { price, upgrade: null };
    this.subscription = { id, price, period, due, pending: null, gone: false, unpaid: new Map() };
    for (const order of this.orders) order.withdrawn ||= "perhaps";
    Object.assign(this, { startOrder: null, lapsed: null, move: null, trial: null });
    this.passTime(this.now);
  }

  /** Farebox has heard what has become of a sent invoice for the plan. */
  sentInvoice(id: string, bill: string, dueAt: number, state: "open" | "paid" | "void", ended: string | null): void {
    const sub = [this.subscription, this.lapsed?.subscription].find((each) => each?.id === id);
    if (!sub) return;
    if (state === "void") this.paymentGone(bill);
    if (state === "open") sub.unpaid.set(bill, dueAt);
    else if (!sub.unpaid.delete(bill)) return;
    if (state === "open") this.passTime(this.now);
    else this.reviewGrace(ended);
  }

  /** A plan that lapsed for a sent invoice comes back once no invoice is past its grace. */
  reviewGrace(ended: string | null): void {
    const sub = this.lapsed?.subscription;
    if (sub && !this.subscription && !sub.periodVoid && !sub.due && this.graceEnd(sub) > this.now) {
      Object.assign(this, this.lapsed, { lapsed: null });
      if (ended === sub.id) this.endedAtStripe();
      this.count("plan back for a sent invoice");
    }
    this.passTime(this.now);
  }

  private graceEnd(subscription: Subscription | null): number {
    return Math.min(...(subscription?.unpaid.values() ?? [])) + this.grace;
  }

  /** All of a payment has been refunded, credited or lost, or its sent invoice was voided. */
  paymentGone(bill: string, order?: Order): void {
    const { subscription: sub, lapsed } = this;
    if (lapsed?.subscription.period.bill === bill) lapsed.subscription.periodVoid = true;
    if (sub?.period.bill === bill) {
      this.count("plan ended by a refund");
      this.fall();
    } else if (sub && order?.upgrades?.from && sub.period === order.upgrades.period) {
      order.upgrades.gone = true;
      if (this.sheet.id !== order.sheet.id) return;
      this.count("upgrade undone by a refund");
      let { from } = order.upgrades;
      // An upgrade may stand on earlier ones whose money has gone back too.
      for (const { sheet, upgrades } of this.orders.toReversed()) {
        if (upgrades?.gone && upgrades.period === sub.period && sheet.id === from.sheet.id)
          from = upgrades.from ?? from;
      }
      Object.assign(this, { sheet: from.sheet, move: null });
      sub.price = priceOf(this.sheet, this.deal, sub.price.interval) ?? from.price;
      sub.period.price = from.paid;
      const { pending } = sub;
      if (pending !== "cancel" && [order.sheet.id, from.sheet.id].includes(pending?.sheet.id ?? "")) sub.pending = null;
    }
  }

  /** The difference in price, for each month of the paid period that is left. */
  private upgradeCents(price: Price, { price: present, period }: Subscription): number {
    const difference = Math.max(0, perYear(price) - Math.max(perYear(present), perYear(period.price)));
    return twelfths(difference, period.price.interval === "year" ? monthsLeft(period.end, this.now) : 1);
  }

  /** An old price that a move kept lasts for as long as the plan and its own price stay as they are. */
  private priceOn(sheet: Sheet, deal: Deal, present: Price, interval = present.interval): Price {
    const listed = priceOf(sheet, deal, interval);
    const unchanged = sheet.id === this.sheet.id && same(listed, priceOf(this.sheet, this.deal, present.interval));
    return !listed || unchanged ? present : listed;
  }

  private nextRenewalAt({ due, period }: Subscription): number {
    return due ? this.periodAtStripe().end : period.end;
  }

  private dealEndsBy(time: number): boolean {
    return (this.deal.until ?? Infinity) <= time;
  }

  /** A negotiated price gives way to the plan's own, if it has one. On a plan that is free, nothing is billed any more. */
  private withoutDeal(sheet: Sheet, price: Price): Price | null {
    const listed = priceOf(sheet, {}, price.interval);
    if (!listed || same(listed, priceOf(sheet, this.deal, price.interval))) return price;
    return listed.cents === 0 ? null : listed;
  }

  private endDeal(): void {
    const { subscription: sub } = this;
    const price = sub && this.withoutDeal(this.sheet, sub.price);
    if (sub && price) sub.price = price;
    else this.subscription = null;
    if (sub?.pending && sub.pending !== "cancel" && sub.pending.sheet.id === this.sheet.id)
      sub.pending.price = this.withoutDeal(sub.pending.sheet, sub.pending.price) ?? sub.pending.price;
    this.changeUnpaidOrders();
    Object.assign(this, { deal: {}, retired: true, changedUnpaid: true });
    this.count("negotiated terms ended");
  }

  private open(order: Order): Order {
    this.orders.push(order);
    return order;
  }

  private withdraw(which: (order: Order) => boolean): void {
    for (const order of this.orders) {
      // Terms that come back to those that a checkout was opened on make it good again.
      if (which(order)) order.withdrawn = order.outlived && !order.upgrades && this.changedUnpaid ? "perhaps" : true;
    }
  }

  /** A checkout that is open outlasts one change that costs nothing. After more, it may also be refunded. */
  private changeUnpaidOrders(): void {
    for (const order of this.orders.filter(({ upgrades }) => !upgrades)) {
      if (order.outlived || order.withdrawn) order.withdrawn = "perhaps";
      order.outlived = true;
    }
  }

  private changeUnpaid(sheet: Sheet, deal: Deal): void {
    this.changeUnpaidOrders();
    Object.assign(this, { sheet, deal, trial: null, lapsed: null, move: null, retired: false, changedUnpaid: true });
  }

  private isWithdrawn(order: Order, given: boolean): boolean {
    if (!this.edition[order.sheet.id]) return true;
    return order.withdrawn === "perhaps" ? !given : order.withdrawn;
  }

  private upgrade({ sheet, price }: Offer, sub: Subscription): void {
    Object.assign(this, { sheet, move: null });
    Object.assign(sub, { price, pending: null });
  }

  private applyMove(sheet: Sheet, keepPrice: boolean): void {
    const { subscription: sub } = this;
    if (sub && !keepPrice) sub.price = this.priceOn(sheet, this.deal, sub.price);
    Object.assign(this, { sheet, move: null, retired: true });
    this.count("moved to new terms");
  }

  private endPeriod(sub: Subscription): void {
    const { pending } = sub;
    sub.pending = null;
    if (pending === "cancel") {
      this.count(sub.landing ? "landed on a free plan" : "ended by cancelling");
      this.fall();
      this.sheet = sub.landing ?? this.sheet;
      return;
    }
    sub.due = pending?.waitsForPayment
      ? { price: sub.price, upgrade: pending }
      : { price: pending?.price ?? sub.price, upgrade: null };
    if (!pending || pending.waitsForPayment) return;
    this.count(pending.endsDeal ? "downgraded" : "interval changed");
    Object.assign(this, { sheet: pending.sheet, deal: pending.endsDeal ? {} : this.deal, move: null });
    sub.price = pending.price;
  }

  private lapse(subscription: Subscription, outcome = "lapsed"): void {
    const { sheet, deal } = this;
    this.count(outcome);
    this.fall();
    this.lapsed = { subscription, sheet, deal };
  }

  private fall(): void {
    Object.assign(this, { sheet: this.edition.free, deal: {}, subscription: null, move: null });
  }
}
