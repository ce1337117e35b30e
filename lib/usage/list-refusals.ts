import { badCursor, type ErrorCode } from "@/lib/kit/errors";
import { Prisma, type RecentRefusal } from "@/lib/kit/generated/client";
import { floorTo, type Instant, MINUTE_MS } from "@/lib/kit/time";
import { KEEP_REFUSALS_MS } from "@/lib/ledger/refusal-log";
import type { Runtime } from "@/lib/runtime";
import { type ListPage, type PageQuery, pageOf } from "./entry-cursor";
import type { RequestFilter } from "./list-requests";

/** The calls of one minute that were refused for one reason, with one key and operation. */
export interface RefusedCalls {
  /** Also the cursor of the page that follows this row. */
  id: string;
  /** The start of the minute. */
  at: Instant;
  keyId: string | null;
  operation: string | null;
  code: ErrorCode;
  calls: number;
  /** This and the following are of the last call. */
  lastAt: Instant;
  message: string;
  requestId: string;
}

export interface RefusalFilter extends Pick<RequestFilter, "from" | "to" | "pool" | "operation" | "keyId"> {
  requestId?: string;
}

const CURSOR = /^(\d{1,13})~(\w*)~([\w.:-]*)~(\w+)$/;

export function isRefusalCursor(text: string): boolean {
  return CURSOR.test(text);
}

/** An account's refused calls of the last 30 days, newest first. */
export async function listRefusals(
  { prisma, ledger, clock }: Runtime,
  accountId: string,
  query: RefusalFilter & PageQuery,
): Promise<ListPage<RefusedCalls>> {
  const { to = null, pool = null, operation = null, keyId = null, requestId = null, limit } = query;
  const from = Math.max(query.from ?? 0, clock.now() - KEEP_REFUSALS_MS);
  const after = afterCursor(query.cursor);
  await ledger.refusals.flush();
  const rows = await prisma.$queryRaw<RecentRefusal[]>`
    SELECT at, key_id AS "keyId", operation, code, calls, last_at AS "lastAt", message, request_id AS "requestId"
    FROM recent_refusals
    WHERE account_id = ${accountId} AND at >= ${new Date(floorTo(from, MINUTE_MS))} AND last_at >= ${new Date(from)}
      ${to === null ? Prisma.empty : Prisma.sql`AND at < ${new Date(to)}`} ${after}
      AND (${pool}::text IS NULL OR pool = ${pool}) AND (${operation}::text IS NULL OR operation = ${operation})
      AND (${keyId}::text IS NULL OR key_id = ${keyId}) AND (${requestId}::text IS NULL OR request_id = ${requestId})
    ORDER BY at DESC, last_at DESC, key_id DESC, operation DESC, code DESC LIMIT ${limit + 1}`;
  return pageOf(rows.map(fromRow), limit);
}

function afterCursor(cursor: PageQuery["cursor"]): Prisma.Sql {
  if (!cursor) return Prisma.empty;
  const [, time, keyId, operation, code] = CURSOR.exec(cursor) ?? [];
  if (!time) throw badCursor();
  const lastAt = new Date(Number(time));
  return Prisma.sql`AND at <= ${lastAt}
    AND (last_at, key_id, operation, code) < (${lastAt}, ${keyId}, ${operation}, ${code})`;
}

function fromRow({ at, keyId, operation, code, calls, lastAt, message, requestId }: RecentRefusal): RefusedCalls {
  return {
    id: [lastAt.getTime(), keyId, operation, code].join("~"),
    at: at.getTime(),
    keyId: keyId || null,
    operation: operation || null,
    code: code as ErrorCode,
    calls,
    lastAt: lastAt.getTime(),
    message,
    requestId,
  };
}
