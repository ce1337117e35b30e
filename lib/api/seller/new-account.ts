import { z } from "zod";
import { createAccount, giveSignupCredits } from "@/lib/accounts";
import { prepareAdoption, setOverageWithoutCard } from "@/lib/billing";
import { checkOverrides } from "@/lib/catalog/overrides";
import { createKey } from "@/lib/keys";
import { inField } from "@/lib/kit/errors";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { poolOf } from "@/lib/metering/price-order";
import { account, lockedToAccount } from "../answers/account";
import { amount, optional, text, time, unitsOf } from "../fields";
import { type RouteRequest, remember, type Seller, sellerRoute } from "../route";
import { detailsOrTerms } from "../scopes";
import { memberField, overageWithoutCardField, overridesField } from "./accounts";
import { addGrant, newGrant } from "./grants";
import { newKey } from "./keys";

const MAX_PARTS = 100;

export const broughtKeys = z
  .array(newKey.refine(({ key, sha256 }) => (key ?? sha256) !== undefined, "must have key or sha256"))
  .max(MAX_PARTS)
  .describe("Keys that the customer already has, each with `key` or `sha256`.");

const newAccount = z
  .strictObject({
    name: text,
    plan: z.string(),
    email: optional(text.describe("Becomes the account's owner, and can sign in to the portal.")),
    external_id: optional(text.describe("Your own id for the customer. No two accounts share one.")),
    created_at: optional(time.describe("Monthly cycles count from this day. Now unless given.")),
    overrides: optional(overridesField),
    overage_without_card: optional(overageWithoutCardField),
    signup_credits: optional(
      z
        .boolean()
        .describe(
          "Gives or withholds the catalog's sign-up credits, which a mailbox gets only once. Unless you say, an account gets them if it is on the sign-up plan, has an address, and brings no `used`.",
        ),
    ),
    members: optional(z.array(memberField).describe("They join at once, and get no mail.")),
    used: optional(z.record(z.string(), amount).describe("Per pool, the credits used so far in this cycle.")),
    stripe_customer: optional(text),
    stripe_subscription: optional(text.describe("It is adopted with no new charge, and renews as it would have.")),
    keys: optional(broughtKeys),
    grants: optional(z.array(newGrant).max(MAX_PARTS).describe("Credits that the customer already has.")),
  })
  .meta({ id: "NewAccount" });

/** Undoes the transaction of a check. */
class Undo extends Error {}

const SCOPES = detailsOrTerms(["name", "plan", "email", "external_id", "created_at", "members", "keys"]);

const common = {
  method: "POST",
  scope: {
    ...SCOPES,
    // Withholding the sign-up credits gives nothing away, so only giving them needs `billing`.
    of: (body: z.infer<typeof newAccount>) => SCOPES.of({ ...body, signup_credits: body.signup_credits || undefined }),
  },
  tag: "Accounts",
  body: newAccount,
  errors: ["conflict", "limit_reached"],
} as const;

const create = sellerRoute({
  ...common,
  name: "createAccount",
  path: "/accounts",
  summary: "Make an account",
  description: "All of it is stored, or none.",
  status: 201,
  answer: account,
  handle: (request) =>
    openAccount(request, async (locked) => remember(request, locked.tx, await lockedToAccount(locked))),
});

const check = sellerRoute({
  ...common,
  name: "checkAccount",
  path: "/accounts/check",
  summary: "Check an account without making it",
  description: "Gives the refusal that making the account would meet, and stores nothing.",
  status: 204,
  answer: z.void(),
  idempotent: false,
  async handle(request) {
    await openAccount(request, () => Promise.reject(new Undo())).catch((error: unknown) => {
      if (!(error instanceof Undo)) throw error;
    });
  },
});

async function openAccount<Answer>(
  { runtime, caller, body }: RouteRequest<Seller, unknown, z.infer<typeof newAccount>>,
  finish: (locked: LockedAccount) => Promise<Answer>,
): Promise<Answer> {
  const { name, plan, email, members, overrides, stripe_customer: customer, stripe_subscription: subscription } = body;
  // A misspelt plan would otherwise be reported as a subscription that does not match it.
  if (subscription) checkOverrides(await runtime.catalogs.fresh(), plan, overrides, runtime.clock.now());
  const adoption = await prepareAdoption(runtime, { plan, customer, subscription });
  const fields = { name, plan, email, members, overrides, externalId: body.external_id, createdAt: body.created_at };
  return runtime.prisma.$transaction(async (tx) => {
    const locked = await createAccount(runtime, tx, caller, { ...fields, anchor: adoption?.anchor });
    await adoption?.store(locked);
    if (body.overage_without_card) await setOverageWithoutCard(locked, caller, true);
    await inField("used", async () => {
      for (const [id, credits] of Object.entries(body.used ?? {})) {
        const pool = poolOf(locked.catalog, id);
        const units = unitsOf(credits, pool, "used");
        if (units > 0n) await locked.apply({ type: "open_usage", pool: pool.id, units });
      }
    });
    for (const key of body.keys ?? [])
      await inField("keys", () => createKey(locked, caller, { ...key, expiresAt: key.expires_at }));
    for (const grant of body.grants ?? []) await inField("grants", () => addGrant(locked, caller, grant));
    await giveSignupCredits(runtime, locked, body.signup_credits ?? (body.used ? false : undefined));
    return finish(locked);
  });
}

export const newAccountRoutes = [create, check];
