import { messageOf } from "@/lib/kit/errors";
import { tryMailServer } from "@/lib/kit/mail/send";
import { isLoopback, type Settings } from "@/lib/kit/settings";
import { type Finding, ok, problem, warning } from "./finding";

export async function* checkMail({ smtpUrl, url, mailFrom, adminEmails }: Settings): AsyncGenerator<Finding> {
  if (smtpUrl) {
    yield await tryMailServer(smtpUrl).then(
      () => ok(`The mail server takes Farebox's connection. Mail comes from ${mailFrom.address}.`),
      (error: unknown) => problem(`The mail server cannot be used: ${messageOf(error)}. Check SMTP_URL.`),
    );
  } else if (isLoopback(new URL(url).hostname))
    yield warning("Mail is only printed in the log. To send it, set SMTP_URL.");
  else yield problem("No sign-in link or alert can be sent. Set SMTP_URL.");
  if (adminEmails.length === 0) yield warning("Nobody can sign in to the admin console. Set FAREBOX_ADMIN_EMAILS.");
}
