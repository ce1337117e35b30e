"use server";

import { refresh } from "next/cache";
import { redirect } from "next/navigation";
import { z } from "zod";
import { describeQuote } from "@/components/admin/accounts/billing-words";
import type { Review } from "@/components/admin/reviewed-form";
import { DATE_FIELD } from "@/components/admin/time-fields";
import { TERM_TEXT, typedTerms } from "@/components/admin/typed-terms";
import { checkedCents } from "@/components/portal/billing/typed-amounts";
import { chosenOperations, OPERATIONS_FIELDS } from "@/components/portal/keys/key-operations";
import {
  closeAccount,
  createAccount,
  findAccount,
  giveSignupCredits,
  grantCredits,
  renameAccount,
  replaceOwner,
  reverseCharge,
  setMember,
  setSuspended,
  takeBackCredits,
} from "@/lib/accounts";
import { MAX_MOVED, type MoveResult, moveSelection } from "@/lib/admin/accounts/move-selection";
import { negotiateTerms, reviewTerms, type TermsForm } from "@/lib/admin/accounts/negotiate-terms";
import { staffAction } from "@/lib/auth";
import { adoptSubscription, readBilling, refund, resumeOverage, setOverageWithoutCard } from "@/lib/billing";
import { createKey, revokeKey, updateKey } from "@/lib/keys";
import { invalidRequest, isFareboxError } from "@/lib/kit/errors";
import { formatDate } from "@/lib/kit/format";
import { doOnce } from "@/lib/ledger/do-once";
import { account, creditsForm, endOfDay, locked, requestId, text } from "./account-forms";

const adjustment = creditsForm.extend({ reason: text });

export const openAccountAction = staffAction(
  "manage_accounts",
  z.object({ name: text, plan: text, email: text.optional(), external_id: text.optional() }),
  async ({ external_id: externalId, ...fields }, { runtime, actor }) => {
    const made = await runtime.prisma.$transaction(async (tx) => {
      const opened = await createAccount(runtime, tx, actor, { ...fields, externalId });
      await giveSignupCredits(runtime, opened);
      return opened;
    });
    redirect(`/admin/accounts/${made.id}`);
  },
);

/** `shown_*` are the values that the form opened with. Only a field that differs from those is written. */
export const editAccountAction = staffAction(
  "manage_accounts",
  account.extend({
    name: text,
    email: text.optional(),
    external_id: text.optional(),
    replace_owner: z.stringbool().optional(),
    shown_name: text,
    shown_email: text.optional(),
    shown_external_id: text.optional(),
  }),
  (form, admin) =>
    locked(admin, form.accountId, async (held, actor) => {
      const edited = (field: "name" | "email" | "external_id"): string | null | undefined =>
        form[field] === form[`shown_${field}`] ? undefined : form[field]?.trim() || null;
      const [name, email] = [edited("name") === undefined ? undefined : form.name, edited("email")];
      await renameAccount(held, actor, { name, email, externalId: edited("external_id") });
      if (email && form.replace_owner) await replaceOwner(held, actor, form.shown_email ?? null, email);
    }),
);

export const setMemberAction = staffAction(
  "manage_accounts",
  account.extend({ email: text, role: z.enum(["owner", "member", "none"]) }),
  ({ accountId, email, role }, admin) =>
    locked(admin, accountId, (held, actor) => setMember(held, actor, email, role === "none" ? null : role)),
);

export const moveSelectionAction = staffAction(
  "manage_billing",
  z.object({
    plan: text.optional(),
    when: z.enum(["now", "next_cycle"]),
    price: z.enum(["new", "keep"]),
    quotes: text
      .transform((pairs) => pairs.split(" ").map((pair) => pair.split(":")))
      .pipe(z.array(z.tuple([text, text])).max(MAX_MOVED)),
  }),
  async ({ plan, when, price, quotes }, { runtime, actor }): Promise<{ data: MoveResult }> => ({
    data: await moveSelection(runtime, actor, new Map(quotes), { plan, when, keepPrice: price === "keep" }),
  }),
);

export const issueKeyAction = staffAction(
  "manage_keys",
  account.extend({ name: text }).and(OPERATIONS_FIELDS),
  async (form, admin) => {
    const fields = { name: form.name, operations: chosenOperations(form) };
    const made = await locked(admin, form.accountId, (held, actor) => createKey(held, actor, fields));
    return { data: { secret: made.secret ?? "" } };
  },
);

export const limitKeyAction = staffAction(
  "manage_keys",
  account.extend({ keyId: text }).and(OPERATIONS_FIELDS),
  async (form, admin) => {
    const fields = { operations: chosenOperations(form) };
    await locked(admin, form.accountId, (held, actor) => updateKey(held, actor, form.keyId, fields));
  },
);

export const withdrawKeyAction = staffAction(
  "manage_keys",
  account.extend({ keyId: text }),
  ({ accountId, keyId }, admin) => locked(admin, accountId, (held, actor) => revokeKey(held, actor, keyId)),
);

const termsForm = account
  .extend({
    seen: text,
    plan: text.optional(),
    negotiated: z.enum(["keep", "drop"]).optional(),
    subscription: z.enum(["keep", "end"]).optional(),
    interval: z.enum(["month", "year"]).optional(),
    pending_change: z.enum(["keep", "drop"]).optional(),
    until: DATE_FIELD.optional(),
    quote: text.optional(),
  })
  .catchall(TERM_TEXT);

/** Applies the terms if the form carries a quote that still holds. Otherwise it answers with their review. */
export const setTermsAction = staffAction(
  "manage_billing",
  termsForm,
  async (sent, admin): Promise<{ data: Review }> => {
    const { runtime, user } = admin;
    const { accountId, seen, plan, negotiated, subscription, interval, pending_change, until, quote, ...typed } = sent;
    const form: TermsForm = {
      seen,
      plan,
      interval,
      fields: typedTerms(typed, runtime.catalogs.current.currency),
      pendingChange: pending_change,
      until: until === undefined ? undefined : { date: until, timeZone: user.timeZone },
      dropNegotiated: negotiated === "drop",
      endSubscription: subscription === "end",
    };
    try {
      if (quote !== undefined) {
        await locked(admin, accountId, (held, actor) => negotiateTerms(held, actor, form, quote));
        redirect(`/admin/accounts/${accountId}`);
      }
    } catch (error) {
      if (!isFareboxError(error) || !["quote", "pending_change"].includes(String(error.details.parameter))) throw error;
    }
    const billing = await readBilling(runtime, accountId);
    const review = await reviewTerms(runtime.prisma, billing.account, form).catch((error: unknown) => {
      // The customer may have asked for the change after the page was drawn, and the form must then show the question.
      if (isFareboxError(error) && error.details.parameter === "pending_change") refresh();
      throw error;
    });
    const words = describeQuote(review, billing, form, user.timeZone);
    if (until) words.facts.push({ label: "Negotiated terms end", lines: [formatDate(until, "UTC")] });
    return { data: { ...words, sent: { ...sent, quote: review.id }, stale: quote !== undefined } };
  },
);

export const adoptAction = staffAction(
  "manage_billing",
  account.extend({ stripe_subscription: text.trim().min(1), plan: text.optional() }),
  ({ accountId, plan, stripe_subscription: subscription }, { runtime, actor }) =>
    adoptSubscription(runtime, actor, accountId, { plan, subscription }, async () => undefined),
);

export const resumeOverageAction = staffAction("manage_billing", account, ({ accountId }, admin) =>
  locked(admin, accountId, resumeOverage),
);

export const grantAction = staffAction("grant", adjustment.extend({ expires_at: endOfDay.optional() }), (form, admin) =>
  locked(admin, form.accountId, (held, actor) =>
    doOnce(held, "grant", form, () => grantCredits(held, actor, { ...form, expiresAt: form.expires_at })),
  ),
);

export const takeBackAction = staffAction("manage_billing", adjustment, (form, admin) =>
  locked(admin, form.accountId, (held, actor) =>
    doOnce(held, "take_back", form, () => takeBackCredits(held, actor, form)),
  ),
);

export const reverseAction = staffAction(
  "reverse",
  account.extend({ entryId: text, reason: text, regrant: z.stringbool().optional() }),
  async (form, admin) => {
    await locked(admin, form.accountId, (held, actor) => reverseCharge(held, actor, form));
  },
);

export const refundAction = staffAction(
  "manage_billing",
  account.extend({ paymentId: text, amount: text, reason: text, requestId }),
  (form, { runtime, actor }) =>
    refund(runtime, actor, { ...form, cents: checkedCents("amount", form.amount, runtime.catalogs.current.currency) }),
);

export const suspendAction = staffAction(
  "suspend",
  account.extend({ suspended: z.stringbool(), reason: text.optional() }),
  (form, admin) =>
    locked(admin, form.accountId, (held, actor) => setSuspended(held, actor, form.suspended, form.reason)),
);

export const allowOverageAction = staffAction(
  "manage_billing",
  account.extend({ allowed: z.stringbool() }),
  (form, admin) => locked(admin, form.accountId, (held, actor) => setOverageWithoutCard(held, actor, form.allowed)),
);

export const closeAccountAction = staffAction(
  "manage_accounts",
  account.extend({ name: text.trim() }),
  ({ accountId, name }, admin) =>
    locked(admin, accountId, async (held, actor) => {
      if ((await findAccount(held.tx, accountId))?.name !== name)
        throw invalidRequest("name", "This is not the account's name.");
      await closeAccount(held, actor);
    }),
);
