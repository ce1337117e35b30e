import { z } from "zod";
import { forgiveDebt, grantCredits, takeBackCredits } from "@/lib/accounts";
import { decimalsOf } from "@/lib/catalog/by-id";
import { toCredits } from "@/lib/kit/amounts";
import { isoTime } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { entry, toEntry } from "../answers/entry";
import { amount, credits, creditsOrNull, givenMoney, optional, text, time, timeOrNull, timestamp } from "../fields";
import { remember, type Seller, sellerRoute } from "../route";

const tag = "Grants";

const adjustment = {
  credits: amount,
  reason: text.describe("The customer sees it beside the credits."),
  pool: optional(z.string().describe("The catalog's first pool unless given.")),
};

export const newGrant = z.strictObject({
  ...adjustment,
  expires_at: optional(time.describe("Never unless given.")),
  paid: optional(
    z
      .strictObject({ amount: givenMoney, reference: text.describe("Such as a transfer's id. The customer sees it.") })
      .describe("What the customer paid for them outside Stripe. They then count as bought credits, and as revenue."),
  ),
});

const grant = z
  .object({
    id: z.string(),
    credits,
    pool: z.string(),
    reason: z.string(),
    remaining: credits.nullable().describe("The account's balance with the grant. Null where unlimited."),
    created_at: timestamp,
    expires_at: timestamp.nullable(),
  })
  .meta({ id: "Grant" });

const create = sellerRoute({
  name: "createGrant",
  method: "POST",
  path: "/accounts/{id}/grants",
  scope: "billing",
  tag,
  summary: "Grant credits",
  description: "Grants are drawn on after the allowance, the soonest to expire first.",
  body: newGrant,
  status: 201,
  answer: grant,
  errors: ["conflict"],
  handle: (request) =>
    request.runtime.ledger.transact(request.id, async (locked) =>
      remember(request, locked.tx, await addGrant(locked, request.caller, request.body)),
    ),
});

const takeBack = sellerRoute({
  name: "takeBackCredits",
  method: "POST",
  path: "/accounts/{id}/take-backs",
  scope: "billing",
  tag,
  summary: "Take back granted credits",
  description: "Takes unspent credits, gifts before bought ones. More than there is is refused.",
  body: z.strictObject({ ...adjustment, grant: optional(text.describe("Takes from this grant alone.")) }),
  status: 201,
  answer: entry,
  handle: (request) =>
    request.runtime.ledger.transact(request.id, async (locked) => {
      const taken = await takeBackCredits(locked, request.caller, { ...request.body, grantId: request.body.grant });
      return remember(request, locked.tx, toEntry(locked.catalog, taken));
    }),
});

const forgive = sellerRoute({
  name: "forgiveDebt",
  method: "POST",
  path: "/accounts/{id}/debt/forgive",
  scope: "billing",
  tag,
  summary: "Forgive a debt",
  description: "Ends all that the account's calls still owe in one pool. An account that owes nothing gets 409.",
  body: z.strictObject({ reason: adjustment.reason, pool: adjustment.pool }),
  status: 201,
  answer: entry,
  errors: ["conflict"],
  handle: (request) =>
    request.runtime.ledger.transact(request.id, async (locked) => {
      const forgiven = await forgiveDebt(locked, request.caller, request.body);
      return remember(request, locked.tx, toEntry(locked.catalog, forgiven));
    }),
});

export async function addGrant(
  locked: LockedAccount,
  seller: Seller,
  body: z.infer<typeof newGrant>,
): Promise<z.infer<typeof grant>> {
  const made = await grantCredits(locked, seller, { ...body, expiresAt: body.expires_at });
  const { id, pool, reason, createdAt, expiresAt } = made.grant;
  const decimals = decimalsOf(locked.catalog, pool);
  return {
    id,
    credits: toCredits(made.grant.credits, decimals),
    pool,
    reason,
    remaining: creditsOrNull(made.entry.remaining, decimals),
    created_at: isoTime(createdAt),
    expires_at: timeOrNull(expiresAt),
  };
}

export const grantRoutes = [create, takeBack, forgive];
