// Mail: its kinds, and how one is queued, rendered and sent.
// It may use the rest of the kit. A mail goes through the outbox, so that it is sent only if its transaction commits.
import type { Tx } from "../database";
import { newId } from "../ids";
import type { Kit } from "../kit";
import { type InLane, jobKind, URGENT } from "../outbox";
import { seal, unseal } from "../seal";
import { isLoopback, type Settings } from "../settings";
import type { Instant } from "../time";
import type { MailKind } from "./kinds";

/** Every field is plain text, which is escaped where the mail is written as HTML. */
export interface Mail {
  /** The console can turn a kind of customers' mail off, but not mail to `staff`. */
  kind: MailKind | "staff";
  /** Each address gets a mail of its own. */
  to: readonly string[];
  subject: string;
  paragraphs: readonly string[];
  facts?: readonly { label: string; value: string }[];
  action?: { label: string; url: string };
  /** Why the reader gets this mail. */
  footer?: string;
  /** A mail that could not be sent by then is dropped, as when its link has ended. */
  expiresAt?: Instant;
  /** It goes past the alerts that are waiting, on connections of its own. */
  urgent?: boolean;
}

export interface Letter extends Omit<Mail, "to"> {
  /** The same on every attempt, so that a mailbox can tell a repeat. */
  id: string;
  to: string;
}

/** The letter is sealed, since a sign-in link in a backup or on an admin's screen would open an account. */
export const SEND_MAIL = jobKind<{ sealed: string } & InLane>("send_mail");

/** A printed sign-in link lets in whoever reads the log, so mail is printed only where nobody else can reach Farebox. */
export function canDeliverMail({ smtpUrl, url }: Settings): boolean {
  return smtpUrl !== null || isLoopback(new URL(url).hostname);
}

/** The kinds that the seller has turned off. */
export async function listMutedMails(db: Tx): Promise<Set<string>> {
  return new Set((await db.mutedMail.findMany()).map(({ kind }) => kind));
}

/** The mail goes out once `tx` has committed, and is tried again while the mail server is down. A kind that is off is dropped. */
export async function queueMail(kit: Kit, tx: Tx, mail: Mail): Promise<void> {
  if ((await listMutedMails(tx)).has(mail.kind)) return;
  for (const to of new Set(mail.to)) {
    const letter: Letter = { ...mail, to, id: newId("mail") };
    await kit.outbox.enqueue(tx, SEND_MAIL, {
      sealed: seal(kit, "mail", JSON.stringify(letter)),
      lane: mail.urgent ? URGENT : undefined,
    });
  }
}

export function unsealLetter(kit: Kit, sealed: string): Letter {
  const text = unseal(kit, "mail", sealed);
  if (text === null) throw new Error("This mail was queued under another FAREBOX_SECRET, and cannot be read.");
  return JSON.parse(text) as Letter;
}
