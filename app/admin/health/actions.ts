"use server";

import { z } from "zod";
import { forgiveDebt } from "@/lib/accounts";
import { compareWithStripe } from "@/lib/admin/health/billing-health";
import { orderLedgerCheck } from "@/lib/admin/health/ledger-checks";
import { retryEvent, retryJobs } from "@/lib/admin/health/troubled-jobs";
import { staffAction } from "@/lib/auth";
import { probePermissions, SETTLEMENTS, settleInvoice } from "@/lib/billing";
import { explained } from "@/lib/billing/stripe/client";
import { isRowNumber } from "@/lib/kit/ids";

const jobId = z.string().refine(isRowNumber, "There is no such job.").transform(BigInt);

export const checkLedgerAction = staffAction("manage_system", z.object({}), (_, { runtime }) =>
  orderLedgerCheck(runtime),
);

export const compareWithStripeAction = staffAction(
  "manage_system",
  z.object({ accountId: z.string() }),
  ({ accountId }, { runtime, actor }) => compareWithStripe(runtime, actor, accountId),
);

export const checkPermissionsAction = staffAction("manage_system", z.object({}), (_, { runtime }) =>
  probePermissions(runtime).catch((error: unknown) => Promise.reject(explained(error))),
);

export const retryJobsAction = staffAction(
  "manage_system",
  z.object({ id: jobId.optional() }),
  async ({ id }, { runtime, actor }) => {
    await retryJobs(runtime, actor, id);
  },
);

export const retryEventAction = staffAction(
  "manage_system",
  z.object({ id: z.string() }),
  ({ id }, { runtime, actor }) => retryEvent(runtime, actor, id),
);

export const forgiveDebtAction = staffAction(
  "manage_billing",
  z.object({ accountId: z.string(), pool: z.string(), reason: z.string() }),
  async (form, { runtime, actor }) => {
    await runtime.ledger.transact(form.accountId, (account) => forgiveDebt(account, actor, form));
  },
);

export const settleInvoiceAction = staffAction(
  "manage_billing",
  z.object({ paymentId: z.string(), as: z.enum(SETTLEMENTS) }),
  async ({ paymentId, as }, { runtime, actor }) => {
    await settleInvoice(runtime, actor, paymentId, as);
  },
);
