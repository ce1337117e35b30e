import { type Actor, auditAccount } from "@/lib/audit";
import type { Tx } from "@/lib/kit/database";
import type { KeyChange as KeyChangeRow } from "@/lib/kit/generated/client";
import { isoTime } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { KeyRecord } from "./list-keys";

export const KEY_ACTIONS = ["created", "changed", "rolled", "revoked"] as const;
type KeyAction = (typeof KEY_ACTIONS)[number];
const VERBS: Record<KeyAction, string> = {
  created: "Added",
  changed: "Changed",
  rolled: "Replaced",
  revoked: "Revoked",
};

/** What can be changed about a key, as the API writes it. */
interface Settings {
  name: string | null;
  budget: string | null;
  expires_at: string | null;
  operations: string[] | null;
}

type Changes = { [Field in keyof Settings]?: Record<"from" | "to", Settings[Field]> };

export interface KeyChange extends Omit<KeyChangeRow, "id" | "action" | "actorKind" | "changes"> {
  id: string;
  action: KeyAction;
  actorKind: Actor["kind"];
  changes: Changes;
}

/** Adds to the account's key activity and to the audit log. An edit that changed nothing is in neither. */
export async function recordKeyChange(
  account: LockedAccount,
  actor: Actor,
  action: KeyAction,
  key: KeyRecord,
  before: KeyRecord | null,
): Promise<void> {
  const changes = changesBetween(before, key);
  if (action === "changed" && Object.keys(changes).length === 0) return;
  await account.tx.keyChange.create({
    select: { id: true },
    data: {
      accountId: account.id,
      at: new Date(account.now),
      action,
      changes,
      keyId: key.id,
      keyName: key.name,
      keyHint: key.hint,
      actorKind: actor.kind,
      actor: actor.name,
    },
  });
  const summary = `${VERBS[action]} the key "${key.name}"`;
  await auditAccount(account, actor, { action: `key.${action}`, summary, data: { key_id: key.id } });
}

/** Newest first. `before` is the id of a change. */
export async function listKeyChanges(
  db: Tx,
  accountId: string,
  { before, limit }: { before?: bigint; limit: number },
): Promise<KeyChange[]> {
  const rows = await db.keyChange.findMany({
    where: { accountId, id: { lt: before } },
    orderBy: { id: "desc" },
    take: limit,
  });
  return rows.map((row) => ({ ...row, id: String(row.id) }) as KeyChange);
}

export async function eraseKeyChangeAddresses(tx: Tx, accountId: string): Promise<void> {
  await tx.keyChange.updateMany({ where: { accountId, actorKind: "member" }, data: { actor: null } });
}

/** A new key is compared with one that has its name and no limits. */
function changesBetween(before: KeyRecord | null, after: KeyRecord): Changes {
  const now = settingsOf(after);
  const was = before ? settingsOf(before) : { name: after.name, budget: null, expires_at: null, operations: null };
  const comparable = (value: Settings[keyof Settings]): string =>
    JSON.stringify(Array.isArray(value) ? value.toSorted() : value);
  const fields = (Object.keys(now) as (keyof Settings)[]).filter(
    (field) => comparable(was[field]) !== comparable(now[field]),
  );
  return Object.fromEntries(fields.map((field) => [field, { from: was[field], to: now[field] }]));
}

function settingsOf({ name, budget, expiresAt, operations }: KeyRecord): Settings {
  return { name, budget, expires_at: expiresAt && isoTime(expiresAt), operations };
}
