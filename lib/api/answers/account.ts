import { z } from "zod";
import { type AccountRecord, findAccount } from "@/lib/accounts";
import type { Tx } from "@/lib/kit/database";
import { notFound } from "@/lib/kit/errors";
import { isoTime } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { trialOf } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import { jsonObject, timeOrNull, timestamp } from "../fields";

export const account = z
  .object({
    id: z.string(),
    name: z.string(),
    email: z.string().nullable(),
    external_id: z.string().nullable(),
    plan: z.string(),
    plan_version: z.int().describe("The catalog version whose terms the account keeps."),
    overrides: jsonObject,
    trial_ends_at: timestamp.nullable().describe("Null unless the account is on a trial."),
    suspended: z.boolean(),
    overage_without_card: z.boolean(),
    stripe_customer: z.string().nullable(),
    stripe_subscription: z.string().nullable().describe("Its subscription, or its last."),
    created_at: timestamp,
    closed_at: timestamp.nullable(),
  })
  .meta({ id: "Account" });

export type AccountAnswer = z.infer<typeof account>;

/** Terms come from the view, since a change that has fallen due may not be written yet. */
export async function toAccounts(
  db: Tx,
  found: readonly (readonly [AccountRecord, AccountView])[],
): Promise<AccountAnswer[]> {
  const where = { accountId: { in: found.map(([{ id }]) => id) } };
  const customers = await db.billingAccount.findMany({ where, select: { accountId: true, customerId: true } });
  const subscriptions = await db.subscription.findMany({ where, select: { accountId: true, stripeId: true } });
  return found.map(([{ id, name, email, externalId, createdAt }, { standing }]) => ({
    id,
    name,
    email,
    external_id: externalId,
    plan: standing.terms.id,
    plan_version: standing.timeline.present.plan.version,
    overrides: standing.timeline.present.overrides,
    trial_ends_at: timeOrNull(trialOf(standing.timeline)?.end ?? null),
    suspended: standing.suspended,
    overage_without_card: standing.controls.overageWithoutCard ?? false,
    stripe_customer: customers.find(({ accountId }) => accountId === id)?.customerId ?? null,
    stripe_subscription: subscriptions.find(({ accountId }) => accountId === id)?.stripeId ?? null,
    created_at: isoTime(createdAt),
    closed_at: timeOrNull(standing.closedAt),
  }));
}

export async function toAccount(db: Tx, view: AccountView): Promise<AccountAnswer> {
  const record = await findAccount(db, view.id);
  const [answer] = record ? await toAccounts(db, [[record, view]]) : [];
  if (!answer) throw notFound("account");
  return answer;
}

export async function lockedToAccount(locked: LockedAccount): Promise<AccountAnswer> {
  return toAccount(locked.tx, await locked.view());
}
