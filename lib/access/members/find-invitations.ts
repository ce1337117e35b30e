import type { Tx } from "@/lib/kit/database";
import { type Invitation, roleOf } from "../types";

/** The invitations that can still be accepted, oldest first. */
export async function findInvitations(
  tx: Tx,
  now: Date,
  filter: { id: string } | { accountId: string } | { email: string },
): Promise<Invitation[]> {
  const rows = await tx.invitation.findMany({
    where: { ...filter, ended: false, expiresAt: { gt: now } },
    orderBy: [{ createdAt: "asc" }, { email: "asc" }],
  });
  const accounts = await tx.account.findMany({
    where: { id: { in: rows.map(({ accountId }) => accountId) }, closedAt: null },
    select: { id: true, name: true },
  });
  return rows.flatMap(({ id, accountId, email, role, expiresAt }) => {
    const account = accounts.find((one) => one.id === accountId);
    return account ? { id, accountId, accountName: account.name, email, role: roleOf(role), expiresAt } : [];
  });
}
