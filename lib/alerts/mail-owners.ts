import { listOwnerEmails } from "@/lib/access/members";
import type { Tx } from "@/lib/kit/database";
import type { Kit } from "@/lib/kit/kit";
import { type Mail, queueMail } from "@/lib/kit/mail";

export interface Owner {
  email: string;
  timeZone: string;
  account: { name: string; url: string };
}

/** Queues one mail for each owner, written in that owner's time zone. */
export async function mailOwners(kit: Kit, tx: Tx, accountId: string, write: (owner: Owner) => Mail): Promise<void> {
  const emails = await listOwnerEmails(tx, accountId);
  if (emails.length === 0) return;
  const { name } = await tx.account.findUniqueOrThrow({ where: { id: accountId }, select: { name: true } });
  const account = { name, url: `${kit.settings.url}/accounts/${accountId}` };
  const users = await tx.user.findMany({ where: { email: { in: emails } } });
  for (const email of emails) {
    const timeZone = users.find((user) => user.email === email)?.timeZone ?? "UTC";
    await queueMail(kit, tx, write({ email, timeZone, account }));
  }
}
