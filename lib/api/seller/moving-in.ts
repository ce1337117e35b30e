import { z } from "zod";
import { findAccounts, importToAccount, previewImport } from "@/lib/accounts";
import { IMPORT_FIELDS } from "@/lib/accounts/import-changes";
import { isRunning, listSubscriptionsAtStripe } from "@/lib/billing";
import { account, toAccounts } from "../answers/account";
import { amount, optional, text } from "../fields";
import { listOf } from "../paging";
import { sellerRoute } from "../route";
import { detailsOrTerms } from "../scopes";
import { broughtKeys } from "./new-account";

const tag = "Accounts";
const MAX_NAMES = 200;
const names = optional(z.array(text).max(MAX_NAMES));

const find = sellerRoute({
  name: "findAccounts",
  method: "POST",
  path: "/accounts/find",
  scope: "accounts",
  tag,
  summary: "Find accounts by your ids, Stripe's ids or their addresses",
  description:
    "Gives every account that has one of them, in one page. It is a POST so that addresses stay out of access logs.",
  body: z.strictObject({ external_ids: names, stripe_customers: names, stripe_subscriptions: names, emails: names }),
  status: 200,
  answer: listOf(account),
  idempotent: false,
  async handle({ runtime: { prisma, ledger }, body }) {
    const {
      external_ids: externalIds,
      stripe_customers: customers,
      stripe_subscriptions: subscriptions,
      emails,
    } = body;
    const records = await findAccounts(prisma, { externalIds, customers, subscriptions, emails });
    const found = await Promise.all(records.map(async (record) => [record, await ledger.read(record.id)] as const));
    return { data: await toAccounts(prisma, found), next_cursor: null };
  },
});

const byPool = z.record(z.string(), amount);

const importChange = z
  .object({
    field: z.enum(IMPORT_FIELDS),
    pool: z.string().optional(),
    from: z.string().nullable(),
    to: z.string(),
    applied: z.boolean().describe("False where the account stays as it is."),
    note: z.string().optional().describe("Why `update` would not apply it either, or what else to know of it."),
  })
  .meta({ id: "ImportChange" });

const importInto = sellerRoute({
  name: "importToAccount",
  method: "POST",
  path: "/accounts/{id}/import",
  scope: detailsOrTerms(["external_id", "name", "keys", "update", "preview"]),
  tag,
  summary: "Import into an account that is there already",
  description:
    "Gives the account what it never had, such as a key or a subscription, and lists where else it differs. " +
    "All of it is stored or none, and sending it again changes nothing.",
  body: z.strictObject({
    external_id: optional(text),
    name: optional(text),
    email: optional(text.describe("Becomes an owner. Other members stay.")),
    plan: optional(
      z.string().describe("A subscriber's plan changes only if the subscription's price at Stripe means it."),
    ),
    stripe_customer: optional(text),
    stripe_subscription: optional(text),
    keys: optional(broughtKeys),
    used: optional(byPool.describe("Per pool, this cycle's opening balance. Charges made here count on top of it.")),
    credits: optional(byPool.describe("Per pool, all the credits that the customer brings along.")),
    update: optional(z.boolean().describe("Also replaces what differs.")),
    preview: optional(z.boolean().describe("Gives the same answer or refusal, and stores nothing.")),
  }),
  status: 200,
  answer: z.object({ changes: z.array(importChange) }).meta({ id: "ImportResult" }),
  errors: ["conflict", "limit_reached"],
  idempotent: false,
  async handle({ runtime, caller, id, body }) {
    const { external_id: externalId, stripe_customer: customer, stripe_subscription: subscription } = body;
    const keys = body.keys?.map((key) => ({ ...key, expiresAt: key.expires_at }));
    const given = { ...body, externalId, customer, subscription, keys };
    return { changes: await (body.preview ? previewImport : importToAccount)(runtime, caller, id, given) };
  },
});

const stripeSubscription = z
  .object({
    id: z.string(),
    status: z.string().describe("As Stripe has it."),
    running: z.boolean().describe("Only one that is running can be adopted."),
    price: z.string().describe("The id of its price."),
    plan: z.string().nullable().describe("The plan that the price means, if the catalog says."),
  })
  .meta({ id: "StripeSubscription" });

const listAtStripe = sellerRoute({
  name: "listStripeSubscriptions",
  method: "GET",
  path: "/stripe-subscriptions",
  scope: "read",
  tag,
  summary: "List a Stripe customer's subscriptions",
  description: "Reads from Stripe those that have not ended, to find one to adopt. The customer needs no account.",
  query: z.strictObject({ stripe_customer: text }),
  status: 200,
  answer: listOf(stripeSubscription),
  async handle({ runtime, query }) {
    const found = await listSubscriptionsAtStripe(runtime, query.stripe_customer);
    const data = found.map(({ id, status, price }) => {
      return {
        id,
        status,
        running: isRunning({ status }),
        price: price.id,
        plan: price.listedPlan ?? price.madeForPlan,
      };
    });
    return { data, next_cursor: null };
  },
});

export type StripeSubscriptionAnswer = z.infer<typeof stripeSubscription>;

export const movingInRoutes = [find, importInto, listAtStripe];
