"use server";

import { z } from "zod";
import { extendTrial, startTrial } from "@/lib/accounts";
import { staffAction } from "@/lib/auth";
import { doOnce } from "@/lib/ledger/do-once";

export const startTrialAction = staffAction(
  "manage_billing",
  z.object({ accountId: z.string(), plan: z.string() }),
  ({ accountId, plan }, { runtime, actor }) =>
    runtime.ledger.transact(accountId, (account) => startTrial(runtime, account, actor, plan)),
);

export const extendTrialAction = staffAction(
  "manage_billing",
  z.object({
    accountId: z.string(),
    requestId: z.string().regex(/^\w{1,64}$/, "Reload the page and try again."),
    days: z.coerce.number("Give a whole number of days."),
  }),
  (form, { runtime, actor }) =>
    runtime.ledger.transact(form.accountId, (account) =>
      doOnce(account, "extend_trial", form, () => extendTrial(runtime, account, actor, form.days)),
    ),
);
