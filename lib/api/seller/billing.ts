import { z } from "zod";
import {
  changeSubscription,
  listPayments,
  previewSubscription,
  readBilling,
  refreshBillingBriefly,
} from "@/lib/billing";
import { badCursor } from "@/lib/kit/errors";
import { isRowNumber } from "@/lib/kit/ids";
import { isoTime } from "@/lib/kit/time";
import { billing, subscription, toBilling, toSubscription } from "../answers/billing";
import { payment, toPayment } from "../answers/payment";
import { interval, quote, toQuote } from "../answers/quote";
import { optional, timestamp } from "../fields";
import { listOf, pageFields } from "../paging";
import { sellerRoute } from "../route";
import { createCheckout } from "./checkouts";

const { tag } = createCheckout;
const flag = z.enum(["true", "false"]).optional();

const get = sellerRoute({
  name: "getBilling",
  method: "GET",
  path: "/accounts/{id}/billing",
  scope: "read",
  tag,
  summary: "Read an account's billing",
  description: "The subscription, card, offers and auto top-up, as the Billing page shows them.",
  query: z.strictObject({
    refresh: flag.describe("`true` asks Stripe first, for the page that a checkout returns to. It waits up to 8 s."),
  }),
  status: 200,
  answer: billing,
  async handle({ runtime, id, query }) {
    await runtime.ledger.read(id);
    if (query.refresh === "true") await refreshBillingBriefly(runtime, id);
    return toBilling(await readBilling(runtime, id));
  },
});

const payments = sellerRoute({
  name: "listPayments",
  method: "GET",
  path: "/accounts/{id}/payments",
  scope: "read",
  tag,
  summary: "List an account's payments",
  description: "Checkouts that were never completed are left out.",
  query: z.strictObject(pageFields),
  status: 200,
  answer: listOf(payment),
  async handle({ runtime, id, query: { cursor, limit } }) {
    await runtime.ledger.read(id);
    if (cursor && !isRowNumber(cursor)) throw badCursor();
    const page = await listPayments(runtime, { accountId: id, cursor: cursor || undefined, limit });
    return { data: page.payments.map(toPayment), next_cursor: page.nextCursor };
  },
});

const outcome = z
  .object({
    outcome: z
      .enum(["changed", "scheduled", "pending", "action_required"])
      .describe(
        "A `pending` upgrade begins once its payment arrives. For `action_required`, send the customer to `url`.",
      ),
    starts_at: timestamp.nullable().describe("When a `scheduled` change begins."),
    url: z.string().nullable().describe("Where the customer confirms the payment with their bank."),
    subscription: subscription.nullable(),
  })
  .meta({ id: "SubscriptionChange" });

const update = sellerRoute({
  name: "updateSubscription",
  method: "PATCH",
  path: "/accounts/{id}/subscription",
  scope: "billing",
  tag,
  summary: "Change or cancel a subscription",
  description:
    "Does what the customer can do on the Billing page, at the same prices. An upgrade is charged to the saved card " +
    "at once. A downgrade, a new interval and a cancellation begin with the next period.",
  query: z.strictObject({ preview: flag.describe("`true` gives the quote, and changes nothing.") }),
  body: z.strictObject({
    plan: optional(z.string().describe("The present plan undoes a change that has not begun.")),
    interval: optional(interval.describe("The present one unless given.")),
    when: optional(z.enum(["now", "next_period"]).describe("When an upgrade starts. `now` unless given.")),
    cancel: optional(z.boolean().describe("True ends it with its paid period, and false undoes that.")),
    quote: optional(z.string().describe("From a preview or an offer. If it no longer holds, the answer is 409.")),
  }),
  status: 200,
  answer: z.union([outcome, quote]),
  errors: ["conflict", "account_suspended", "payment_failed", "rate_limited"],
  async handle({ runtime, caller, id, query, body }) {
    const order = { ...body, accountId: id };
    if (query.preview === "true") return toQuote(await previewSubscription(runtime, order));
    const done = await changeSubscription(runtime, caller, order);
    const after = await readBilling(runtime, id);
    return {
      outcome: done.outcome === "redirect" ? ("action_required" as const) : done.outcome,
      starts_at: done.outcome === "scheduled" ? isoTime(done.at) : null,
      url: done.outcome === "redirect" ? done.url : null,
      subscription: after.subscription && toSubscription(after.subscription, after.account),
    };
  },
});

export const billingRoutes = [get, payments, createCheckout, update];
