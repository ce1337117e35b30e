import type { Tx } from "@/lib/kit/database";
import type { Account } from "@/lib/kit/generated/client";
import { isId } from "@/lib/kit/ids";

const select = {
  id: true,
  // The order of creation, for cursors.
  position: true,
  name: true,
  email: true,
  externalId: true,
  createdAt: true,
  plan: true,
  suspended: true,
  closedAt: true,
} as const;

/** Who an account is. `plan` is as last written: a change that has since fallen due shows only in `ledger.read`. */
export type AccountRecord = Pick<Account, keyof typeof select>;

export async function findAccount(db: Tx, id: string): Promise<AccountRecord | null> {
  return isId("acc", id) ? db.account.findUnique({ where: { id }, select }) : null;
}

/** Newest first. `before` is the position of the last account of the page before. */
export function listAccounts(
  db: Tx,
  { externalId, before, limit }: { externalId?: string; before?: bigint; limit: number },
): Promise<AccountRecord[]> {
  const where = { externalId, position: before === undefined ? undefined : { lt: before } };
  return db.account.findMany({ where, select, orderBy: { position: "desc" }, take: limit });
}
