// The audit log: who changed what. `Actor` is how every workflow is told who is acting.
// It only adds to and reads `audit_records`, inside the caller's transaction.

import type { Tx } from "@/lib/kit/database";
import type { AuditRecord } from "@/lib/kit/generated/client";
import { storableJson } from "@/lib/kit/json";
import type { Instant } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";

/**
 * Who makes a change. A person's `name` is their address. The service key in FAREBOX_SERVICE_KEY has no id. Someone in
 * a portal session acts as a member, under the name that the seller gave.
 */
export type Actor =
  /** Anyone on the staff. `grantsLimited` holds their gifts to the limit for support. */
  | { kind: "admin"; name: string; grantsLimited?: boolean }
  | { kind: "member"; name: string; inPortalSession?: true }
  | { kind: "service_key"; name: string; id: string | null };

export const AUDIT_AREAS = {
  account: "Accounts",
  key: "Customers' keys",
  credits: "Credits",
  payment: "Payments",
  catalog: "Catalog",
  service_key: "Service keys",
  staff: "Staff",
  webhook: "Webhooks",
  system: "Jobs, mail and the clock",
} as const;

export type AuditArea = keyof typeof AUDIT_AREAS;

export interface Change {
  /** Such as `credits.granted`. */
  action: `${AuditArea}.${string}`;
  /** One sentence with no full stop. The log cannot be erased, so it holds no secret and no customer's address. */
  summary: string;
  accountId?: string;
  /** Plain snake_case JSON. */
  data?: Readonly<Record<string, unknown>>;
}

export function adminActor({ email }: { email: string }): Actor {
  return { kind: "admin", name: email };
}

export function memberActor({ email }: { email: string }): Actor {
  return { kind: "member", name: email };
}

/** Someone in a portal session, for whom the seller may have given no address. */
export function portalActor({ email }: { email: string }): Actor {
  return { kind: "member", name: email || "Someone", inPortalSession: true };
}

/** Call this in the transaction that makes the change, so that the change and its record commit together. */
export async function recordAudit(tx: Tx, actor: Actor, now: Instant, change: Change): Promise<void> {
  // The log cannot be erased, and closing an account must erase its members' addresses.
  // The seller vouches for the name in a portal session, so that session's changes are recorded like the seller's own.
  if (actor.kind === "member" && !actor.inPortalSession) return;
  const storable: Change = JSON.parse(storableJson(change));
  await tx.auditRecord.create({
    select: { id: true },
    data: {
      at: new Date(now),
      actorKind: actor.kind === "member" ? "portal_session" : actor.kind,
      actor: actor.name,
      serviceKeyId: actor.kind === "service_key" ? actor.id : null,
      action: storable.action,
      accountId: storable.accountId,
      summary: storable.summary,
      data: (storable.data ?? {}) as object,
    },
  });
}

export function auditAccount(account: LockedAccount, actor: Actor, change: Omit<Change, "accountId">): Promise<void> {
  return recordAudit(account.tx, actor, account.now, { ...change, accountId: account.id });
}

export interface AuditFilter {
  accountId?: string;
  area?: AuditArea;
  actorKind?: "admin" | "service_key" | "portal_session";
  /** `from` is included, and `to` is not. */
  from?: Instant;
  to?: Instant;
  /** Only records older than the one with this id. */
  before?: bigint;
  limit: number;
}

/** Newest first. */
export function listAudit(db: Tx, filter: AuditFilter): Promise<AuditRecord[]> {
  const { accountId, area, actorKind, before, limit } = filter;
  const [gte, lt] = [filter.from, filter.to].map((time) => (time === undefined ? time : new Date(time)));
  return db.auditRecord.findMany({
    where: { accountId, actorKind, action: area && { startsWith: `${area}.` }, id: { lt: before }, at: { gte, lt } },
    orderBy: { id: "desc" },
    take: limit,
  });
}
