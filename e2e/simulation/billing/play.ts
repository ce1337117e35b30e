import assert from "node:assert/strict";
import { DAY, HOUR, MINUTE } from "./model/prices";
import { editionOf } from "./price-list";
import { Stage } from "./stage";
import type { Step, Story } from "./stories";
import type { Answer, Bill, Choice, Open, Quote } from "./subject";

export type Tally = Map<string, number>;

const fromNewest = <T>(items: T[], pick = 0): T | undefined => items.at(-1 - (pick % (items.length || 1)));
const said = (answer: Answer) => (answer.refused === undefined ? "done" : `refused: ${answer.refused}`);

/** Throws where Farebox breaks a rule, with the story so far in the error's `told`. */
export async function play(story: Story, open: Open, tally: Tally): Promise<void> {
  const [edition, start] = [editionOf("first", story.freeHasApi), Date.parse(story.start)];
  const subject = await open(edition, start);
  const count = (outcome: string) => void tally.set(outcome, (tally.get(outcome) ?? 0) + 1);
  const stage = new Stage(subject, edition, start, count);
  const player = new Player(stage, story);
  const told: string[] = [];
  try {
    await stage.look();
    for (const step of [...story.steps, ...ENDING]) {
      const { do: kind, ...fields } = step;
      const line = told.push(`${new Date(stage.now).toISOString().slice(0, 16)} ${kind} ${JSON.stringify(fields)}`) - 1;
      const result = await player.act(step);
      if (result === false) told.pop();
      else {
        if (result === true || result === "done") count(kind);
        if (typeof result === "string") told[line] += ` → ${result}`;
        await stage.settle();
      }
    }
    await player.seeOut();
  } catch (error) {
    throw Object.assign(error as Error, { told: [...told, `${new Date(stage.now).toISOString().slice(0, 16)} failed`] });
  } finally {
    await subject.stop();
  }
}

/** Whatever has happened, the customer can cancel. */
const ENDING: Step[] = [{ do: "quiet" }, { do: "cancel", open: false }];

class Player {
  private dialog: { choice: Choice; quote: Quote } | null = null;
  private readonly pages: string[] = [];
  private readonly charges: { id: string; overageCents: number }[] = [];
  private readonly disputes: { bill: string; cents: number }[] = [];
  private agreedRate = 0;

  constructor(
    private readonly stage: Stage,
    private readonly story: Story,
  ) {}

  /** Gives what came of the step, or false if there was nothing for it to act on. */
  async act(step: Step): Promise<string | boolean> {
    const { stage } = this;
    const { account, money, subject } = stage;
    const { stripe } = subject;
    const bill = (which: (bill: Bill) => boolean, pick = 0) => fromNewest(stage.bills.filter(which), pick)?.id ?? "";
    switch (step.do) {
      case "choose":
        return this.offer({ plan: step.plan, interval: step.interval, later: step.later }, step);
      case "upgrade": {
        const dearer = Object.values(account.edition).filter(({ month }) => (month ?? 0) > (account.sheet.month ?? 0));
        const plan = fromNewest(dearer, step.pick)?.id;
        const interval = account.subscription?.price.interval ?? "month";
        return plan ? this.offer({ plan, interval, later: step.later }, step) : false;
      }
      case "cancel":
      case "keep":
        return this.offer(step.do, { ...step, pay: false });
      case "confirm":
        return this.confirm(step.pay, false);
      case "payPage":
        return this.pages.length > 0 && stripe.pay(fromNewest(this.pages, step.pick) ?? "", "pays");
      case "payBill":
        return stripe.payBill(bill(({ status }) => status === "open", step.pick));
      case "buy":
        return this.buy(step);
      case "autoTopUp": {
        const answer = await subject.autoTopUp(step.block, step.capCents);
        if (answer.refused === undefined) this.agreedRate = account.sheet.topUp ?? 0;
        return said(answer);
      }
      case "use":
        return this.use(step.past);
      case "reverse": {
        const charge = fromNewest(this.charges, step.pick);
        if (!charge) return false;
        const answer = await subject.reverse(charge.id);
        if (answer.refused !== undefined) return said(answer);
        if (charge.overageCents > 0) stage.count("overage reversed");
        money.overageCents -= charge.overageCents;
        charge.overageCents = 0;
        return true;
      }
      case "saveCard":
      case "breakCard":
        return stripe[step.do](step.card);
      case "settleDebit":
        return stripe.settleDebit(
          bill(({ processing }) => processing),
          step.cleared,
        );
      case "admin":
        return this.admin(step);
      case "publish": {
        const edition = editionOf(step.edition, this.story.freeHasApi);
        const answer = await subject.publish(edition);
        if (answer.refused === undefined) account.publish(edition);
        return said(answer);
      }
      case "move": {
        const answer = await subject.move(account.sheet.id);
        if (answer.refused === undefined) account.orderMove(stage.portal.cycleEnd);
        return said(answer);
      }
      case "close":
        await subject.close();
        account.close();
        return true;
      case "refund":
      case "creditNote":
      case "dispute":
        return this.takeBack(step);
      case "closeDispute": {
        const dispute = this.disputes.pop();
        if (!dispute || !stripe.closeDispute(dispute.bill, step.won)) return false;
        if (!step.won) this.taken(dispute.bill, dispute.cents);
        return true;
      }
      case "deleteDraft":
        return stripe.deleteDraft(bill(({ status }) => status === "draft"));
      case "voidBill":
        return stripe.voidBill(bill(({ status }) => status === "open"));
      case "cancelAtStripe": {
        // Farebox's books do not show when it hears of this, so it is done only when Farebox hears at once.
        const heard = stage.isQuiet && stage.stripeWorks && stage.events === "prompt";
        if (!heard || !stripe.cancelSubscription()) return false;
        account.cancelAtStripe();
        return true;
      }
      case "fail":
        stage.fail(step.fault, step.after, step.calls);
        return true;
      case "outage":
        stage.fail("down", 0, Infinity);
        return true;
      case "events":
        stage.events = step.are;
        return true;
      case "wait":
        await stage.waitUntil(stage.now + step.minutes * MINUTE);
        return true;
      case "renewal": {
        const end = account.subscription?.period.end ?? 0;
        await stage.waitUntil((end > stage.now ? end : stage.portal.cycleEnd) + step.minutes * MINUTE);
        return true;
      }
      case "quiet":
        await stage.quieten();
        return true;
    }
  }

  /** After the last cancellation, the plan ends and nothing more is taken for it. */
  async seeOut(): Promise<void> {
    const { stage } = this;
    await stage.waitUntil(Math.max(stage.now + DAY, stage.account.subscription?.period.end ?? 0) + 2 * HOUR);
    assert.deepEqual(await stage.subject.problems(), [], "Farebox reports problems");
  }

  private async offer(choice: Choice, { open, pay }: { open: boolean; pay: boolean }): Promise<string | boolean> {
    const { account, subject } = this.stage;
    const quote = await subject.quote(choice);
    if (!quote) {
      assert(!this.stage.isQuiet || !account.mustOffer(choice), "the choice is not offered");
      return false;
    }
    this.dialog = { choice, quote };
    return open ? `shown ${JSON.stringify(quote)}` : this.confirm(pay, true);
  }

  private async confirm(pay: boolean, fresh: boolean): Promise<string | boolean> {
    const { stage, dialog } = this;
    if (!dialog) return false;
    this.dialog = null;
    const { account, money, subject } = stage;
    const { choice, quote } = dialog;
    const [wasQuiet, stripeWorked] = [stage.isQuiet, stage.stripeWorks];
    const [rowsBefore, billsBefore] = [stage.rows, stage.bills];
    const answer = await quote.confirm();
    await stage.look();
    const isNew = (row: { id: string }) => !rowsBefore.some(({ id }) => id === row.id);
    // Farebox reads Stripe before it acts on a click, unless the click is Cancel.
    if (choice !== "cancel") money.hear(stage.rows, billsBefore.filter(({ status }) => status === "paid"), stage.portal);
    const shown = `${JSON.stringify(quote)} `;
    if (answer.refused !== undefined) {
      const declined = quote.kind === "upgrade" && stage.rows.some(isNew);
      const mayRefuse = !fresh || !wasQuiet || (choice !== "cancel" && (!stripeWorked || declined));
      assert(mayRefuse, `a fresh quote was refused: ${answer.refused}`);
      if (!fresh) stage.count("stale quote refused");
      if (declined) stage.count("upgrade declined");
      account.doubtUpgrades();
      return shown + said(answer);
    }
    const expected = account.expect(choice);
    assert(expected, `a ${quote.kind} that is not on offer went through`);
    const terms = ({ kind, planCents, price, at }: Omit<Quote, "confirm" | "overageCents">) =>
      kind === "keep" ? { kind } : { kind, planCents, price, at };
    assert.deepEqual(terms(quote), terms(expected), "the quote that was confirmed is not what the choice means");
    if (choice === "cancel" && !stripeWorked) stage.count("cancelled while Stripe fails");
    stage.count(`confirmed ${quote.kind}`);
    const order = account.choose(expected);
    const payment = stage.rows.find((row) => row.kind === "upgrade" && isNew(row));
    if (order) money.orders.set((quote.kind === "upgrade" ? payment?.id : answer.url) ?? "", order);
    if (answer.url) this.pages.push(answer.url);
    await stage.settle();
    if (quote.kind === "upgrade" && stage.isQuiet && account.sheet.id === expected.offer?.sheet.id) {
      const billed = stage.rows.filter((row) => row.kind === "overage" && isNew(row)).map((row) => row.bill);
      const cents = stage.bills.reduce((sum, each) => sum + (billed.includes(each.id) ? each.cents : 0), 0);
      const grown = cents - quote.overageCents;
      assert(fresh ? grown === 0 : grown < 100, `overage of ${cents} was charged, and ${quote.overageCents} shown`);
      if (cents > 0) stage.count("overage billed with an upgrade");
    }
    if (answer.url && pay) subject.stripe.pay(answer.url, "pays");
    return `${shown}confirmed`;
  }

  private async buy({ credits, pay }: Step<"buy">): Promise<string> {
    const { account, money, subject } = this.stage;
    const rate = account.sheet.topUp;
    const answer = await subject.buy(credits);
    if (answer.refused !== undefined || !answer.url) return said(answer);
    assert.equal(answer.shownCents, credits * (rate ?? Number.NaN), "credits are offered at a wrong price");
    money.creditOrders.set(answer.url, { credits, cents: answer.shownCents });
    this.pages.push(answer.url);
    if (pay) subject.stripe.pay(answer.url, "pays");
    return "done";
  }

  private async use(past: number): Promise<string> {
    const { account, money, subject } = this.stage;
    const { topUp = Infinity, overage = 0 } = account.sheet;
    if (topUp <= this.agreedRate) money.autoRates.add(topUp);
    const charge = await subject.use(Math.max(10, this.stage.portal.allowanceLeft + past));
    if (!charge) return "refused";
    this.charges.push({ id: charge.id, overageCents: charge.overage * overage });
    money.overageCents += charge.overage * overage;
    return `${charge.overage} of overage`;
  }

  private async admin({ do: _, ...change }: Step<"admin">): Promise<string | boolean> {
    const { account, subject } = this.stage;
    if (!change.plan && !change.deal) return false;
    const mustRefuse = account.refusesAdmin(change);
    const answer = await subject.admin(change);
    if (answer.refused !== undefined) {
      assert(mustRefuse || change.interval, `an admin's change was refused: ${answer.refused}`);
      return said(answer);
    }
    assert(!mustRefuse, "an admin's change that makes no sense went through");
    account.admin(change);
    if (answer.shown !== undefined && !account.subscription?.due) {
      assert.deepEqual(answer.shown, account.nextPrice, "the admin was shown a wrong next bill");
    }
    return "done";
  }

  private async takeBack(step: Step<"refund" | "creditNote" | "dispute">): Promise<string | boolean> {
    const { bills, rows, subject } = this.stage;
    const kept = bills.filter((bill) => bill.paidCents > bill.goneCents && !bill.disputed);
    const bill = fromNewest(kept, step.pick);
    if (!bill) return false;
    const cents = Math.min(bill.paidCents - bill.goneCents, Math.ceil((bill.paidCents * step.percent) / 100));
    if (step.do === "dispute") {
      if (!subject.stripe.dispute(bill.id, cents, step.inquiry)) return false;
      if (!step.inquiry) this.disputes.push({ bill: bill.id, cents });
    } else if (step.do === "refund" && step.at === "console") {
      const row = rows.find((each) => each.bill === bill.id && each.paid);
      if (!row || !this.stage.isQuiet) return false;
      const answer = await subject.refund(row.id, cents);
      // An answer that was lost leaves the admin unsure, and Stripe's records say what happened.
      const given = (this.stage.bills.find(({ id }) => id === bill.id)?.goneCents ?? 0) - bill.goneCents;
      assert(given === cents || (given === 0 && answer.refused !== undefined), `${given} was refunded for ${cents}`);
      this.taken(bill.id, given);
    } else if (subject.stripe[step.do](bill.id, cents)) this.taken(bill.id, cents);
    else return false;
    this.stage.count(step.do);
    return `${cents} of ${bill.paidCents}`;
  }

  private taken(bill: string, cents: number): void {
    const { takenByOthers } = this.stage.money;
    takenByOthers.set(bill, (takenByOthers.get(bill) ?? 0) + cents);
  }
}
