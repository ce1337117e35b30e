import type { Tx } from "@/lib/kit/database";
import { lockMembers } from "../locks";

/** For closing an account. A user who belongs to no other account is erased whole, sessions and all. */
export async function eraseMembers(tx: Tx, accountId: string): Promise<void> {
  await lockMembers(tx, accountId);
  const leaving = await tx.user.findMany({ where: { members: { some: { accountId }, every: { accountId } } } });
  // An account that was made at sign-in is named after its address.
  await tx.$executeRaw`UPDATE accounts SET name = 'Closed account' WHERE id = ${accountId} AND name ~ '^[^ ]+@[^ ]+$'`;
  await tx.invitation.deleteMany({ where: { accountId } });
  await tx.member.deleteMany({ where: { accountId } });
  await tx.user.deleteMany({ where: { id: { in: leaving.map(({ id }) => id) }, members: { none: {} } } });
  await tx.signInLink.deleteMany({ where: { email: { in: leaving.map(({ email }) => email) } } });
}
