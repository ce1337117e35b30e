import type { Tx } from "@/lib/kit/database";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { AccountView } from "@/lib/ledger/types";
import { readBooks } from "./books/read-books";
import { orderMove, setTerms, type TermsOrder } from "./quotes/admin-changes";
import { type Quote, quoteChange, requireQuote } from "./quotes/quote";

/** What an admin's change would do, and the next bill after it. Nothing is changed. */
export async function quoteTerms(db: Tx, account: AccountView, order: TermsOrder): Promise<Quote> {
  const books = await readBooks(db, account);
  return quoteChange(books, setTerms(books, order));
}

/**
 * Makes an admin's change. It needs neither Stripe nor the lease: the same commit queues the job that tells Stripe, and
 * a payment that was priced from the old terms is withdrawn or given back by that job.
 */
export async function applyTerms(account: LockedAccount, order: TermsOrder, shownQuote?: string): Promise<Quote> {
  const books = await readBooks(account.tx, await account.view());
  const change = setTerms(books, order);
  const quote = quoteChange(books, change);
  requireQuote(quote, shownQuote);
  await account.apply({ type: "set_timeline", timeline: change.timeline });
  return quote;
}

/** Orders the account's move to a plan's live terms, or with null calls its move off. */
export async function applyMove(account: LockedAccount, plan: string | null): Promise<void> {
  const { timeline } = orderMove(await readBooks(account.tx, await account.view()), plan);
  await account.apply({ type: "set_timeline", timeline });
}

/** Lets overage go on though an overage invoice was disputed. An invoice that is unpaid still stops it. */
export async function overlookDisputes(account: LockedAccount): Promise<void> {
  const { tx, id: accountId } = account;
  await tx.payment.updateMany({ where: { accountId, stopsOverage: true }, data: { stopsOverage: false } });
  const unpaid = await tx.payment.count({ where: { accountId, status: "open", kind: { not: "upgrade" } } });
  await account.apply({ type: "configure", overageBlocked: unpaid > 0 });
}
