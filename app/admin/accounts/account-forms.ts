// What the actions of an account's page share. Next lets a file of server actions export nothing else.
import { z } from "zod";
import { checkedNumber } from "@/components/portal/billing/typed-amounts";
import type { Actor } from "@/lib/audit";
import type { UserContext } from "@/lib/auth";
import { DAY_MS } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";

export const text = z.string();
export const account = z.object({ accountId: text });

/** The page gives each form an id, so that a form which is sent twice is carried out once. */
export const requestId = text.regex(/^\w{1,64}$/, "Reload the page and try again.");

export const creditsForm = account.extend({
  requestId,
  pool: text.optional(),
  credits: text.transform((typed) => checkedNumber("credits", typed)),
});

export const endOfDay = z.iso.date("Give a date, such as 2027-04-30.").transform((day) => Date.parse(day) + DAY_MS);

export function locked<Result>(
  { runtime, actor }: UserContext,
  accountId: string,
  work: (account: LockedAccount, actor: Actor) => Promise<Result>,
): Promise<Result> {
  return runtime.ledger.transact(accountId, (held) => work(held, actor));
}
