import assert from "node:assert/strict";
import { DAY } from "./model/prices";
import type { Stage } from "./stage";
import type { Step } from "./stories";
import type { Answer, Prepaid } from "./subject";

type InvoiceStep = Step<"byInvoice" | "byCard" | "invoiceCredits" | "paidElsewhere" | "settleBill" | "creditUnpaid">;

/** What an admin does about invoices. Gives what came of the step, or false if there was nothing for it to act on. */
export async function actOnInvoices(stage: Stage, step: InvoiceStep): Promise<string | boolean> {
  const { account, money, subject } = stage;
  switch (step.do) {
    case "byInvoice":
      return byInvoice(stage, step);
    case "byCard":
      if (!account.byInvoice || !wentThrough(await subject.byCard(), account.closed)) return false;
      Object.assign(account, { byInvoice: false, startOrder: null });
      return true;
    case "invoiceCredits": {
      const id = `pay_${String(money.prepaid.size).padStart(16, "0")}`;
      const order = { ...prepaidOf(stage, step), grantOn: step.grantOn };
      if (!wentThrough(await subject.invoiceCredits(id, order), account.closed)) return false;
      money.prepaid.set(id, order);
      return true;
    }
    case "paidElsewhere": {
      const order = prepaidOf(stage, step);
      if (!wentThrough(await subject.paidElsewhere(order), account.closed)) return false;
      money.elsewhere.push(order);
      money.revenue.cashElsewhere += order.cents;
      return true;
    }
    case "settleBill":
    case "creditUnpaid":
      return changeUnpaid(stage, step);
  }
}

function wentThrough(answer: Answer, mustRefuse: boolean): boolean {
  assert.equal(answer.refused !== undefined, mustRefuse, `wrong answer to an admin: ${answer.refused ?? "done"}`);
  return !mustRefuse;
}

/** The end is off the minute, so that it is never the moment of another event. */
function prepaidOf({ now }: Stage, { credits, days }: { credits: number; days: number | null }): Prepaid {
  return { credits, cents: credits * 3 + 100, endsAt: days && now + days * DAY + 7500 };
}

async function byInvoice(stage: Stage, { days, grace, ...step }: Step<"byInvoice">): Promise<boolean> {
  const { account, subject } = stage;
  // What Farebox has yet to hear may change what there is to start.
  const start = stage.isQuiet ? step.start : null;
  const price = start && account.priceToStart(start);
  const noYear = start === "year" && price?.interval === "month";
  if (!wentThrough(await subject.byInvoice({ days, grace, start }), account.closed || noYear)) return false;
  const changesGrace = account.grace !== grace * DAY;
  const startOrder = price ? { interval: price.interval, perhaps: false } : null;
  Object.assign(account, { byInvoice: true, grace: grace * DAY, startOrder });
  if (changesGrace) account.reviewGrace(stage.portal.ended);
  return true;
}

async function changeUnpaid(stage: Stage, step: Step<"settleBill" | "creditUnpaid">): Promise<string | boolean> {
  const { money, subject } = stage;
  const unpaid = stage.bills.filter(
    ({ dueAt, status, processing }) => dueAt && !processing && (status === "open" || status === "uncollectible"),
  );
  const bill = unpaid[step.pick % (unpaid.length || 1)];
  if (!bill) return false;
  if (step.do === "creditUnpaid") {
    const cents = Math.min(bill.cents - bill.goneCents, Math.ceil((bill.cents * step.percent) / 100));
    if (!subject.stripe.creditNote(bill.id, cents)) return false;
    money.takenByOthers.set(bill.id, (money.takenByOthers.get(bill.id) ?? 0) + cents);
    return true;
  }
  const row = stage.rows.find((each) => each.bill === bill.id);
  if (step.at === "stripe" || !row || !stage.isQuiet || !stage.stripeWorks) {
    if (!subject.stripe.settleBill(bill.id, step.as)) return false;
  } else {
    wentThrough(await subject.settleInvoice(row.id, step.as), false);
    const status = stage.bills.find(({ id }) => id === bill.id)?.status;
    assert.equal(status, step.as === "written_off" ? "uncollectible" : step.as, "an admin's order was not carried out");
  }
  stage.count(`settled as ${step.as}`);
  return true;
}
