"use server";

import { z } from "zod";
import { sendTestMail, setMailSent } from "@/lib/admin/mails/manage-mails";
import { staffAction } from "@/lib/auth";
import { listMailKinds } from "@/lib/kit/mail/kinds";

const one = z.object({ kind: z.enum(listMailKinds().map(({ kind }) => kind)) });

export const setMailAction = staffAction(
  "manage_system",
  one.extend({ sent: z.stringbool() }),
  ({ kind, sent }, { runtime, actor }) => setMailSent(runtime, actor, kind, sent),
);

export const sendTestMailAction = staffAction("manage_system", one, async ({ kind }, { runtime, user }) => {
  await sendTestMail(runtime, kind, user.email);
  const printed = `SMTP_URL is not set, so the test is printed ${runtime.settings.demo ? "under Demo mail" : "in the server's log"}.`;
  return { message: runtime.settings.smtpUrl ? `A test is on its way to ${user.email}.` : printed };
});
