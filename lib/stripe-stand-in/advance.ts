import { expireOldSessions } from "./checkout";
import { finishDebit } from "./debits";
import { collect, passDueDate, renewOrEnd } from "./subscriptions";
import { at, onClockOf, type World } from "./world";

interface Due {
  time: number;
  run(then: World): void;
}

/** Does whatever the clocks have made due, in order and each at its own time. */
export function advance(world: World): void {
  expireOldSessions(world);
  for (let due = firstDue(world); due; due = firstDue(world)) due.run(at(world, due.time));
}

function firstDue(world: World): Due | null {
  const { intents, invoices, subscriptions } = world.records;
  let first: Due | null = null;
  const consider = (customer: string, time: number, run: Due["run"]): void => {
    if (time < (first?.time ?? Infinity) && time <= onClockOf(world, customer).now()) first = { time, run };
  };
  for (const intent of Object.values(intents)) {
    if (intent.clearsAt) consider(intent.customer, intent.clearsAt, (then) => finishDebit(then, intent, "succeeded"));
  }
  for (const invoice of Object.values(invoices)) {
    if (invoice.advanceAt) consider(invoice.customer, invoice.advanceAt, (then) => collect(then, invoice, false));
    if (invoice.lateAt) consider(invoice.customer, invoice.lateAt, (then) => passDueDate(then, invoice));
  }
  for (const each of Object.values(subscriptions)) {
    if (each.status === "canceled") continue;
    consider(each.customer, Math.min(each.periodEnd, each.cancelAt ?? Infinity), (then) => renewOrEnd(then, each));
  }
  return first;
}
