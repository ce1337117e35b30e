import { z } from "zod";
import {
  createKey,
  findKey,
  identifyKey,
  type KeyRecord,
  listKeys,
  type MadeKey,
  revokeKey,
  rollKey,
  updateKey,
} from "@/lib/keys";
import { badCursor, isFareboxError, notFound } from "@/lib/kit/errors";
import { exactNumber } from "@/lib/kit/json";
import { isoTime } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { pageOf } from "@/lib/usage/entry-cursor";
import { amount, credits, optional, orDigits, text, time, timeOrNull, timestamp } from "../fields";
import { listOf, pageAnswer, pageFields } from "../paging";
import { type RouteRequest, remember, type Seller, sellerRoute } from "../route";
import { listKeyActivity } from "./key-activity";

const tag = "Keys";
const MAX_OPERATIONS = 5000;
const budget = amount.describe(
  "Credits per cycle, in each pool. A member can lower it in the portal, but not raise it.",
);

const operations = z
  .array(z.string())
  .max(MAX_OPERATIONS)
  .describe("The only operations that the key may call. `[]` leaves just `/v2/usage`. A member cannot add to them.");

export const newKey = z.strictObject({
  name: text,
  budget: optional(budget),
  expires_at: optional(time),
  operations: optional(operations),
  key: optional(z.string().describe("A key that the customer already has: 8 to 256 ASCII characters.")),
  sha256: optional(z.string().describe("In place of `key`, its SHA-256 in hex.")),
});

const key = z
  .object({
    id: z.string(),
    key: z.string().optional().describe("Only when it is first made. A hash is stored, so a replay lacks it."),
    account: z.string(),
    name: z.string(),
    hint: z.string().describe("Enough of the key to recognise it."),
    status: z.enum(["active", "expired", "revoked"]),
    budget: credits.nullable(),
    operations: z.array(z.string()).nullable().describe("Null where the key may call every operation."),
    created_at: timestamp,
    expires_at: timestamp.nullable(),
    replaced_by: z.string().nullable().describe("The key that this one was rolled into."),
  })
  .meta({ id: "Key" });

const create = sellerRoute({
  name: "createKey",
  method: "POST",
  path: "/accounts/{id}/keys",
  scope: "accounts",
  tag,
  summary: "Make a key",
  description: "With `key` or `sha256` it brings an existing key along. If this account has that one, nothing changes.",
  body: newKey,
  status: 201,
  answer: key,
  errors: ["conflict", "limit_reached"],
  handle: (request) =>
    request.runtime.ledger.transact(request.id, async (locked) => {
      const { caller, body } = request;
      const made = await createKey(locked, caller, { ...body, expiresAt: body.expires_at });
      return showOnce(request, locked, { ...made, secret: made.secret ?? body.key ?? null });
    }),
});

const list = sellerRoute({
  name: "listKeys",
  method: "GET",
  path: "/accounts/{id}/keys",
  scope: "read",
  tag,
  summary: "List an account's keys",
  query: z.strictObject(pageFields),
  status: 200,
  answer: listOf(key),
  async handle({ runtime: { prisma, ledger }, id, query: { cursor, limit } }) {
    const { now } = await ledger.read(id);
    const last = cursor ? await findKey(prisma, cursor, now) : null;
    if (cursor && last?.accountId !== id) throw badCursor();
    const found = await listKeys(prisma, id, now, { before: last?.position, limit: limit + 1 });
    return pageAnswer(pageOf(found, limit), toKey);
  },
});

const find = sellerRoute({
  name: "findKey",
  method: "POST",
  path: "/keys/find",
  scope: "accounts",
  tag,
  summary: "Find whose key this is",
  description: "Finds ended keys too. It is a POST so that the key stays out of access logs.",
  body: z.strictObject({ key: z.string() }),
  status: 200,
  answer: key,
  errors: ["not_found"],
  idempotent: false,
  async handle({ runtime, body }) {
    await runtime.catalogs.fresh();
    const identity = await Promise.resolve(identifyKey(runtime, body.key)).catch((error: unknown) => {
      if (!isFareboxError(error, "invalid_api_key")) throw error;
    });
    const found = identity && (await findKey(runtime.prisma, identity.keyId, runtime.clock.now()));
    if (!found) throw notFound("key");
    return toKey(found);
  },
});

const update = sellerRoute({
  name: "updateKey",
  method: "PATCH",
  path: "/keys/{id}",
  scope: "accounts",
  tag,
  summary: "Change a key",
  description:
    "Fields that are left out stay as they are, and null removes a budget, an expiry or a list of operations.",
  body: z.strictObject({
    name: optional(text),
    budget: budget.nullish(),
    expires_at: time.nullish(),
    operations: operations.nullish(),
  }),
  status: 200,
  answer: key,
  errors: ["conflict"],
  handle: (request) =>
    withKey(request, async (locked) => {
      const { id, caller, body } = request;
      return toKey(await updateKey(locked, caller, id, { ...body, expiresAt: body.expires_at }));
    }),
});

const roll = sellerRoute({
  name: "rollKey",
  method: "POST",
  path: "/keys/{id}/roll",
  scope: "accounts",
  tag,
  summary: "Replace a key",
  description:
    "Makes a new key with the old one's name, budget, expiry and operations. The two share what they spend. A key is rolled once.",
  body: z.strictObject({
    overlap_seconds: optional(orDigits(z.int().min(0).describe("How long the old key still works. 0 unless given."))),
  }),
  status: 201,
  answer: key,
  errors: ["conflict", "limit_reached"],
  handle: (request) =>
    withKey(request, async (locked) =>
      showOnce(request, locked, await rollKey(locked, request.caller, request.id, request.body.overlap_seconds)),
    ),
});

const revoke = sellerRoute({
  name: "revokeKey",
  method: "DELETE",
  path: "/keys/{id}",
  scope: "accounts",
  tag,
  summary: "Revoke a key",
  description: "It stops working at once, in every process.",
  status: 204,
  answer: z.void(),
  handle: (request) => withKey(request, (locked) => revokeKey(locked, request.caller, request.id)),
});

async function withKey<Answer>(
  { runtime: { prisma, clock, ledger }, id }: RouteRequest<Seller>,
  work: (locked: LockedAccount) => Promise<Answer>,
): Promise<Answer> {
  const found = await findKey(prisma, id, clock.now());
  if (!found) throw notFound("key");
  return ledger.transact(found.accountId, work);
}

async function showOnce(
  request: RouteRequest<Seller>,
  { tx }: LockedAccount,
  made: MadeKey,
): Promise<z.infer<typeof key>> {
  const stored = await remember(request, tx, toKey(made.key));
  return { ...stored, key: made.secret ?? undefined };
}

function toKey(record: KeyRecord): z.infer<typeof key> {
  return {
    id: record.id,
    account: record.accountId,
    name: record.name,
    hint: record.hint,
    status: record.status,
    budget: record.budget === null ? null : exactNumber(record.budget),
    operations: record.operations,
    created_at: isoTime(record.createdAt),
    expires_at: timeOrNull(record.expiresAt),
    replaced_by: record.replacedBy,
  };
}

export const keyRoutes = [create, list, listKeyActivity, find, update, roll, revoke];
