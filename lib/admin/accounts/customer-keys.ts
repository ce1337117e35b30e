import { type Actor, auditAccount } from "@/lib/audit";
import { createKey, findKey, revokeKey } from "@/lib/keys";
import type { LockedAccount } from "@/lib/ledger/locked-account";

/** Gives the key, which is never known again. */
export async function issueKey(account: LockedAccount, actor: Actor, name: string): Promise<string> {
  const { key, secret } = await createKey(account, { name });
  const summary = `Made the key "${key.name}"`;
  await auditAccount(account, actor, { action: "key.created", summary, data: { key_id: key.id } });
  return secret ?? "";
}

/** A key that is revoked already is not recorded again. */
export async function withdrawKey(account: LockedAccount, actor: Actor, keyId: string): Promise<void> {
  const before = await findKey(account.tx, keyId, account.now);
  const { name } = await revokeKey(account, keyId);
  if (before?.revokedAt) return;
  const summary = `Revoked the key "${name}"`;
  await auditAccount(account, actor, { action: "key.revoked", summary, data: { key_id: keyId } });
}
