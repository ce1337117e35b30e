import type { BalanceChangeRecord } from "./records";
import { renderCustomer } from "./render";
import { add, find, newId, type World } from "./world";

type Change = Omit<BalanceChangeRecord, "id" | "created" | "endingBalance">;

/** The only writer of a customer's balance, so that every change has its transaction and its event. */
export function changeBalance(world: World, change: Change): BalanceChangeRecord {
  const customer = find(world.records.customers, change.customer);
  customer.balance += change.amount;
  world.emit("customer.updated", renderCustomer(world, customer));
  const stamp = { id: newId("cbtxn"), created: world.now(), endingBalance: customer.balance };
  return add(world.records.balanceChanges, { ...stamp, ...change });
}
