import { mailAlerts } from "@/lib/alerts/mail-alerts";
import { SEND_MAIL } from "@/lib/kit/mail";
import { pruneRefusedMail, sendMail } from "@/lib/kit/send-mail";
import { ALERT_MAIL } from "@/lib/ledger/events";
import { handle, type Jobs } from "./job";

export const alertJobs: Jobs = {
  handlers: [handle(ALERT_MAIL, mailAlerts), handle(SEND_MAIL, sendMail)],
  tasks: [{ name: "prune_refused_mail", everySeconds: 3600, run: pruneRefusedMail }],
};
