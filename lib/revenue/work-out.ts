import { inSnapshot } from "@/lib/kit/database/snapshot";
import type { Runtime } from "@/lib/runtime";
import { type AccountMonth, bookAccount } from "./arithmetic/book-account";
import { type BookedAccount, readAccounts, type Selection } from "./facts/read-accounts";
import { readSales } from "./facts/read-sales";
import { readUnbilled } from "./facts/read-unbilled";
import type { Month } from "./months";

export const ACCOUNTS_AT_ONCE = 500;

export type WorkedOut = BookedAccount & AccountMonth;

/** Works out a page of accounts from the month before, which must be closed, and from what is new since. */
export function workOut(runtime: Runtime, month: Month, selection: Selection): Promise<WorkedOut[]> {
  const { catalogs } = runtime;
  return inSnapshot(runtime, "revenue", async (ask) => {
    const accounts = await readAccounts(ask, month, selection);
    if (accounts.length === 0) return [];
    const sales = await readSales(ask, catalogs.current, month, accounts);
    const unclosed = accounts.filter(({ stored }) => !stored);
    const unbilled = await readUnbilled(ask, catalogs.current, month, unclosed);
    return accounts.map((account) => {
      const { id, before, isClosed, stored } = account;
      // These two come from rows that change, such as a payment's status, so a closed month cannot work them out again.
      const unbilledCents = stored?.unbilledClosing ?? unbilled.get(id) ?? 0n;
      const recurringCents = stored?.recurringClosing ?? account.recurringCents;
      const facts = { before, isClosed, sales: sales.get(id) ?? [], unbilledCents, recurringCents };
      return { ...account, ...bookAccount(facts, month) };
    });
  });
}
