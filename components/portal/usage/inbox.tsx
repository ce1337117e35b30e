import clsx from "clsx";
import { Mail } from "lucide-react";
import type { ReactNode } from "react";
import { ButtonLink, Card, Details, EmptyState, formatDateTime } from "@/components/ui";
import { Link } from "@/components/ui/link";
import type { PrintedMail } from "@/lib/kit/mail/printed";
import type { Query } from "./viewer";

interface InboxProps {
  mails: readonly PrintedMail[];
  openId: Query[string];
  timeZone: string;
}

export function Inbox({ mails, openId, timeZone }: InboxProps): ReactNode {
  const open = mails.find(({ id }) => id === openId) ?? mails[0];
  if (!open) {
    return (
      <Card>
        <EmptyState icon={Mail} title="No mail yet">
          Sign in by mail, invite a member, or use 80% of an allowance.
        </EmptyState>
      </Card>
    );
  }
  return (
    <div className="grid items-start gap-5 lg:grid-cols-[2fr_3fr]">
      <Card title={open.subject} description={`To ${open.to}`} className="wrap-anywhere lg:order-last">
        <div className="space-y-3">
          {open.paragraphs.map((text) => (
            <p key={text}>{text}</p>
          ))}
          {open.facts && <Details items={open.facts} />}
          {open.action && (
            <ButtonLink plain variant="primary" href={open.action.url}>
              {open.action.label}
            </ButtonLink>
          )}
          {open.footer && <p className="text-muted text-xs">{open.footer}</p>}
        </div>
      </Card>
      <Card flush className="overflow-hidden">
        <ul aria-label="Mails" className="max-h-[70dvh] divide-y overflow-y-auto text-[13px]">
          {mails.map((mail) => (
            <li key={mail.id}>
              <Link
                href={`?id=${mail.id}`}
                aria-current={mail === open || undefined}
                className={clsx(
                  "block px-4 py-2.5 -outline-offset-2",
                  mail === open ? "bg-subtle" : "hover:bg-subtle/40",
                )}
              >
                <span className="block font-medium">{mail.subject}</span>
                <span className="wrap-anywhere block text-muted text-xs">
                  {mail.to}, {formatDateTime(mail.at, timeZone)}
                </span>
              </Link>
            </li>
          ))}
        </ul>
      </Card>
    </div>
  );
}
