import { isDeepStrictEqual } from "node:util";
import { type Actor, auditAccount } from "@/lib/audit";
import { checkedPlan, checkSellable } from "@/lib/catalog/overrides";
import type { Tx } from "@/lib/kit/database";
import { requireOpen } from "@/lib/ledger/core/checks";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { trialEndOf } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import { readBooks } from "./books/read-books";
import type { Books } from "./books/types";
import { orderMove, setTerms } from "./quotes/admin-changes";
import type { Change } from "./quotes/change";
import { type Quote, quoteChange, requireQuote } from "./quotes/quote";
import { moveOf } from "./timeline/phases";
import { samePrice } from "./timeline/prices";

/** An order to put one account on a plan's live terms. Its negotiated terms stay, and so does a change that it has asked for. */
export interface AccountMove {
  /** By default, the account's own plan. */
  plan?: string;
  when: "now" | "next_cycle";
  /** True keeps a subscriber at the present price, and false ends a price that was kept earlier. */
  keepPrice?: boolean;
}

/** What `moveAccount` would do. A move that cannot be made, or that would change nothing, is `blocked`. */
export async function previewAccountMove(db: Tx, account: AccountView, move: AccountMove): Promise<Quote> {
  const books = await readBooks(db, account);
  return quoteChange(books, changeOf(books, move));
}

/** `shownQuote` is the id of the preview that the admin saw. */
export async function moveAccount(
  account: LockedAccount,
  actor: Actor,
  move: AccountMove,
  shownQuote?: string,
): Promise<void> {
  const books = await readBooks(account.tx, await account.view());
  const change = changeOf(books, move);
  requireQuote(quoteChange(books, change), shownQuote);
  await account.apply({ type: "set_timeline", timeline: change.timeline });
  const [from, to] = [books.account.standing.terms.id, change.phase.plan.base.id];
  const when = move.when === "now" ? "now" : "at the next cycle";
  await auditAccount(account, actor, {
    action: "account.moved",
    summary: `Moved from ${from} to the live terms of ${to} ${when}${move.keepPrice ? ", keeping its price" : ""}`,
    data: { from, to, version: account.catalog.version, when: move.when, keep_price: move.keepPrice ?? false },
  });
}

function changeOf(books: Books, { plan, when, keepPrice }: AccountMove): Change {
  const { catalog, standing } = books.account;
  requireOpen(standing);
  const { present } = standing.timeline;
  const target = checkedPlan(catalog, plan ?? present.plan.base.id);
  checkSellable(target, present.overrides, catalog);
  const change =
    when === "now"
      ? setTerms(books, { plan: target.id, keepPrice, pendingChange: "keep", keepTrial: true })
      : orderMove(books, target.id, keepPrice);
  const same = isDeepStrictEqual(target, present.plan.base) && samePrice(change.phase.price, present.price);
  if (same && !moveOf(standing.timeline)) return { ...change, blocked: "The account is on these terms already." };
  const overtaken = when === "next_cycle" && !moveOf(change.timeline);
  const first = trialEndOf(standing.timeline) ? "The end of the trial" : "The customer's own change or cancellation";
  return overtaken ? { ...change, blocked: `${first} comes first.` } : change;
}
