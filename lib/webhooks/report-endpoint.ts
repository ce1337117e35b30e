import type { Tx } from "@/lib/kit/database";
import type { Kit } from "@/lib/kit/kit";
import { queueMail } from "@/lib/kit/mail";

const CONSEQUENCES = {
  failing:
    "Each event is tried for about three days. After that it is marked failed, and you can resend it from the delivery log.",
  "switched off":
    "It answered 410 Gone, which asks for no more events. New events are not kept for it until you switch it on again.",
};

/** Mails the admins. Only the origin is named, since some receivers put a token in the path. */
export function reportEndpoint(
  kit: Kit,
  tx: Tx,
  url: string,
  state: keyof typeof CONSEQUENCES,
  problem: string,
): Promise<void> {
  return queueMail(kit, tx, {
    kind: "staff",
    to: kit.settings.adminEmails,
    subject: `The webhook endpoint at ${new URL(url).origin} is ${state}`,
    paragraphs: [CONSEQUENCES[state]],
    facts: [{ label: "Latest attempt", value: problem }],
    action: { label: "See the deliveries", url: `${kit.settings.url}/admin/webhooks` },
    footer: "This mail goes to the addresses in FAREBOX_ADMIN_EMAILS.",
  });
}
