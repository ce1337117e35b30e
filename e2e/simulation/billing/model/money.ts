import assert from "node:assert/strict";
import type { Bill, Portal, Prepaid, Row } from "../subject";
import type { Account, Order } from "./account";
import { type Bought, Revenue } from "./revenue";

/** What the model has made of one invoice that is paid, or that gave what it is for when it was sent. */
interface Verdict {
  kind: Row["kind"];
  order?: Order;
  credits: number;
  /** What bought nothing, and so must go back. */
  owedBack: number;
  /** What Farebox has heard is gone. */
  gone: number;
  /** When Farebox heard of it. */
  at: number;
}

/**
 * What each payment bought. The rules turn on when Farebox hears of a payment, so that moment is read from its books.
 * What the payment then means is the model's to say, and by the time that all is quiet every payment must be heard of.
 */
export class Money {
  /** By the address of the checkout, or by the upgrade's payment. */
  readonly orders = new Map<string, Order>();
  readonly creditOrders = new Map<string, { credits: number; cents: number }>();
  /** By payment: the credits that an admin has invoiced. */
  readonly prepaid = new Map<string, Prepaid & { grantOn: "issue" | "payment" }>();
  /** Oldest first. */
  readonly elsewhere: Prepaid[] = [];
  /** The rates in force whenever a call could have set off an automatic top-up that the owner had agreed to. */
  readonly autoRates = new Set<number>();
  /** By invoice: what staff and banks took back. */
  readonly takenByOthers = new Map<string, number>();
  /** By invoice: what admins have ordered Farebox to refund. */
  readonly ordered = new Map<string, number>();
  overageCents = 0;
  readonly revenue = new Revenue();
  /** By overage payment: whether it has been dropped with no invoice. */
  private readonly dropped = new Map<string, boolean>();
  private readonly elsewhereRows: string[] = [];
  private readonly verdicts = new Map<string, Verdict>();

  constructor(
    private readonly account: Account,
    private readonly count: (outcome: string) => void,
  ) {}

  hear(rows: Row[], bills: Bill[], portal: Portal): void {
    for (const bill of bills) {
      const row = rows.find((each) => each.bill === bill.id && (each.paid || each.sent));
      if (!row) continue;
      if (row.paid) assert.equal(bill.status, "paid", `Farebox counts an invoice of ${bill.cents} as paid`);
      const isDue = row.paid || this.prepaid.get(row.id)?.grantOn !== "payment";
      if (isDue && !this.verdicts.has(bill.id)) this.verdicts.set(bill.id, this.judge(row, bill, portal));
      if (row.sent && bill.subscription && bill.dueAt) {
        const state = row.paid ? "paid" : row.unsettled ? "open" : "void";
        this.account.sentInvoice(bill.subscription, bill.id, bill.dueAt, state, portal.ended);
      }
    }
    for (const { id, kind } of rows)
      if (kind === "elsewhere" && !this.elsewhereRows.includes(id)) this.elsewhereRows.push(id);
    for (const bill of bills) {
      const [row, verdict] = [rows.find((each) => each.bill === bill.id), this.verdicts.get(bill.id)];
      if (!row || !verdict) continue;
      if (row.goneCents > verdict.gone && row.goneCents >= bill.cents && verdict.owedBack < bill.cents) {
        this.account.paymentGone(bill.id, verdict.order);
      }
      verdict.gone = row.goneCents;
    }
    for (const row of rows.toSorted((a, b) => (a.givenAs ?? 0) - (b.givenAs ?? 0))) {
      this.book(
        row,
        bills.find(({ id }) => id === row.bill),
      );
    }
  }

  /** Whether overage must have stopped. */
  owes(rows: Row[], bills: Bill[]): boolean {
    return bills.some(({ id, status, processing, disputed, period, dueAt }) => {
      if (dueAt && status === "open") return this.verdicts.has(id) && this.account.now >= dueAt + this.account.grace;
      const isOverage = rows.some(({ bill, kind }) => bill === id && kind === "overage");
      return (isOverage && disputed) || (status === "open" && !processing && (isOverage || period !== null));
    });
  }

  /** Only when all is quiet. */
  check(rows: Row[], bills: Bill[], portal: Portal): void {
    const credits = { bought: this.elsewhere.reduce((sum, each) => sum + each.credits, 0), frozen: 0 };
    const overage = { billed: 0, excused: 0 };
    for (const row of rows) {
      assert(row.kind !== "prepaid" || row.sent || !row.unsettled, "an invoice for credits was never issued");
      const status = row.bill && (bills.find(({ id }) => id === row.bill)?.status ?? "deleted");
      if (status !== "void" && status !== "deleted") continue;
      assert(!row.unsettled, `Farebox still waits for the ${row.kind} payment, whose invoice is ${status}`);
      if (status === "deleted" && row.kind === "overage") {
        overage.billed += row.askedCents;
        overage.excused += row.askedCents;
      }
    }
    for (const bill of bills) {
      const row = rows.find((each) => each.bill === bill.id);
      const verdict = this.verdicts.get(bill.id);
      const taken = this.takenByOthers.get(bill.id) ?? 0;
      const ordered = this.ordered.get(bill.id) ?? 0;
      if (row?.kind === "overage") {
        overage.billed += bill.cents - Math.max(0, bill.goneCents - taken - ordered);
        if (taken + ordered > 0 || bill.disputed || bill.status !== "paid") overage.excused += bill.cents;
      }
      if (bill.dueAt && bill.status !== "paid" && bill.status !== "draft")
        credits.bought += this.checkUnpaid(row, bill, bill.dueAt);
      if (bill.status !== "paid" || (bill.cents === 0 && !row)) continue;
      assert(row && verdict, `a payment of ${bill.cents} is not in Farebox's books`);
      const what = `the ${row.kind} payment of ${bill.cents}`;
      assert.deepEqual(
        [row.cents, row.cardCents, row.goneCents, row.disputed],
        [bill.cents, bill.cardCents, bill.goneCents, bill.disputed],
        `books differ for ${what}`,
      );
      if (row.kind === "overage") continue;
      // Stripe refunds nothing while a bank disputes the payment.
      const owed = verdict.owedBack + ordered;
      const owedBack = bill.disputed ? Math.min(owed, bill.goneCents - taken) : owed;
      assert.equal(bill.goneCents, Math.min(bill.cents, taken + owedBack), `wrong sum given back of ${what}`);
      const left = verdict.credits - Math.floor((verdict.credits * bill.goneCents) / (bill.cents || 1));
      credits.bought += left;
      if (bill.disputed) credits.frozen += left;
    }
    // The credits of a closed account are of use to nobody, and are left as they were.
    if (!this.account.closed)
      assert.deepEqual({ bought: portal.bought, frozen: portal.frozen }, credits, "wrong bought credits");
    const excess = overage.billed + portal.openOverageCents - this.overageCents;
    const sums = `${overage.billed} billed and ${portal.openOverageCents} shown as open, for ${this.overageCents} used`;
    // A reversal cannot refund an invoice whose money Farebox does not hold.
    assert(excess >= 0 && excess <= overage.excused, `wrong overage: ${sums}`);
  }

  /** Gives the credits that an unpaid sent invoice still stands for. */
  private checkUnpaid(row: Row | undefined, { id, status, cents, goneCents }: Bill, dueAt: number): number {
    if (status === "void" && !row?.sent) return 0;
    assert(row?.sent, `a sent invoice of ${cents} is not in Farebox's books`);
    const waived = status === "open" ? goneCents : cents;
    const overdue = status !== "void" && this.account.now >= dueAt;
    assert.deepEqual(
      [row.waivedCents, row.overdue],
      [waived, overdue],
      `books differ for the ${status} ${row.kind} invoice`,
    );
    if (overdue) this.count("invoice overdue");
    const given = this.verdicts.get(id)?.credits ?? 0;
    return given - Math.floor((given * waived) / (cents || 1));
  }

  /** Tells the model of revenue what has become of a payment. */
  private book(row: Row, bill: Bill | undefined): void {
    const { revenue, dropped } = this;
    const { id, paid, issued, unsettled } = row;
    if (row.kind === "overage") {
      if (!dropped.has(id)) revenue.handOver();
      const isDropped = !paid && !issued && !unsettled;
      if (isDropped !== (dropped.get(id) ?? false)) revenue.accrue(isDropped ? -row.askedCents : row.askedCents);
      dropped.set(id, isDropped);
    }
    // Checkout makes the invoice for credits a little after their payment.
    const cents = bill?.cents ?? (row.credits > 0 ? row.cents : undefined);
    if (cents === undefined || !(paid || issued)) return;
    revenue.bill(id, cents, this.boughtBy(row, bill), paid);
    revenue.takeBack(id, paid ? row.goneCents : unsettled ? row.waivedCents : cents, row.disputed, this.account.now);
  }

  private boughtBy(row: Row, bill: Bill | undefined): Bought {
    if (row.kind === "overage") return "overage";
    const { endsAt } = this.prepaid.get(row.id) ?? this.elsewhere[this.elsewhereRows.indexOf(row.id)] ?? {};
    if (!bill || row.credits > 0) return row.givenAs === null ? "nothing" : { credits: row.credits, endsAt };
    const verdict = this.verdicts.get(bill.id);
    const { upgrades, replaces } = this.orders.get(row.id) ?? {};
    if (upgrades)
      return upgrades.from && verdict ? { time: { start: verdict.at, end: upgrades.period.end } } : "nothing";
    const [period, end] = [replaces ?? bill.period, this.account.renewedUntil.get(bill.id)];
    if (!period || (end === undefined && verdict?.owedBack === bill.cents)) return "nothing";
    return { time: { start: period.start, end: end ?? period.end } };
  }

  private judge(row: Row, bill: Bill, portal: Portal): Verdict {
    const verdict: Verdict = { kind: row.kind, credits: 0, owedBack: 0, gone: 0, at: this.account.now };
    const unused = this.spend(verdict, row, bill, portal);
    verdict.owedBack = unused;
    const name = bill.period && !bill.checkout ? "renewal" : row.kind;
    if (bill.cents > 0)
      this.count(
        `${name} ${unused === 0 ? (row.paid ? "paid" : "sent") : unused < bill.cents ? "partly refunded" : "refunded"}`,
      );
    return verdict;
  }

  /** Gives the cents that bought nothing. */
  private spend(verdict: Verdict, row: Row, bill: Bill, portal: Portal): number {
    const { account } = this;
    const { id, cents, period, subscription, checkout } = bill;
    if (row.kind === "overage") return 0;
    const prepaid = this.prepaid.get(row.id);
    if (prepaid) {
      assert.equal(cents, prepaid.cents, "credits were invoiced at another price than the admin's");
      if (account.closed || account.now >= (prepaid.endsAt ?? Infinity)) return cents;
      verdict.credits = prepaid.credits;
      return 0;
    }
    if (row.kind === "top_up" || row.kind === "auto_top_up") {
      const order = this.creditOrders.get(checkout ?? "");
      if (order) assert.equal(cents, order.cents, "credits cost other than was shown");
      else assert(this.autoRates.has(cents / row.credits), `${row.credits} credits for ${cents} were not agreed to`);
      if (!account.canUseCredits) return cents;
      if (row.isPack) this.count("pack paid");
      verdict.credits = order?.credits ?? row.credits;
      return 0;
    }
    if (!checkout && period && subscription) {
      return account.renewalPaid(
        subscription,
        id,
        { cents, interval: period.interval },
        period,
        portal.ended === subscription,
      );
    }
    const order = this.orders.get(checkout ?? row.id);
    if (!order) return cents;
    if (order.replaces) {
      assert.equal(cents, order.cents, "keeping the plan cost other than was shown");
      const { subscription, ...time } = order.replaces;
      return account.renewalPaid(subscription, id, order.price, time, false);
    }
    verdict.order = order;
    assert.equal(cents, order.cents, `the ${row.kind} cost other than was shown`);
    const given = portal.plan === order.sheet.id && row.goneCents < bill.cents;
    if (!period || !subscription) return account.upgradePaid(order, bill.paidAt ?? account.now, given);
    return account.firstPaid(order, subscription, { bill: id, ...period }, given) ? 0 : cents;
  }
}
