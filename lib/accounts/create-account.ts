import { addMembers, checkedAddress, type Role } from "@/lib/access";
import { type Actor, auditAccount } from "@/lib/audit";
import { checkOverrides } from "@/lib/catalog/overrides";
import type { Tx } from "@/lib/kit/database";
import { isUniqueViolation } from "@/lib/kit/database/errors";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { newId } from "@/lib/kit/ids";
import { sqlIn } from "@/lib/kit/sql";
import { checkedText } from "@/lib/kit/text";
import { type Instant, MINUTE_MS } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Runtime } from "@/lib/runtime";

/** A caller that sends its own "now" may have a clock that runs a little ahead. */
const CLOCK_SLACK_MS = 5 * MINUTE_MS;

export interface AccountFields {
  name: string;
  plan: string;
  /** Whoever signs in with this address is the account's owner. */
  email?: string | null;
  members?: readonly { email: string; role?: Role }[];
  externalId?: string | null;
  createdAt?: Instant;
  /** By default, the `firstAnchor` of `createdAt`. */
  anchor?: Instant;
  /** As the caller gave them, unchecked. */
  overrides?: unknown;
  noFreeAllowance?: boolean;
}

export async function createAccount(
  runtime: Runtime,
  tx: Tx,
  actor: Actor,
  fields: AccountFields,
): Promise<LockedAccount> {
  // Publishing waits for this lock, so a new catalog cannot remove the plan that this account is about to take.
  await tx.$executeRaw`SELECT FROM installation FOR KEY SHARE`;
  const catalog = await runtime.catalogs.fresh(sqlIn(tx));
  const now = runtime.clock.now();
  const { plan, createdAt = now, anchor, noFreeAllowance } = fields;
  if (createdAt < 0 || createdAt > now + CLOCK_SLACK_MS) {
    throw invalidRequest("created_at", "created_at must lie between 1970 and now.");
  }
  const account = {
    id: newId("acc"),
    name: checkedText("name", fields.name),
    email: typeof fields.email === "string" ? checkedAddress(fields.email) : null,
    externalId: typeof fields.externalId === "string" ? checkedText("external_id", fields.externalId) : null,
    overrides: checkOverrides(catalog, plan, fields.overrides, now),
    plan,
    createdAt: Math.min(createdAt, now),
    anchor,
    noFreeAllowance,
  };
  const locked = await runtime.ledger.open(tx, account).catch(explainConflict);
  await auditAccount(locked, actor, { action: "account.created", summary: `Made the account, on the plan ${plan}` });
  const owner = account.email ? [{ email: account.email, role: "owner" as const }] : [];
  await addMembers(tx, account.id, [...owner, ...(fields.members ?? [])]);
  return locked;
}

/** Fields that are left out stay as they are. A new `email` changes no membership. */
export async function renameAccount(
  account: LockedAccount,
  actor: Actor,
  { name, email, externalId }: Partial<Pick<AccountFields, "name" | "email" | "externalId">>,
): Promise<void> {
  const given = Object.entries({ name, email, external_id: externalId }).filter(([, value]) => value !== undefined);
  if (given.length === 0) return;
  const data = {
    name: name === undefined ? undefined : checkedText("name", name),
    email: typeof email === "string" ? checkedAddress(email) : email,
    externalId: typeof externalId === "string" ? checkedText("external_id", externalId) : externalId,
  };
  await account.tx.account.updateMany({ where: { id: account.id }, data }).catch(explainConflict);
  await auditAccount(account, actor, {
    action: "account.renamed",
    summary: `Set ${given.map(([field]) => field).join(", ")}`,
  });
}

function explainConflict(error: unknown): never {
  if (!isUniqueViolation(error)) throw error;
  const message = "Another account has this external id. Search for it to find that account.";
  throw new FareboxError("conflict", message, { parameter: "external_id" });
}
