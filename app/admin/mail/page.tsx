import clsx from "clsx";
import type { ReactNode } from "react";
import { UrlFilters } from "@/components/admin/url-filters";
import { ActionButton, Badge, Card, Link, Notice, Page } from "@/components/ui";
import { sampleMail } from "@/lib/admin/mails/sample-mails";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { listMutedMails } from "@/lib/kit/mail";
import { listMailKinds, MAIL_KINDS } from "@/lib/kit/mail/kinds";
import { renderMail } from "@/lib/kit/mail/render";
import { sendTestMailAction, setMailAction } from "./actions";

export const metadata = { title: "Mail" };

const SAMPLE_READER = "customer@example.com";
/** No page of Farebox opens in a frame, so a click in the sample would leave an error in its place. */
const DEAD_LINKS = "<style>a { pointer-events: none }</style>";

export default async function MailPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime } = await requireStaff("manage_system");
  const { settings } = runtime;
  const kinds = listMailKinds();
  const filters = new UrlFilters("/admin/mail", await searchParams);
  const kind =
    filters.choice(
      "kind",
      kinds.map((each) => each.kind),
    ) ?? "threshold";
  const alwaysSent = kinds.find((each) => each.kind === kind)?.alwaysSent;
  const muted = await listMutedMails(runtime.prisma);
  const isOff = muted.has(kind);
  const mail = renderMail({ ...sampleMail(runtime, kind, SAMPLE_READER), id: "sample", to: SAMPLE_READER }, settings);
  const { name, when } = MAIL_KINDS[kind];
  return (
    <Page title="Mail" description="What your customers get. Turn a kind off if you send your own from the webhooks.">
      {filters.notice()}
      <div className="grid items-start gap-5 lg:grid-cols-[16rem_1fr]">
        <Card flush className="overflow-hidden">
          <ul aria-label="Kinds of mail" className="divide-y overflow-y-auto text-[13px] max-lg:max-h-56">
            {kinds.map((each) => (
              <li key={each.kind}>
                <Link
                  href={filters.href({ kind: each.kind })}
                  scroll={false}
                  aria-current={each.kind === kind || undefined}
                  className={clsx(
                    "flex min-h-10 items-center justify-between gap-2 px-4 font-medium -outline-offset-2",
                    each.kind === kind ? "bg-subtle" : "hover:bg-subtle/40",
                  )}
                >
                  {each.name} {muted.has(each.kind) && <Badge tone="warn">Off</Badge>}
                </Link>
              </li>
            ))}
          </ul>
        </Card>
        <Card
          key={kind}
          title={name}
          description={`It is sent when ${when}. ${alwaysSent ? `It cannot be turned off. ${alwaysSent}` : ""}`}
          actions={
            !alwaysSent && (
              <ActionButton size="sm" action={setMailAction} hidden={{ kind, sent: `${isOff}` }}>
                {isOff ? "Turn on" : "Turn off"}
              </ActionButton>
            )
          }
          footer="The account and its figures are made up. The brand, pools and currency are yours."
        >
          <div className="space-y-3">
            {isOff && (
              <Notice tone="warn">Customers do not get this mail. The portal and webhooks are not affected.</Notice>
            )}
            <div className="wrap-anywhere text-[13px]">
              <p>
                <span className="text-muted">From</span> {settings.mailFrom.name} &lt;{settings.mailFrom.address}&gt;
              </p>
              <p>
                <span className="text-muted">Subject</span> {mail.subject}
              </p>
            </div>
            <iframe
              sandbox=""
              title={`The mail "${name}"`}
              srcDoc={mail.html + DEAD_LINKS}
              className="h-[30rem] w-full rounded-lg border"
            />
            <ActionButton size="sm" action={sendTestMailAction} hidden={{ kind }}>
              Send me a test
            </ActionButton>
          </div>
        </Card>
      </div>
    </Page>
  );
}
