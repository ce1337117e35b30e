import { minOf } from "@/lib/kit/amounts";
import {
  entriesToReach,
  isWhollyReturned,
  type NewMoney,
  shareOf,
  type Totals,
  totalsOf,
  unitsTakenBack,
} from "../books/money";
import type { Writes } from "../books/record";
import type { GiveBack, Payment } from "../books/types";
import { type Commands, problemAlert, recording, type Step } from "./actions";
import type { Facts, ReturnAtStripe } from "./facts";
import { takePlanBack } from "./take-plan-back";

/**
 * "Returns" are refunds, credit notes and disputes. This records a paid payment's returns, takes back what they had
 * paid for, and then carries out any orders to give more money back.
 */
export function followReturns(facts: Facts, payment: Payment): Step | null {
  const { id, status, recheck } = payment;
  if (!recheck || status === "pending" || status === "open") return null;
  const done = recording({ payment: { id, recheck: false } });
  if (status !== "paid" || payment.kind === "elsewhere") return done;
  const read = facts.atStripe.returns.get(id);
  if (!read) return { do: "read_returns", payment };
  const { kinds, found: returns } = read;

  const before = totalsOf(payment);
  const wanted = returns.map(({ kind, reference, at, cents, cashCents }): NewMoney => {
    const taxCents = shareOf(before.taxCents, minOf(cents, before.totalCents), before.totalCents);
    return { kind, reference, at, cents, cashCents, taxCents };
  });
  const money = entriesToReach(payment, kinds, wanted, new Date(facts.account.now));
  if (money.length > 0) return recording(withEffects(facts, payment, money, returns));
  for (const order of payment.giveBacks) {
    const step = giveBack(facts, payment, order, returns);
    if (step) return step;
  }
  // Returns that Stripe would not let Farebox read are looked for again at the next check.
  return facts.atStripe.setAside.has(unreadReturns(payment)) ? null : done;
}

/** The subject that is set aside when the key may read only some kinds of a payment's returns. */
export function unreadReturns({ id }: Payment): string {
  return `${id} returns`;
}

function giveBack(facts: Facts, payment: Payment, order: GiveBack, returns: readonly ReturnAtStripe[]): Step | null {
  const { totalCents, returnedCents, cashLeftCents, dispute } = totalsOf(payment);
  const { key, by } = order;
  const made = returns.filter((each) => each.key === key);
  const failed = made.some(({ failedCents }) => failedCents > 0n);
  const asked = by === "admin" ? BigInt(order.cents) : shareOf(totalCents, BigInt(order.cents), payment.cents);
  const cents = minOf(asked - made.reduce((sum, each) => sum + each.cents, 0n), totalCents - returnedCents);
  // Disputed money is left to the bank. An admin's failed refund is not retried, since the admin can order another.
  if (cents <= 0n || dispute === "open" || (failed && by === "admin")) return null;
  if (by === "admin" && facts.atStripe.refusals.has(payment.id)) {
    return recording({ payment: { id: payment.id, giveBacks: payment.giveBacks.filter((other) => other !== order) } });
  }
  // Stripe refunds no part of a charge whose dispute was lost, so what Farebox still owes goes to the balance.
  const cardTakesIt = payment.paymentIntentId && !failed && !(dispute === "lost" && by === "farebox");
  const toCard = cardTakesIt ? minOf(cents, cashLeftCents) : 0n;
  return toCard > 0n
    ? { do: "give_back", payment, key, cents: toCard, to: "card" }
    : { do: "give_back", payment, key, cents, to: "balance" };
}

function withEffects(facts: Facts, payment: Payment, money: NewMoney[], returns: readonly ReturnAtStripe[]): Writes {
  const before = totalsOf(payment);
  const after = totalsOf({ money: [...payment.money, ...money] });
  const newDispute = after.dispute !== before.dispute;
  const disputed = newDispute && before.dispute !== "open" && after.dispute !== "won";
  // Only the start of a dispute stops overage, so that losing the dispute does not overrule an admin who let it go on.
  const stopsOverage = payment.kind === "overage" && (disputed || (payment.stopsOverage && after.dispute !== "won"));
  const writes: Writes = { payment: { id: payment.id, stopsOverage }, money };
  if (facts.account.standing.closedAt !== null) return writes;

  // Money that Farebox gives back by itself had bought nothing, so nothing is taken for it.
  const ownKeys = payment.giveBacks.flatMap(({ key, by }) => (by === "farebox" ? key : []));
  const isOwn = ({ reference }: NewMoney): boolean =>
    returns.some((each) => each.reference === reference && ownKeys.includes(each.key ?? ""));
  const returnedMore =
    after.returnedCents > before.returnedCents && money.some((each) => each.cents > 0n && !isOwn(each));
  const planBack = returnedMore && isWhollyReturned(after) ? takePlanBack(facts, payment, after) : null;
  const commands = [...adjustGrant(payment, before, after), ...(planBack?.commands ?? [])];
  if (disputed || returnedMore) commands.push(...pauseTopUps(facts, disputed ? "dispute" : "refund"));
  if (stopsOverage && !payment.stopsOverage) {
    const message = `The payment for "${payment.description}" is disputed. Contact us if this is a mistake.`;
    commands.push(problemAlert("Overage is stopped", message));
  }
  return { ...planBack, ...writes, commands };
}

function adjustGrant({ grantId, units }: Payment, before: Totals, after: Totals): Commands {
  if (!grantId || !units) return [];
  const refund = after.returnedCents < before.returnedCents ? "A refund failed" : "Refunded";
  const dispute = after.dispute === "open" ? "The payment is disputed" : "A dispute was decided";
  const reason = after.dispute === before.dispute ? refund : dispute;
  const takenBack = unitsTakenBack(units, after);
  return [{ type: "adjust_grant", grantId, takenBack, frozen: after.dispute === "open", reason }];
}

function pauseTopUps({ account }: Facts, reason: "dispute" | "refund"): Commands {
  const settings = account.standing.controls.autoTopUp;
  if (!settings || settings.paused) return [];
  return [
    { type: "pause_top_ups", reason },
    { type: "alert", alert: { kind: "auto_top_up_paused", data: { reason } } },
  ];
}
