"use server";

import { z } from "zod";
import { creditsByPool } from "@/components/admin/reversals-table";
import type { Review } from "@/components/admin/reviewed-form";
import { DATE_AND_CLOCK_FIELD } from "@/components/admin/time-fields";
import { findByExternalId } from "@/lib/accounts";
import { orderReversal, previewReversal } from "@/lib/accounts/reversals/order-reversal";
import { staffAction } from "@/lib/auth";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { formatDateTime, formatNumber } from "@/lib/kit/format";
import { instantOf } from "@/lib/usage/calendar";

const name = z.string().trim().min(1).optional();

const form = z.object({
  from: DATE_AND_CLOCK_FIELD,
  to: DATE_AND_CLOCK_FIELD,
  reason: z.string(),
  account: name,
  key_id: name,
  operation: name,
  regrant: z.string().optional(),
  reviewed: z.string().optional(),
});

/** The first answer is a review of what would be reversed. Only a form that has been reviewed orders it. */
export const reverseSpanAction = staffAction(
  "manage_billing",
  form,
  async (sent, { runtime, actor, user }): Promise<{ data?: Review }> => {
    const [from, to] = [instantOf(sent.from, user.timeZone), instantOf(sent.to, user.timeZone)];
    if (to <= from) throw invalidRequest("to", "The end must come after the start.");
    const account = sent.account && ((await findByExternalId(runtime, sent.account)) ?? sent.account);
    const { reason, operation, key_id: keyId } = sent;
    const order = { from, to, reason, account, keyId, operation, regrant: sent.regrant !== undefined };
    if (sent.reviewed) {
      await orderReversal(runtime, actor, order);
      return {};
    }
    const { accounts, charges, units } = await previewReversal(runtime, order);
    if (charges === 0) throw new FareboxError("conflict", "No charge in that time is left to reverse.");
    const facts = {
      From: [formatDateTime(from, user.timeZone, { seconds: true })],
      "Up to": [formatDateTime(to, user.timeZone, { seconds: true })],
      Accounts: [formatNumber(accounts)],
      Charges: [formatNumber(charges)],
      Credits: creditsByPool(runtime.catalogs.current, units),
      "Credits that have ended": [order.regrant ? "Come as a gift" : "Do not come back"],
    };
    const review = { facts: Object.entries(facts).map(([label, lines]) => ({ label, lines })), warnings: [] };
    return { data: { ...review, sent: { ...sent, reviewed: "true" } } };
  },
);
