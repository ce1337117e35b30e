"use server";

import { z } from "zod";
import { extendTrial, startTrial } from "@/lib/accounts";
import { staffAction } from "@/lib/auth";
import { doOnce } from "@/lib/ledger/do-once";
import { account, requestId, text } from "./account-forms";

export const startTrialAction = staffAction(
  "manage_billing",
  account.extend({ plan: text }),
  ({ accountId, plan }, { runtime, actor }) =>
    runtime.ledger.transact(accountId, (held) => startTrial(runtime, held, actor, plan)),
);

export const extendTrialAction = staffAction(
  "manage_billing",
  account.extend({ requestId, days: z.coerce.number("Give a whole number of days.") }),
  (form, { runtime, actor }) =>
    runtime.ledger.transact(form.accountId, (held) =>
      doOnce(held, "extend_trial", form, () => extendTrial(runtime, held, actor, form.days)),
    ),
);
