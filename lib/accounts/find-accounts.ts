import type { Tx } from "@/lib/kit/database";
import type { Account } from "@/lib/kit/generated/client";
import { isId } from "@/lib/kit/ids";
import { storedAddress } from "@/lib/kit/mail-address";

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

const MAX_BY_ADDRESS = 1000;

export type AccountNames = Partial<Record<"externalIds" | "customers" | "subscriptions" | "emails", string[]>>;

/** Every account that has one of these ids, the seller's own or Stripe's, and the open ones with one of the addresses. */
export async function findAccounts(db: Tx, names: AccountNames): Promise<AccountRecord[]> {
  const { externalIds = [], customers = [], subscriptions = [], emails = [] } = names;
  const rows = await db.$queryRaw<{ id: string }[]>`
    SELECT id FROM accounts WHERE external_id = ANY (${externalIds}::text[])
    UNION SELECT account_id FROM billing_accounts WHERE customer_id = ANY (${customers}::text[])
    UNION SELECT account_id FROM subscriptions WHERE stripe_id = ANY (${subscriptions}::text[])
    UNION (SELECT id FROM accounts WHERE email = ANY (${emails.map(storedAddress)}::text[]) LIMIT ${MAX_BY_ADDRESS})`;
  if (rows.length === 0) return [];
  return db.account.findMany({
    where: { id: { in: rows.map(({ id }) => id) } },
    select,
    orderBy: { position: "desc" },
  });
}
