import { z } from "zod";
import { listMembers, listOwnerEmails, MEMBERS_PER_ACCOUNT, ROLES } from "@/lib/access";
import {
  type AccountRecord,
  closeAccount,
  findAccount,
  listAccounts,
  renameAccount,
  setMembers,
  setSuspended,
} from "@/lib/accounts";
import { adoptSubscription, changeTerms, moveAccount, setOverageWithoutCard } from "@/lib/billing";
import { NEGOTIABLE_KEYS } from "@/lib/catalog/terms";
import { badCursor, notFound } from "@/lib/kit/errors";
import type { AccountView } from "@/lib/ledger/types";
import { pageOf } from "@/lib/usage/entry-cursor";
import { account, lockedToAccount, toAccount, toAccounts } from "../answers/account";
import { jsonObject, optional, text } from "../fields";
import { listOf, pageFields } from "../paging";
import { remember, sellerRoute } from "../route";
import { detailsOrTerms, requireScope } from "../scopes";

const tag = "Accounts";

export const overridesField = jsonObject.describe(
  `Replaces whole fields of the plan for this account, written as in the catalog: ${NEGOTIABLE_KEYS.map((name) => `\`${name}\``).join(", ")}. ` +
    "With `until`, a time, they end then, and a negotiated price ends at the first renewal from then on.",
);

export const overageWithoutCardField = z
  .boolean()
  .describe("With payments on, lets the account draw overage though it has no saved card.");

export const memberField = z.union(
  [text.transform((email) => ({ email })), z.strictObject({ email: text, role: optional(z.enum(ROLES)) })],
  'must be an address, or an object such as { "email": "name@example.com", "role": "owner" }',
);

const list = sellerRoute({
  name: "listAccounts",
  method: "GET",
  path: "/accounts",
  scope: "read",
  tag,
  summary: "List accounts",
  query: z.strictObject({
    external_id: text.optional().describe("Finds the account with this id of yours."),
    ...pageFields,
  }),
  status: 200,
  answer: listOf(account),
  async handle({ runtime: { prisma, ledger }, query: { external_id: externalId, cursor, limit } }) {
    const last = cursor ? await findAccount(prisma, cursor) : null;
    if (cursor && !last) throw badCursor();
    const page = pageOf(await listAccounts(prisma, { externalId, before: last?.position, limit: limit + 1 }), limit);
    const withView = async (record: AccountRecord): Promise<[AccountRecord, AccountView]> => [
      record,
      await ledger.read(record.id),
    ];
    return {
      data: await toAccounts(prisma, await Promise.all(page.items.map(withView))),
      next_cursor: page.nextCursor,
    };
  },
});

const get = sellerRoute({
  name: "getAccount",
  method: "GET",
  path: "/accounts/{id}",
  scope: "read",
  tag,
  summary: "Read an account",
  status: 200,
  answer: account,
  handle: async ({ runtime, id }) => toAccount(runtime.prisma, await runtime.ledger.read(id)),
});

const update = sellerRoute({
  name: "updateAccount",
  method: "PATCH",
  path: "/accounts/{id}",
  scope: detailsOrTerms(["name", "email", "external_id", "suspended", "members"]),
  tag,
  summary: "Change an account",
  description:
    "Fields that are left out stay as they are. A change of plan applies at once, keeps what the window has used, " +
    "and moves a Stripe subscription to the new price from its next period. On terms with no price, the subscription " +
    "goes on at the price that it has.",
  body: z.strictObject({
    plan: optional(
      z.string().describe("The account takes this plan's live terms, even if it is on that plan already."),
    ),
    overrides: overridesField.nullish(),
    interval: optional(z.enum(["month", "year"]).describe("How often a subscriber pays, from the next renewal.")),
    subscription: optional(
      z.literal("end").describe("Ends the Stripe subscription now. The account keeps its plan, unbilled."),
    ),
    pending_change: optional(
      z
        .enum(["keep", "drop"])
        .describe(
          "Whether a change or cancellation that the customer has asked for stands. Unless you say, it stands, but a new `plan` drops a change of plan.",
        ),
    ),
    stripe_subscription: optional(
      text.describe(
        "Adopts a subscription from before Farebox, with no new charge. The account takes the plan that its price means, and keeps its usage.",
      ),
    ),
    stripe_customer: optional(
      text.describe("Adopts a Stripe customer, with their card. A subscription names its own."),
    ),
    suspended: optional(z.boolean()),
    overage_without_card: optional(overageWithoutCardField),
    name: optional(text),
    email: text.nullish(),
    external_id: text.nullish(),
    members: optional(
      z
        .array(memberField)
        .max(MEMBERS_PER_ACCOUNT)
        .describe(
          "Replaces all of the account's members, with no mail. A new `email` alone changes none. A new owner needs the scope `billing`.",
        ),
    ),
  }),
  status: 200,
  answer: account,
  errors: ["conflict"],
  handle: ({ runtime, caller, id, body }) =>
    adoptSubscription(
      runtime,
      caller,
      id,
      { plan: body.plan, customer: body.stripe_customer, subscription: body.stripe_subscription },
      async (locked) => {
        const { plan, overrides, suspended, name, email, external_id: externalId } = body;
        const { interval, pending_change: pendingChange } = body;
        const terms = { plan, overrides, interval, pendingChange, endSubscription: body.subscription && true };
        if (Object.values(terms).some((value) => value !== undefined)) await changeTerms(locked, caller, terms);
        if (suspended !== undefined) await setSuspended(locked, caller, suspended);
        if (body.overage_without_card !== undefined)
          await setOverageWithoutCard(locked, caller, body.overage_without_card);
        await renameAccount(locked, caller, { name, email, externalId });
        if (body.members) {
          const owners = await listOwnerEmails(locked.tx, id);
          await setMembers(locked, caller, body.members);
          // An owner can spend the account's money in the portal, so a key that cannot must not be able to name one.
          if ((await listOwnerEmails(locked.tx, id)).some((owner) => !owners.includes(owner)))
            requireScope(caller.scopes, "billing", "Making someone an owner");
        }
        return lockedToAccount(locked);
      },
    ),
});

const members = sellerRoute({
  name: "listMembers",
  method: "GET",
  path: "/accounts/{id}/members",
  scope: "read",
  tag,
  summary: "List an account's members",
  status: 200,
  answer: listOf(z.object({ email: z.string(), role: z.enum(ROLES) }).meta({ id: "Member" })),
  async handle({ runtime: { prisma }, id }) {
    if (!(await findAccount(prisma, id))) throw notFound("account");
    return { data: (await listMembers(prisma, id)).map(({ email, role }) => ({ email, role })), next_cursor: null };
  },
});

const move = sellerRoute({
  name: "moveAccount",
  method: "POST",
  path: "/accounts/{id}/move",
  scope: "billing",
  tag,
  summary: "Move an account to a plan's live terms",
  description: "Its overrides stay, and so does a change that the customer has asked for.",
  body: z.strictObject({
    plan: optional(z.string().describe("The account's own plan unless given.")),
    when: z.enum(["now", "next_cycle"]),
    keep_price: optional(
      z
        .boolean()
        .describe("True keeps a subscriber at the present price, and false ends a price that was kept earlier."),
    ),
  }),
  status: 200,
  answer: account,
  errors: ["conflict"],
  handle: (request) =>
    request.runtime.ledger.transact(request.id, async (locked) => {
      const { plan, when, keep_price: keepPrice } = request.body;
      await moveAccount(locked, request.caller, { plan, when, keepPrice });
      return remember(request, locked.tx, await lockedToAccount(locked));
    }),
});

const close = sellerRoute({
  name: "closeAccount",
  method: "POST",
  path: "/accounts/{id}/close",
  scope: "accounts",
  tag,
  summary: "Close an account",
  description:
    "Ends its keys and subscription and erases its members' details and its keys' names, for good. The ledger stays.",
  body: z.strictObject({}),
  status: 200,
  answer: account,
  handle: (request) =>
    request.runtime.ledger.transact(request.id, async (locked) => {
      await closeAccount(locked, request.caller);
      return remember(request, locked.tx, await lockedToAccount(locked));
    }),
});

export const accountRoutes = [list, get, update, members, move, close];
