"use server";

import { redirect } from "next/navigation";
import { z } from "zod";
import { TERM_TEXT, typedTerms } from "@/components/admin/typed-terms";
import { typedCents, typedNumber } from "@/components/billing/typed-amounts";
import { findAccount } from "@/lib/accounts";
import {
  type Actor,
  adminActor,
  changeTerms,
  closeAccount,
  grantCredits,
  reverseCharge,
  setOverageWithoutCard,
  setSuspended,
  takeBackCredits,
} from "@/lib/admin";
import { issueKey, withdrawKey } from "@/lib/admin/accounts/customer-keys";
import { doOnce } from "@/lib/admin/accounts/do-once";
import { negotiateTerms } from "@/lib/admin/accounts/negotiate-terms";
import { openAccount } from "@/lib/admin/accounts/open-account";
import { refund } from "@/lib/admin/accounts/refund";
import { adminAction, type UserContext } from "@/lib/auth";
import { invalidRequest } from "@/lib/kit/errors";
import { DAY_MS } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";

const text = z.string();
const account = z.object({ accountId: text });
const requestId = text.regex(/^\w{1,64}$/, "Reload the page and try again.");
const adjustment = account.extend({
  requestId,
  pool: text.optional(),
  credits: text.transform(typedNumber),
  reason: text,
});
const endOfDay = z.iso.date("Give a date, such as 2027-04-30.").transform((day) => Date.parse(day) + DAY_MS);

function locked<Result>(
  { runtime, user }: UserContext,
  accountId: string,
  work: (account: LockedAccount, actor: Actor) => Promise<Result>,
): Promise<Result> {
  return runtime.ledger.transact(accountId, (held) => work(held, adminActor(user)));
}

export const openAccountAction = adminAction(
  z.object({ name: text, plan: text, email: text.optional(), external_id: text.optional() }),
  async ({ external_id: externalId, ...fields }, { runtime, user }) => {
    redirect(`/admin/accounts/${await openAccount(runtime, adminActor(user), { ...fields, externalId })}`);
  },
);

export const issueKeyAction = adminAction(account.extend({ name: text }), async ({ accountId, name }, admin) => ({
  data: { secret: await locked(admin, accountId, (held, actor) => issueKey(held, actor, name)) },
}));

export const withdrawKeyAction = adminAction(account.extend({ keyId: text }), ({ accountId, keyId }, admin) =>
  locked(admin, accountId, (held, actor) => withdrawKey(held, actor, keyId)),
);

export const changePlanAction = adminAction(account.extend({ plan: text }), ({ accountId, plan }, admin) =>
  locked(admin, accountId, (held, actor) => changeTerms(held, actor, { plan })),
);

export const negotiateAction = adminAction(
  account.extend({ seen: text }).catchall(TERM_TEXT),
  async ({ accountId, seen, ...fields }, admin) => {
    await locked(admin, accountId, (held, actor) => negotiateTerms(held, actor, { seen, fields: typedTerms(fields) }));
    redirect(`/admin/accounts/${accountId}`);
  },
);

export const dropTermsAction = adminAction(account, async ({ accountId }, admin) => {
  await locked(admin, accountId, (held, actor) => changeTerms(held, actor, { overrides: null }));
  redirect(`/admin/accounts/${accountId}`);
});

export const grantAction = adminAction(adjustment.extend({ expires_at: endOfDay.optional() }), (form, admin) =>
  locked(admin, form.accountId, (held, actor) =>
    doOnce(held, "grant", form, () => grantCredits(held, actor, { ...form, expiresAt: form.expires_at })),
  ),
);

export const takeBackAction = adminAction(adjustment, (form, admin) =>
  locked(admin, form.accountId, (held, actor) =>
    doOnce(held, "take_back", form, () => takeBackCredits(held, actor, form)),
  ),
);

export const reverseAction = adminAction(
  account.extend({ entryId: text, reason: text, regrant: z.stringbool().optional() }),
  async (form, admin) => {
    await locked(admin, form.accountId, (held, actor) => reverseCharge(held, actor, form));
  },
);

export const refundAction = adminAction(
  account.extend({ paymentId: text, amount: text, reason: text, requestId }),
  (form, { runtime, user }) =>
    refund(runtime, adminActor(user), { ...form, cents: typedCents(form.amount, runtime.catalogs.current.currency) }),
);

export const suspendAction = adminAction(
  account.extend({ suspended: z.stringbool(), reason: text.optional() }),
  (form, admin) =>
    locked(admin, form.accountId, (held, actor) => setSuspended(held, actor, form.suspended, form.reason)),
);

export const allowOverageAction = adminAction(account.extend({ allowed: z.stringbool() }), (form, admin) =>
  locked(admin, form.accountId, (held, actor) => setOverageWithoutCard(held, actor, form.allowed)),
);

export const closeAccountAction = adminAction(account.extend({ name: text.trim() }), ({ accountId, name }, admin) =>
  locked(admin, accountId, async (held, actor) => {
    if ((await findAccount(held.tx, accountId))?.name !== name)
      throw invalidRequest("name", "This is not the account's name.");
    await closeAccount(held, actor);
  }),
);
