import { Prisma } from "@/lib/kit/generated/client";
import { entryId } from "./entry-id";
import type { Entry, EntryDetail, EntryKind, Grant } from "./types";

// A row comes from Prisma, or as JSON from the ledger's own statements.
type Whole = bigint | number | string;
type Time = Date | number;

export interface EntryRow {
  accountId: string;
  at: Time;
  seq: Whole;
  era: number;
  kind: string;
  outcome: string | null;
  pool: string;
  credits: Whole;
  fromAllowance: Whole;
  fromGrants: Whole | null;
  fromOverage: Whole | null;
  unpaid: Whole | null;
  remaining: Whole | null;
  operation: string | null;
  keyId: string | null;
  catalogVersion: number;
  status: number | null;
  reversesAt: Time | null;
  reversesSeq: Whole | null;
  detail: string;
}

export function entryFromRow(row: EntryRow): Entry {
  const address = { accountId: row.accountId, at: Number(row.at), seq: Number(row.seq) };
  return {
    id: entryId(address),
    ...address,
    era: row.era,
    kind: row.kind as EntryKind,
    outcome: row.outcome as Entry["outcome"],
    pool: row.pool,
    credits: BigInt(row.credits),
    fromAllowance: BigInt(row.fromAllowance),
    fromGrants: BigInt(row.fromGrants ?? 0),
    fromOverage: BigInt(row.fromOverage ?? 0),
    unpaid: BigInt(row.unpaid ?? 0),
    remaining: row.remaining === null ? null : BigInt(row.remaining),
    operation: row.operation,
    keyId: row.keyId,
    catalogVersion: row.catalogVersion,
    status: row.status,
    reverses: row.reversesAt === null ? null : { at: Number(row.reversesAt), seq: Number(row.reversesSeq) },
    detail: JSON.parse(row.detail) as EntryDetail,
  };
}

export interface GrantRow {
  id: string;
  seq: Whole;
  pool: string;
  kind: string;
  credits: Whole;
  unspent: Whole;
  withdrawn: Whole;
  takenBack: Whole;
  owed: Whole;
  reason: string;
  createdAt: Time;
  expiresAt: Time | null;
  frozenAt: Time | null;
}

export function grantFromRow(row: GrantRow): Grant {
  return {
    id: row.id,
    seq: Number(row.seq),
    pool: row.pool,
    kind: row.kind as Grant["kind"],
    credits: BigInt(row.credits),
    unspent: BigInt(row.unspent),
    withdrawn: BigInt(row.withdrawn),
    takenBack: BigInt(row.takenBack),
    owed: BigInt(row.owed),
    reason: JSON.parse(row.reason) as string,
    createdAt: Number(row.createdAt),
    expiresAt: row.expiresAt === null ? null : Number(row.expiresAt),
    frozenAt: row.frozenAt === null ? null : Number(row.frozenAt),
  };
}

/** The columns of an EntryRow, for a query that names the table of entries `e`. */
export const ENTRY_COLUMNS = Prisma.sql`e.account_id AS "accountId", e.at, e.seq, e.era, e.kind, e.outcome, e.pool, e.credits,
  e.from_allowance AS "fromAllowance", e.from_grants AS "fromGrants", e.from_overage AS "fromOverage", e.unpaid,
  e.remaining, e.operation, e.key_id AS "keyId", e.catalog_version AS "catalogVersion", e.status,
  e.reverses_at AS "reversesAt", e.reverses_seq AS "reversesSeq", e.detail`;

export const NOT_REVERSED = Prisma.sql`(SELECT 1 FROM entries r WHERE r.account_id = e.account_id AND r.reverses_seq = e.seq) IS NULL`;
