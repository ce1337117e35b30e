// What a mailbox gets for free, it gets once. A claim outlives the account and its members, so closing frees nothing.
import { mailboxOf } from "@/lib/access/address";
import { listOwnerEmails } from "@/lib/access/members";
import type { Tx } from "@/lib/kit/database";
import { keyedHash } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { unseal } from "@/lib/kit/seal";

/** Each gift has hashes of its own, which are keyed with this purpose. */
const PURPOSES = { allowance: "mailbox", signup_credits: "mailbox-signup-credits", trial: "mailbox-trial" } as const;
type Gift = keyof typeof PURPOSES;

/** False if any of these mailboxes has had the gift. Of two claims at once, the second waits for the first to commit. */
export async function claimFor(kit: Kit, tx: Tx, gift: Gift, emails: readonly string[]): Promise<boolean> {
  const hashes = await hashesOf(kit, tx, gift, emails);
  const { count } = await tx.freeAllowanceClaim.createMany({
    data: hashes.map((hash) => ({ hash })),
    skipDuplicates: true,
  });
  return count === hashes.length;
}

export async function hasClaimed(kit: Kit, db: Tx, gift: Gift, emails: readonly string[]): Promise<boolean> {
  return (await db.freeAllowanceClaim.count({ where: { hash: { in: await hashesOf(kit, db, gift, emails) } } })) > 0;
}

/** The addresses that stand for an account: its own, and those of its owners. */
export async function addressesOf(db: Tx, accountId: string): Promise<string[]> {
  const { email } = await db.account.findUniqueOrThrow({ where: { id: accountId }, select: { email: true } });
  return [...(email ? [email] : []), ...(await listOwnerEmails(db, accountId))];
}

/** Sorted, so that two claims for the same mailboxes cannot deadlock. */
async function hashesOf(kit: Kit, db: Tx, gift: Gift, emails: readonly string[]): Promise<string[]> {
  // After a change of FAREBOX_SECRET the claims keep their first key, or every address could claim again.
  const { mailboxKey } = await db.installation.findFirstOrThrow();
  const key = (mailboxKey && unseal(kit, "mailbox-key", mailboxKey)) ?? kit.settings.secret;
  return [...new Set(emails.map((email) => keyedHash(key, PURPOSES[gift], mailboxOf(email))))].sort();
}
