import assert from "node:assert/strict";
import { Dialog } from "./dialog";
import { actOnInvoices } from "./invoice-steps";
import { DAY, HOUR, MINUTE } from "./model/prices";
import type { Use } from "./model/revenue";
import { editionOf, PACK_CREDITS } from "./price-list";
import { Stage } from "./stage";
import type { Step, Story } from "./stories";
import type { Answer, Bill, Choice, Open } from "./subject";

export type Tally = Map<string, number>;

const fromNewest = <T>(items: T[], pick = 0): T | undefined => items.at(-1 - (pick % (items.length || 1)));
const said = (answer: Answer) => (answer.refused === undefined ? "done" : `refused: ${answer.refused}`);

/** Throws where Farebox breaks a rule, with the story so far in the error's `told`. */
export async function play(story: Story, open: Open, tally: Tally): Promise<void> {
  const [edition, start] = [editionOf("first", story.freeHasApi), Date.parse(story.start)];
  const subject = await open({ edition, start, billingMode: story.billingMode });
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
        if (!UNSEEN.includes(kind)) await stage.settle();
      }
    }
    await player.seeOut();
  } catch (error) {
    throw Object.assign(error as Error, {
      told: [...told, `${new Date(stage.now).toISOString().slice(0, 16)} failed`],
    });
  } finally {
    await subject.stop();
  }
}

/** Steps that neither Farebox nor Stripe notices until something else happens, and steps that settle by themselves. */
const UNSEEN: Step["do"][] = ["fail", "outage", "events", "breakCard", "wait", "renewal", "cycleEnd", "quiet"];

/** Whatever has happened, the customer can cancel. */
const ENDING: Step[] = [{ do: "quiet" }, { do: "cancel", open: false }];

class Player {
  private readonly dialog: Dialog;
  private readonly charges: { id: string; overageCents: number; use: Use }[] = [];
  private readonly disputes: { bill: string; cents: number }[] = [];
  private agreed = { pack: false, rate: 0 };

  constructor(
    private readonly stage: Stage,
    private readonly story: Story,
  ) {
    this.dialog = new Dialog(stage);
  }

  /** Gives what came of the step, or false if there was nothing for it to act on. */
  async act(step: Step): Promise<string | boolean> {
    const { stage, dialog } = this;
    const { account, money, subject } = stage;
    const { stripe } = subject;
    const bill = (which: (bill: Bill) => boolean, pick = 0) => fromNewest(stage.bills.filter(which), pick)?.id ?? "";
    const interval = account.subscription?.price.interval ?? "month";
    switch (step.do) {
      case "choose":
        return this.choose({ plan: step.plan, interval: step.interval, later: step.later }, step);
      case "upgrade":
        return this.choose(this.upgradeTo(step.pick, step.later), step);
      case "downgrade": {
        const cheaper = Object.values(account.edition).filter(
          ({ month }) => month && month < (account.sheet.month ?? 0),
        );
        const plan = fromNewest(cheaper, step.pick)?.id;
        return this.choose(plan ? { plan, interval, later: true } : null, { ...step, pay: false });
      }
      case "interval": {
        const other = interval === "year" ? "month" : "year";
        return this.choose({ plan: account.sheet.id, interval: other, later: true }, { ...step, pay: false });
      }
      case "subscribe":
        return (
          !account.subscription &&
          this.choose({ plan: step.plan, interval: step.interval, later: false }, { open: false, pay: true })
        );
      case "adminDuringUpgrade": {
        const { pick, ...change } = step;
        const choice = this.upgradeTo(pick, false);
        if (!choice || !stage.isQuiet || !(await dialog.open(choice))) return false;
        return dialog.confirm({ pay: true, fresh: true, whilePaying: () => this.admin({ ...change, do: "admin" }) });
      }
      case "chooseFree": {
        // For a subscriber, the sign-up plan's button is the same as Cancel.
        const cancels = step.plan === "free" && account.subscription;
        return this.choose(cancels ? "cancel" : { plan: step.plan, interval: "month", later: false }, {
          ...step,
          pay: false,
        });
      }
      case "trial": {
        const [allowed, answer] = [account.mayTry("plus"), await subject.startTrial("plus")];
        // Until Farebox has told Stripe of an end, or while a lapse can be undone, a subscription may still renew.
        const mayRenew = !stage.isQuiet || account.hasLapsed;
        assert(answer.refused === undefined ? allowed : !allowed || mayRenew, `a trial was wrongly ${said(answer)}`);
        if (answer.refused === undefined) account.startTrial("plus");
        return said(answer);
      }
      case "extendTrial": {
        const answer = await subject.extendTrial(step.days);
        assert.equal(answer.refused === undefined, account.trial !== null, `an extension was wrongly ${said(answer)}`);
        if (account.trial) account.trial.end += step.days * DAY;
        return said(answer);
      }
      case "cancel":
      case "keep":
        return this.choose(step.do, { ...step, pay: false });
      case "confirm":
        return dialog.confirm({ pay: step.pay, fresh: false });
      case "payPage":
        return this.stage.pages.length > 0 && stripe.pay(fromNewest(this.stage.pages, step.pick) ?? "", "pays");
      case "payBill":
        return stripe.payBill(bill(({ status }) => status === "open", step.pick));
      case "buy":
        return this.buy(step);
      case "autoTopUp": {
        const answer = await subject.autoTopUp(step.block, step.capCents);
        const pack = step.block === "pack";
        if (answer.refused === undefined) this.agreed = { pack, rate: account.creditRate(pack) ?? 0 };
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
        money.revenue.reverse(charge.use, stage.now);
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
      case "byInvoice":
      case "byCard":
      case "invoiceCredits":
      case "paidElsewhere":
      case "settleBill":
      case "creditUnpaid":
        return actOnInvoices(stage, step);
      case "publish": {
        const edition = editionOf(step.edition, this.story.freeHasApi);
        const answer = await subject.publish(edition);
        if (answer.refused === undefined) account.publish(edition);
        return said(answer);
      }
      case "move": {
        const answer = await subject.move(account.sheet.id, step.keepPrice);
        if (answer.refused === undefined) account.orderMove(stage.portal.cycleEnd, step.keepPrice);
        return said(answer);
      }
      case "close":
        await subject.close();
        account.close();
        money.revenue.close();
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
        const id = stripe.cancelSubscription();
        if (id) stage.endedAtStripe = id;
        return id !== null;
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
        await stage.waitUntil(stage.now + step.minutes * MINUTE + 1000);
        return true;
      case "renewal": {
        const end = account.subscription?.period.end ?? 0;
        await stage.waitUntil((end > stage.now ? end : stage.portal.cycleEnd) + step.minutes * MINUTE);
        return true;
      }
      case "cycleEnd":
        await stage.waitUntil(stage.portal.cycleEnd - 10 * MINUTE);
        return true;
      case "quiet":
        await stage.quieten();
        return true;
    }
  }

  /** After the last cancellation, the plan ends and nothing more is taken for it. */
  async seeOut(): Promise<void> {
    const { stage } = this;
    await stage.waitUntil(Math.max(stage.now + DAY, stage.account.subscription?.period.end ?? 0) + 2 * HOUR);
    await stage.months.checkAll(stage.now);
    assert.deepEqual(await stage.subject.problems(), [], "Farebox reports problems");
  }

  private upgradeTo(pick: number, later: boolean): Choice | null {
    const { edition, sheet, subscription } = this.stage.account;
    const dearer = Object.values(edition).filter(({ month }) => (month ?? 0) > (sheet.month ?? 0));
    const plan = fromNewest(dearer, pick)?.id;
    return plan ? { plan, interval: subscription?.price.interval ?? "month", later } : null;
  }

  private async choose(choice: Choice | null, { open, pay }: { open: boolean; pay: boolean }): Promise<string | false> {
    const quote = choice && (await this.dialog.open(choice));
    if (!quote) return false;
    return open ? `shown ${JSON.stringify(quote)}` : this.dialog.confirm({ pay, fresh: true });
  }

  private async buy({ credits: size, pay, debit }: Step<"buy">): Promise<string> {
    const { account, money, subject } = this.stage;
    const [credits, rate] = [size === "pack" ? PACK_CREDITS : size, account.creditRate(size === "pack")];
    const answer = await subject.buy(size);
    if (answer.refused !== undefined || !answer.url) return said(answer);
    assert.equal(answer.shownCents, credits * (rate ?? Number.NaN), "credits are offered at a wrong price");
    money.creditOrders.set(answer.url, { credits, cents: answer.shownCents });
    this.stage.pages.push(answer.url);
    if (pay && subject.stripe.pay(answer.url, debit ? "bank_debit" : "pays") && debit)
      this.stage.count("debit at a checkout");
    return "done";
  }

  private async use(past: number): Promise<string> {
    const { account, money, subject, isQuiet, rows, bills } = this.stage;
    const [topUp = Infinity, overage = 0] = [account.creditRate(this.agreed.pack), account.sheet.overage];
    if (topUp <= this.agreed.rate) money.autoRates.add(topUp);
    const charge = await subject.use(Math.max(10, this.stage.portal.allowanceLeft + past));
    if (!charge) return "refused";
    assert(charge.overage === 0 || !isQuiet || !account.trial, "a trial drew overage");
    assert(
      charge.overage === 0 || !isQuiet || !money.owes(rows, bills),
      "overage goes on while an invoice is unpaid or disputed",
    );
    const use = money.revenue.use(charge.bought, charge.overage * overage, account.now);
    this.charges.push({ id: charge.id, overageCents: charge.overage * overage, use });
    money.overageCents += charge.overage * overage;
    return `${charge.overage} of overage`;
  }

  private async admin({ do: _, ...change }: Step<"admin">): Promise<string | boolean> {
    const { account, subject } = this.stage;
    if (Object.values(change).every((field) => field === undefined)) return false;
    if (change.deal?.days) {
      const { days, ...terms } = change.deal;
      change.deal = { ...terms, until: account.now + days * DAY };
    }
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
    const { bills, rows, subject, money } = this.stage;
    const kept = bills.filter((bill) => bill.status === "paid" && bill.cents > bill.goneCents && !bill.disputed);
    const bill = fromNewest(kept, step.pick);
    if (!bill) return false;
    const cents = Math.min(bill.cents - bill.goneCents, Math.ceil((bill.cents * step.percent) / 100));
    if (step.do === "dispute") {
      if (!subject.stripe.dispute(bill.id, cents, step.inquiry)) return false;
      if (!step.inquiry) this.disputes.push({ bill: bill.id, cents });
    } else if (step.do === "refund" && step.at === "console") {
      const row = rows.find((each) => each.bill === bill.id && each.paid);
      if (!row || !this.stage.isQuiet) return false;
      const answer = await subject.refund(row.id, cents);
      if (answer.refused !== undefined) return said(answer);
      money.ordered.set(bill.id, (money.ordered.get(bill.id) ?? 0) + cents);
    } else if (subject.stripe[step.do](bill.id, cents)) this.taken(bill.id, cents);
    else return false;
    this.stage.count(step.do);
    return `${cents} of ${bill.cents}`;
  }

  private taken(bill: string, cents: number): void {
    const { takenByOthers } = this.stage.money;
    takenByOthers.set(bill, (takenByOthers.get(bill) ?? 0) + cents);
  }
}
