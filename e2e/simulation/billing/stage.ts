import assert from "node:assert/strict";
import { Account } from "./model/account";
import { Money } from "./model/money";
import { DAY, HOUR, MINUTE } from "./model/prices";
import { MonthEnds } from "./month-ends";
import type { Edition } from "./price-list";
import type { Bill, Fault, Portal, Row, Subject } from "./subject";

/** Just past the longest that Farebox waits before it tries again or reads Stripe's list of events. */
const RETRY = HOUR + MINUTE;
/** Stripe forgets events after 30 days, so an outage without end would hide a refund for good. */
const LONGEST_OUTAGE = 20 * DAY;

/** Keeps Farebox, Stripe and the model at one time, carries events between the first two, and compares all three. */
export class Stage {
  readonly account: Account;
  readonly money: Money;
  readonly months: MonthEnds;
  portal!: Portal;
  rows: Row[] = [];
  /** Every page at Stripe that the customer has been sent to. */
  readonly pages: string[] = [];
  events: "prompt" | "doubled" | "held" | "lost" = "prompt";
  /** A subscription that Stripe has ended against the timeline, until Farebox hears of that. */
  endedAtStripe: string | null = null;
  whilePaying: ((bill: string) => Promise<void>) | null = null;
  private outage: { fault: Fault; after: number; calls: number; until: number } | null = null;
  private readonly started = new Set<string>();
  private held: (() => Promise<void>)[] = [];
  /** Until when Farebox may be behind, because a call failed or an event did not arrive. */
  private behindUntil = 0;

  constructor(
    readonly subject: Subject,
    edition: Edition,
    start: number,
    readonly count: (outcome: string) => void,
  ) {
    this.account = new Account(edition, start, count, subject.stripe.period);
    this.money = new Money(this.account, count);
    this.months = new MonthEnds(subject, this.money.revenue, start, count);
    subject.stripe.intercept(async (paying) => {
      if (paying) await this.whilePaying?.(paying);
      const { outage } = this;
      if (!outage || outage.after-- > 0) return undefined;
      if (--outage.calls === 0) this.outage = null;
      this.fallBehind();
      count("a call to Stripe failed");
      return outage.fault;
    });
  }

  get now(): number {
    return this.account.now;
  }

  get bills(): Bill[] {
    return this.subject.stripe.bills();
  }

  /** Farebox has had every chance to hear what Stripe knows. */
  get isQuiet(): boolean {
    return this.now >= this.behindUntil;
  }

  get stripeWorks(): boolean {
    return this.outage === null;
  }

  fail(fault: Fault, after: number, calls: number): void {
    this.outage = { fault, after, calls, until: this.now + LONGEST_OUTAGE };
  }

  async look(): Promise<void> {
    [this.portal, this.rows] = [await this.subject.portal(), await this.subject.books()];
  }

  /** Tells the model what Farebox has heard from Stripe by now. */
  async hear(except?: () => string | null | undefined): Promise<void> {
    await this.look();
    const { account, portal } = this;
    this.hearOfStart();
    if (portal.ended !== null && portal.ended === this.endedAtStripe) account.doubtUpgrades();
    this.money.hear(
      this.rows,
      this.bills.filter(({ id }) => id !== except?.()),
      portal,
    );
    const { subscription: sub } = account;
    // Stripe's own deadline for a sent invoice may come before the end of the admin's grace.
    if (sub && !sub.gone && sub.unpaid.size > 0 && portal.ended === sub.id) this.endedAtStripe = sub.id;
    if (account.subscription?.id !== this.endedAtStripe || portal.ended !== this.endedAtStripe) return;
    this.endedAtStripe = null;
    account.endedAtStripe();
  }

  private hearOfStart(): void {
    const { account, portal, started } = this;
    const order = account.startOrder;
    if (order && !account.priceToStart(order.interval)) order.perhaps = true;
    if (!portal.subscription || started.has(portal.subscription.id)) return;
    const { id, since } = portal.subscription;
    started.add(id);
    if (!this.bills.some(({ subscription, checkout }) => subscription === id && checkout))
      account.startedByInvoice(id, since);
  }

  /** Lets Farebox and Stripe answer each other until neither has more to say. */
  async settle(): Promise<void> {
    for (let round = 0; ; round++) {
      assert(round < 20, "Farebox and Stripe never come to rest");
      await this.subject.work();
      const events = this.subject.stripe.takeEvents();
      if (events.length === 0) break;
      if (this.events === "held") this.held.push(...events);
      if (this.events === "held" || this.events === "lost") this.fallBehind();
      else
        for (const deliver of this.events === "doubled" ? [...events.toReversed(), ...events] : events) await deliver();
    }
    await this.hear();
    if (this.isQuiet) this.compare();
  }

  /** Stops wherever Stripe acts, and where Farebox has something to catch up on. */
  async waitUntil(time: number): Promise<void> {
    while (this.now < time) {
      const { outage, now } = this;
      const catchUp = now < this.behindUntil && (!outage || outage.calls < 100) ? now + RETRY : Infinity;
      const stops = [time, catchUp, this.subject.stripe.nextDue(), outage?.until ?? Infinity];
      const next = Math.min(...stops.filter((stop) => stop > now));
      if (outage && next >= outage.until) this.endOutage();
      this.noteUntold(next);
      this.account.passTime(next);
      this.subject.setTime(next);
      await this.months.closeUpTo(next);
      await this.settle();
    }
  }

  async quieten(): Promise<void> {
    this.endOutage();
    this.events = "prompt";
    for (const deliver of this.held.splice(0).reverse()) await deliver();
    await this.settle();
    await this.waitUntil(this.behindUntil);
  }

  /** Stripe ends a cancelled subscription if it could not be told in time that the cancellation was undone. */
  private noteUntold(next: number): void {
    const { subscription: sub } = this.account;
    if (!sub || sub.due || sub.pending === "cancel" || sub.period.end > next || this.isQuiet) return;
    if (this.subject.stripe.upcoming().length === 0) this.endedAtStripe = sub.id;
  }

  private endOutage(): void {
    if (this.outage && this.now < this.behindUntil) this.fallBehind();
    this.outage = null;
  }

  private fallBehind(): void {
    this.behindUntil = this.now + RETRY;
  }

  private compare(): void {
    const { account, portal, subject } = this;
    this.count("compared");
    if (!account.closed) {
      const terms = [account.sheet.id, account.allowance];
      assert.deepEqual([portal.plan, portal.allowance], terms, "the account has terms that it did not pay for");
      assert.equal(portal.trialEnd, account.trial?.end ?? null, "the trial does not end when it should");
    }
    assert(account.subscription?.id !== this.endedAtStripe, "Farebox has not heard that the subscription ended");
    assert.equal(portal.problem, null, "billing is failing though Stripe works");
    const upcoming = subject.stripe.upcoming();
    assert(upcoming.length <= 1, "two subscriptions will renew");
    assert(!account.startOrder || account.startOrder.perhaps, "a subscription by invoice was never started");
    account.startOrder = null;
    assert(!subject.stripe.sendsInvoices().includes(!account.byInvoice), "Stripe collects in another way than agreed");
    const { subscription, nextPrice } = account;
    // While a renewal is unpaid, the next bill is that one.
    if (!subscription?.due) {
      const totalCents = Math.max(0, (nextPrice?.cents ?? 0) + subject.stripe.balance());
      const next = subscription && nextPrice && { ...nextPrice, at: subscription.period.end, totalCents };
      assert.deepEqual(portal.next, next, "the portal shows a next bill that was not agreed");
      if (next || !account.hasLapsed)
        assert.deepEqual(upcoming[0] ?? null, next, "Stripe's next invoice is not the portal's");
    }
    this.money.check(this.rows, this.bills, portal);
  }
}
