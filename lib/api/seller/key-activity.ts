import { z } from "zod";
import { findAccount } from "@/lib/accounts";
import { KEY_ACTIONS, type KeyChange, listKeyChanges } from "@/lib/keys";
import { badCursor, notFound } from "@/lib/kit/errors";
import { isRowNumber } from "@/lib/kit/ids";
import { exactNumber } from "@/lib/kit/json";
import { isoTime } from "@/lib/kit/time";
import { pageOf } from "@/lib/usage/entry-cursor";
import { credits, timestamp } from "../fields";
import { listOf, pageAnswer, pageFields } from "../paging";
import { sellerRoute } from "../route";

const fromTo = <Value>(value: z.ZodType<Value>): z.ZodOptional<z.ZodType<Record<"from" | "to", Value | null>>> =>
  z.object({ from: value.nullable(), to: value.nullable() }).optional();

const keyChange = z
  .object({
    id: z.string(),
    at: timestamp,
    action: z.enum(KEY_ACTIONS),
    key_id: z.string(),
    key_name: z.string(),
    key_hint: z.string(),
    actor_kind: z.enum(["member", "admin", "service_key"]),
    actor: z.string().nullable().describe("An address, or a service key's name. Closing an account erases members'."),
    changes: z
      .object({
        name: fromTo(z.string()),
        budget: fromTo(credits),
        expires_at: fromTo(timestamp),
        operations: fromTo(z.array(z.string())),
      })
      .describe("The fields that changed. For a new key, the limits that it was made with."),
  })
  .meta({ id: "KeyChange" });

export const listKeyActivity = sellerRoute({
  name: "listKeyActivity",
  method: "GET",
  path: "/accounts/{id}/key-activity",
  scope: "read",
  tag: "Keys",
  summary: "List the changes to an account's keys",
  description: "Newest first, whether a member, your staff or your backend made them.",
  query: z.strictObject(pageFields),
  status: 200,
  answer: listOf(keyChange),
  async handle({ runtime: { prisma }, id, query: { cursor, limit } }) {
    if (!(await findAccount(prisma, id))) throw notFound("account");
    if (cursor && !isRowNumber(cursor)) throw badCursor();
    const found = await listKeyChanges(prisma, id, { before: cursor ? BigInt(cursor) : undefined, limit: limit + 1 });
    return pageAnswer(pageOf(found, limit), toKeyChange);
  },
});

function toKeyChange(change: KeyChange): z.infer<typeof keyChange> {
  const { budget, ...others } = change.changes;
  const amount = (text: string | null): z.infer<typeof credits> | null => (text === null ? null : exactNumber(text));
  return {
    id: change.id,
    at: isoTime(change.at),
    action: change.action,
    key_id: change.keyId,
    key_name: change.keyName,
    key_hint: change.keyHint,
    actor_kind: change.actorKind,
    actor: change.actor,
    changes: { ...others, budget: budget && { from: amount(budget.from), to: amount(budget.to) } },
  };
}
