import { z } from "zod";
import { AUDIT_AREAS, type AuditArea, listAudit } from "@/lib/audit";
import { badCursor } from "@/lib/kit/errors";
import { isRowNumber } from "@/lib/kit/ids";
import { isoTime } from "@/lib/kit/time";
import { checkSpan } from "@/lib/usage/calendar";
import { pageOf } from "@/lib/usage/entry-cursor";
import { jsonObject, spanFields, text, timestamp } from "../fields";
import { listOf, pageAnswer, pageFields } from "../paging";
import { sellerRoute } from "../route";
import { accountIdOf } from "./account-id";

const record = z
  .object({
    id: z.string(),
    created_at: timestamp,
    action: z.string().describe("Such as `credits.granted`."),
    summary: z.string(),
    actor: z
      .string()
      .describe("The address of one of your staff, or the name of a service key or a portal session's user."),
    actor_kind: z.string().describe("`admin`, `service_key` or `portal_session`."),
    service_key_id: z.string().nullable(),
    account: z.string().nullable(),
    data: jsonObject,
  })
  .meta({ id: "AuditRecord" });

export const listAuditRoute = sellerRoute({
  name: "listAudit",
  method: "GET",
  path: "/audit",
  scope: "read",
  tag: "Installation",
  summary: "List the audit log",
  query: z.strictObject({
    ...pageFields,
    ...spanFields,
    account: text.optional().describe("Only this account's records."),
    area: z
      .enum(Object.keys(AUDIT_AREAS) as AuditArea[])
      .optional()
      .describe("Only actions that begin with this word."),
  }),
  status: 200,
  answer: listOf(record),
  errors: ["not_found"],
  async handle({ runtime, query: { account, area, from, to, cursor, limit } }) {
    if (cursor && !isRowNumber(cursor)) throw badCursor();
    if (from !== undefined && to !== undefined) checkSpan({ from, to });
    const before = cursor ? BigInt(cursor) : undefined;
    const accountId = account && (await accountIdOf(runtime, account));
    const rows = await listAudit(runtime.prisma, { accountId, area, from, to, before, limit: limit + 1 });
    const page = pageOf(
      rows.map((row) => ({ ...row, id: `${row.id}` })),
      limit,
    );
    return pageAnswer(page, ({ id, at, action, summary, actor, actorKind, serviceKeyId, accountId, data }) => ({
      id,
      created_at: isoTime(at),
      action,
      summary,
      actor,
      actor_kind: actorKind,
      service_key_id: serviceKeyId,
      account: accountId,
      data: data as Record<string, unknown>,
    }));
  },
});
