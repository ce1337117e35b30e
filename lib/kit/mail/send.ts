// This is nodemailer under an npm alias. Under its own name next-auth, whose mail provider is unused, holds it at 7.
import { createTransport } from "nodemailer-unpinned";
import { FinalFailure, messageOf } from "../errors";
import type { Kit } from "../kit";
import type { InLane } from "../outbox";
import { isLoopback } from "../settings";
import { DAY_MS, MINUTE_MS, SECOND_MS } from "../time";
import { canDeliverMail, SEND_MAIL, unsealLetter } from ".";
import { printMail } from "./printed";
import { renderMail } from "./render";

/**
 * A server may scan a message before it confirms it, for which RFC 5321 allows 10 minutes. To give up sooner would send
 * a copy at every retry.
 */
const TIMEOUTS_MS = {
  connectionTimeout: 10 * SECOND_MS,
  greetingTimeout: 30 * SECOND_MS,
  socketTimeout: 10 * MINUTE_MS,
};
/** For each lane of mail. A connection carries many mails, since opening one takes most of a mail's time. */
export const MAIL_CONNECTIONS = 4;
/** The outbox tries a mail again, so the pool does not. */
const POOL = { pool: true, maxConnections: MAIL_CONNECTIONS, maxRequeues: 0 };
const REFUSED = "The mail server refused this mail for good";
const REFUSED_KEPT_DAYS = 7;

/** Runs a SEND_MAIL job. */
export async function sendMail(kit: Kit, { sealed, lane = "" }: { sealed: string } & InLane): Promise<void> {
  const letter = unsealLetter(kit, sealed);
  if (letter.expiresAt !== undefined && letter.expiresAt <= kit.clock.now()) return;
  const { smtpUrl, mailFrom, url } = kit.settings;
  if (!canDeliverMail(kit.settings)) throw new Error("Not sent: mail is not set up. Set SMTP_URL, and restart.");
  const rendered = renderMail(letter, kit.settings);
  if (!smtpUrl) return printMail(kit, { ...letter, ...rendered, at: kit.clock.now() });
  const transport = kit.shared(
    `mail-transport ${lane}`,
    () => createTransport(transportUrl(smtpUrl)),
    (each) => each.close(),
  );
  try {
    await transport.sendMail({
      ...rendered,
      from: mailFrom,
      // As an object, the address is never read as a list of several.
      to: { name: "", address: letter.to },
      messageId: `<${letter.id}@${new URL(url).hostname}>`,
      headers: { "Auto-Submitted": "auto-generated" },
    });
  } catch (error) {
    throw explained(error, letter.to);
  }
}

/** Connects and signs in as a mail would, but sends none. */
export async function tryMailServer(smtpUrl: string): Promise<void> {
  const transport = createTransport(transportUrl(smtpUrl));
  await transport.verify().finally(() => transport.close());
}

/** Nodemailer takes all its options from the address. */
export function transportUrl(smtpUrl: string): string {
  const url = new URL(smtpUrl);
  for (const [name, value] of Object.entries({ ...TIMEOUTS_MS, ...POOL })) {
    if (!url.searchParams.has(name)) url.searchParams.set(name, String(value));
  }
  // A relay on a private network may have no certificate, but no option lets a password travel in clear.
  const isWaived = !url.password && url.searchParams.get("requireTLS") === "false";
  if (!isLoopback(url.hostname) && !isWaived) {
    url.searchParams.set("requireTLS", "true");
    for (const name of ["ignoreTLS", "opportunisticTLS"]) url.searchParams.delete(name);
  }
  return url.href;
}

/** A refusal of the sign-in or of the sender is about the settings and not about this mail, so that mail is tried again. */
function explained(error: unknown, to: string): unknown {
  const {
    code,
    command,
    responseCode = 0,
  } = Object(error) as { code?: string; command?: string; responseCode?: number };
  if (responseCode >= 500 && (command === "RCPT TO" || command === "DATA")) {
    return new FinalFailure(`${REFUSED} (to ${to}): ${messageOf(error)}`);
  }
  if (code !== "ETLS") return error;
  const cure = "Use smtps://, or a port that offers STARTTLS";
  return new Error(
    `Not sent: the server in SMTP_URL did not start TLS, which protects the password and the mail. ${cure}. ${messageOf(error)}`,
  );
}

/** Anyone can mistype an address at sign-in, so a refused mail leaves Health by itself. */
export function pruneRefusedMail({ prisma, clock }: Kit): Promise<unknown> {
  const failedAt = { lt: new Date(clock.now() - REFUSED_KEPT_DAYS * DAY_MS) };
  return prisma.job.deleteMany({ where: { kind: SEND_MAIL.name, failedAt, lastError: { startsWith: REFUSED } } });
}
