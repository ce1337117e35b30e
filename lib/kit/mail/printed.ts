import type { Kit } from "../kit";
import type { Instant } from "../time";
import type { Letter } from ".";
import type { RenderedMail } from "./render";

export interface PrintedMail extends Letter, RenderedMail {
  at: Instant;
}

const PRINTED_MAILS_KEPT = 100;

/** The latest mails that this process printed for want of SMTP_URL, newest first. */
export function printedMails(kit: Kit): PrintedMail[] {
  return kit.shared<PrintedMail[]>("printed-mails", () => []);
}

export function printMail(kit: Kit, mail: PrintedMail): void {
  const kept = printedMails(kit);
  kept.unshift(mail);
  kept.splice(PRINTED_MAILS_KEPT);
  // The demo has a page for them, and its history would bury what it prints at the start.
  if (kit.settings.demo) return;
  // Users' text must neither steer the terminal nor pass for a line of the log.
  const lines = `To: ${mail.to}\nSubject: ${mail.subject}\n\n${mail.text.trimEnd()}`.split("\n");
  const quoted = lines.map((line) => `| ${line.replace(/\p{Cc}/gu, " ")}\n`);
  process.stdout.write(`Mail, printed because SMTP_URL is not set:\n${quoted.join("")}`);
}
