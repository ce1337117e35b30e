import type { Tx } from "@/lib/kit/database";

/** Makes the changes to one account's members and invitations take turns, in every process. */
export function lockMembers(tx: Tx, accountId: string): Promise<void> {
  return lock(tx, `members ${accountId}`);
}

export function lockAddress(tx: Tx, email: string): Promise<void> {
  return lock(tx, `address ${email}`);
}

export function lockSignIns(tx: Tx): Promise<void> {
  return lock(tx, "sign-in mails");
}

async function lock(tx: Tx, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}
