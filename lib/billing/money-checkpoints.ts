import type { MoneyCheckpoint, Prisma } from "@/lib/kit/generated/client";
import { DAY_MS } from "@/lib/kit/time";
import { CHECKPOINT_DAYS } from "@/lib/ledger/verify";
import type { Runtime } from "@/lib/runtime";

// The scheduled check of money compares only what is new since an account's checkpoint. Billing changes an account's
// rows under its lock, which raises its version, so an account whose version stands still has nothing new.

export interface DueAccount {
  accountId: string;
  /** The payments to compare, where that is not all of them. */
  changed?: Prisma.PaymentWhereInput;
  /** To be stored if the account is found right. It is read first, so what changes meanwhile is compared next time. */
  checkpoint?: MoneyCheckpoint;
}

interface Row extends Omit<MoneyCheckpoint, "fullCheckAt"> {
  fullCheckAt: Date | null;
  checkedPosition: bigint | null;
  changedIds: string[] | null;
}

/** The next accounts that have something new, or whose checkpoint is too old to count. */
export async function listDueAccounts({ prisma, clock }: Runtime, after: string, limit: number): Promise<DueAccount[]> {
  const oldest = new Date(clock.now() - CHECKPOINT_DAYS * DAY_MS);
  const rows = await prisma.$queryRaw<Row[]>`
    SELECT b.account_id AS "accountId", s.version, c.full_check_at AS "fullCheckAt", c.payment_position AS "checkedPosition",
      (SELECT coalesce(max(id), 0) FROM money_entries WHERE account_id = b.account_id) AS "moneyId",
      (SELECT coalesce(max(position), 0) FROM payments WHERE account_id = b.account_id) AS "paymentPosition",
      (SELECT array_agg(DISTINCT payment_id) FROM money_entries WHERE account_id = b.account_id AND id > c.money_id) AS "changedIds"
    FROM billing_accounts b JOIN account_states s ON s.account_id = b.account_id
      LEFT JOIN money_checkpoints c ON c.account_id = b.account_id AND c.full_check_at >= ${oldest}
    WHERE b.account_id > ${after} AND c.version IS DISTINCT FROM s.version
    ORDER BY b.account_id LIMIT ${limit}`;
  return rows.map(({ fullCheckAt, checkedPosition, changedIds, ...reached }) => ({
    accountId: reached.accountId,
    checkpoint: { ...reached, fullCheckAt: fullCheckAt ?? clock.date() },
    changed:
      checkedPosition === null
        ? undefined
        : { OR: [{ position: { gt: checkedPosition } }, { recheck: true }, { id: { in: changedIds ?? [] } }] },
  }));
}

export async function saveCheckpoint({ prisma }: Runtime, checkpoint: MoneyCheckpoint): Promise<void> {
  const where = { accountId: checkpoint.accountId };
  await prisma.moneyCheckpoint.upsert({ where, create: checkpoint, update: checkpoint });
}

/** Makes the next scheduled check go through all of these accounts' payments. */
export async function dropMoneyCheckpoints({ prisma }: Runtime, accountIds: string[]): Promise<void> {
  await prisma.moneyCheckpoint.deleteMany({ where: { accountId: { in: accountIds } } });
}
