import assert from "node:assert/strict";
import type { Expected } from "./model/account";
import type { Stage } from "./stage";
import type { Bill, Choice, Quote, Row } from "./subject";

interface Click {
  /** Whether the customer goes on to pay at Stripe, if they are sent there. */
  pay: boolean;
  /** Nothing has happened since the quote was shown. */
  fresh: boolean;
  whilePaying?: () => Promise<unknown>;
}

const agreedIn = ({ kind, planCents, price, at }: Expected) =>
  kind === "keep" ? { kind, planCents } : { kind, planCents, price, at };

/** A customer's change of plan, from the quote that is shown to the money that is taken for it. */
export class Dialog {
  private shown: { choice: Choice; quote: Quote } | null = null;

  constructor(private readonly stage: Stage) {}

  async open(choice: Choice): Promise<Quote | null> {
    const { account, subject, isQuiet, bills } = this.stage;
    const quote = await subject.quote(choice);
    if (quote) this.shown = { choice, quote };
    const debitUnderWay = typeof choice === "object" && bills.some(({ processing }) => processing);
    assert(quote || !isQuiet || debitUnderWay || !account.mustOffer(choice), "the choice is not offered");
    return quote;
  }

  /** Gives what came of the click, or false if no dialog is open. */
  async confirm({ pay, fresh, whilePaying }: Click): Promise<string | false> {
    const { stage, shown } = this;
    if (!shown) return false;
    this.shown = null;
    const { choice, quote } = shown;
    const { account, money, subject, isQuiet, stripeWorks, rows, bills } = stage;
    const newRow = (...kinds: Row["kind"][]) =>
      stage.rows.find(({ id, kind }) => kinds.includes(kind) && !rows.some((old) => old.id === id));
    const catchUp = () => stage.hear(() => newRow("upgrade", "rebill")?.bill);
    let accepted = false;
    const accept = (url?: string) => {
      const expected = account.expect(choice);
      assert(expected, `a change of the kind ${quote.kind} went through that is not on offer`);
      assert.deepEqual(
        agreedIn(quote),
        agreedIn(expected),
        "the quote that was confirmed is not what the choice means",
      );
      const order = account.choose(expected);
      if (order) money.orders.set((quote.kind === "subscribe" ? url : newRow("upgrade", "rebill")?.id) ?? "", order);
      stage.count(`confirmed ${quote.kind}`);
      accepted = true;
    };

    stage.whilePaying = async (bill) => {
      if (!whilePaying || accepted) return;
      await catchUp();
      if (newRow("upgrade")?.bill !== bill) return;
      accept();
      await whilePaying();
      stage.count("admin during a payment");
    };
    const answer = await quote.confirm().finally(() => (stage.whilePaying = null));
    // Farebox reads Stripe before it acts on a click, so the model hears that news first too. Cancel does not wait.
    if (choice !== "cancel" || answer.refused !== undefined) await catchUp();
    const said = `${JSON.stringify(quote)} ${answer.refused === undefined ? "confirmed" : `refused: ${answer.refused}`}`;
    if (accepted) return said;
    if (answer.refused !== undefined) {
      const declined = newRow("upgrade") !== undefined;
      const excused = !fresh || !isQuiet || (choice !== "cancel" && (!stripeWorks || declined));
      assert(excused, `a fresh quote was refused: ${answer.refused}`);
      if (declined || !fresh) stage.count(declined ? "upgrade declined" : "stale quote refused");
      if (declined) account.withdrawUpgrades();
      return said;
    }
    accept(answer.url);
    if (choice === "cancel" && !stripeWorks) stage.count("cancelled while Stripe fails");
    if (answer.url) stage.pages.push(answer.url);
    await stage.settle();
    if (answer.url && pay && subject.stripe.pay(answer.url, "pays")) await stage.settle();
    const given = typeof choice === "string" || account.sheet.id === choice.plan;
    if (isQuiet && stage.isQuiet && (given || quote.chargedCents === 0)) this.checkCharge(quote, fresh, bills);
    return said;
  }

  /** What was invoiced for a click, and what the card was charged, are what was shown. */
  private checkCharge(quote: Quote, fresh: boolean, before: Bill[]): void {
    const { bills, subject, count } = this.stage;
    const made = bills.filter(({ id }) => !before.some((old) => old.id === id));
    if (quote.kind === "subscribe" && made.length === 0) return;
    const total = (amount: (bill: Bill) => number) => made.reduce((sum, bill) => sum + amount(bill), 0);
    const grown = total(({ cents }) => cents) - quote.planCents - quote.overageCents;
    // Calls go on while a dialog is open, so its overage may differ by less than a dollar.
    assert(fresh ? grown === 0 : Math.abs(grown) < 100, `${grown} more was invoiced than was shown`);
    if (quote.overageCents > 0) count("overage billed with a change");
    if (total(({ cents }) => cents) === 0 || made.some(({ status }) => status !== "paid")) return;
    // What is too small to charge is carried to the next invoice.
    const charged = total(({ cardCents }) => cardCents) + Math.max(0, subject.stripe.balance());
    if (grown === 0) assert.equal(charged, quote.chargedCents, "the card was charged other than was shown");
    if (quote.chargedCents !== quote.planCents + quote.overageCents) count("balance applied to a change");
  }
}
