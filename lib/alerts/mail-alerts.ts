import { listMembers, listOwnerEmails } from "@/lib/access/members";
import type { Role } from "@/lib/access/types";
import { autoTopUpState } from "@/lib/billing/spending";
import type { Tx } from "@/lib/kit/database";
import { listMutedMails, type Mail, queueMail } from "@/lib/kit/mail";
import { type InLane, URGENT } from "@/lib/kit/outbox";
import type { AlertNotice } from "@/lib/ledger/events";
import type { AccountView } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { listAlertAddresses } from "./alert-settings";
import { type AlertWords, describeAlert } from "./describe-alert";
import { type Alert, findAlerts } from "./list-alerts";

const URGENCY: Record<AlertWords["tone"], number> = { danger: 0, warn: 1, ok: 2 };

type PoolWords = AlertWords & Pick<Alert, "pool" | "kind">;

interface MailReader {
  email: string;
  timeZone?: string;
  /** An added address that is no member's has none. */
  role?: Role;
}

/** Runs an ALERT_MAIL job: one mail for each reader, however often it is run. */
export async function mailAlerts(
  runtime: Runtime,
  { accountId, alertIds, lane }: { accountId: string; alertIds: string[] } & InLane,
): Promise<void> {
  const view = await runtime.ledger.read(accountId);
  if (view.standing.closedAt !== null) return;
  await runtime.prisma.$transaction(async (tx) => {
    const claimed = await tx.alert.updateMany({
      where: { accountId, id: { in: alertIds }, mailedAt: null },
      data: { mailedAt: runtime.clock.date() },
    });
    if (claimed.count === 0) return;
    // One mail holds several alerts, so those of a kind that is turned off are left out before it is written.
    const muted = await listMutedMails(tx);
    const alerts = withoutLowerThresholds(await findAlerts(tx, accountId, alertIds));
    const [first, ...others] = alerts.filter(({ kind }) => !muted.has(kind));
    if (!first) return;
    const { name } = await tx.account.findUniqueOrThrow({ where: { id: accountId }, select: { name: true } });
    const account = { name, url: `${runtime.settings.url}/accounts/${accountId}` };
    for (const reader of await listReaders(tx, accountId)) {
      await queueMail(runtime, tx, {
        ...alertMail([first, ...others], view, account, reader),
        urgent: lane === URGENT,
      });
    }
  });
}

function withoutLowerThresholds(alerts: Alert[]): Alert[] {
  return alerts.filter(
    (alert) =>
      alert.kind !== "threshold" ||
      !alerts.some((other) => other.kind === "threshold" && other.pool === alert.pool && other.percent > alert.percent),
  );
}

async function listReaders(tx: Tx, accountId: string): Promise<MailReader[]> {
  const members = await listMembers(tx, accountId);
  const owners = await listOwnerEmails(tx, accountId);
  const emails = [...new Set([...owners, ...(await listAlertAddresses(tx, accountId))])];
  const users = await tx.user.findMany({ where: { email: { in: emails } } });
  return emails.map((email) => ({
    email,
    timeZone: users.find((user) => user.email === email)?.timeZone ?? undefined,
    role: members.find((member) => member.email === email)?.role,
  }));
}

/** The most urgent alert gives the mail its subject. */
export function alertMail(
  alerts: readonly [AlertNotice, ...AlertNotice[]],
  view: AccountView,
  account: { name: string; url: string },
  { email, role, timeZone }: MailReader,
): Mail {
  const paused = alerts.some(
    ({ kind, pool }) => kind !== "billing_problem" && autoTopUpState(view, pool).status === "paused",
  );
  const [first, ...others] = alerts
    .map((alert): PoolWords => ({ ...describeAlert(alert, view, timeZone), kind: alert.kind, pool: alert.pool }))
    .sort((a, b) => URGENCY[a.tone] - URGENCY[b.tone]) as [PoolWords, ...PoolWords[]];
  // The table stands under the subject, so it holds no figure of another pool.
  const inTable = (words: PoolWords): boolean => !words.pool || words.pool === first.pool;
  const facts = [first, ...others.filter(inTable)].flatMap((words) => words.facts);
  const paragraph = (words: PoolWords): string =>
    [
      `${words.title}.`,
      words.message,
      ...(inTable(words) ? [] : words.facts.map((f) => `${f.label}: ${f.value}.`)),
    ].join(" ");
  const halts = new Set([first, ...others].flatMap(({ halt }) => halt ?? []));
  const action =
    (first.page === "billing" || paused) && role === "owner"
      ? { label: paused ? "Resume auto top-up" : "Open billing", url: `${account.url}?page=billing` }
      : { label: "See your usage", url: account.url };
  return {
    kind: first.kind,
    to: [email],
    subject: first.title,
    paragraphs: [first.message, ...others.map(paragraph), ...halts],
    facts: [{ label: "Account", value: account.name }, ...new Map(facts.map((fact) => [fact.label, fact])).values()],
    action: role && action,
    footer: "Alerts go to an account's owners, and to the addresses that they add in its settings.",
  };
}
