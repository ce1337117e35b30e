import { type Actor, recordAudit } from "@/lib/audit";
import { FareboxError } from "@/lib/kit/errors";
import { canDeliverMail, queueMail } from "@/lib/kit/mail";
import { listMailKinds, MAIL_KINDS, type MailKind } from "@/lib/kit/mail/kinds";
import type { Runtime } from "@/lib/runtime";
import { sampleMail } from "./sample-mails";

/** Turns a kind of customers' mail on or off. Its alerts still show in the portal, and still reach webhooks. */
export async function setMailSent(runtime: Runtime, actor: Actor, kind: MailKind, sent: boolean): Promise<void> {
  const why = listMailKinds().find((each) => each.kind === kind)?.alwaysSent;
  if (why && !sent) throw new FareboxError("conflict", `This mail cannot be turned off. ${why}`);
  await runtime.prisma.$transaction(async (tx) => {
    const { count } = sent
      ? await tx.mutedMail.deleteMany({ where: { kind } })
      : await tx.mutedMail.createMany({ data: { kind }, skipDuplicates: true });
    if (count === 0) return;
    const summary = `Turned the mail "${MAIL_KINDS[kind].name}" ${sent ? "on" : "off"}`;
    await recordAudit(tx, actor, runtime.clock.now(), { action: "system.mail_set", summary, data: { kind, sent } });
  });
}

/** Sends the sample to the admin who asks, even if its kind is turned off. */
export async function sendTestMail(runtime: Runtime, kind: MailKind, to: string): Promise<void> {
  if (!canDeliverMail(runtime.settings)) {
    throw new FareboxError("conflict", "Mail is not set up here. Set SMTP_URL, and restart.");
  }
  const sample = sampleMail(runtime, kind, to);
  const test = { ...sample, kind: "staff", to: [to], subject: `[Test] ${sample.subject}`, urgent: true } as const;
  await queueMail(runtime, runtime.prisma, test);
}
