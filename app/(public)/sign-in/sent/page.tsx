import { MailCheck } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { Panel } from "@/components/public/panel";
import { Notice } from "@/components/ui";
import { SIGN_IN_LINK_MINUTES } from "@/lib/access";
import { currentVisitor } from "@/lib/auth";

export const metadata = { title: "Check your email" };

export default async function LinkSentPage(): Promise<ReactNode> {
  const { settings } = (await currentVisitor()).runtime;
  return (
    <Panel
      icon={MailCheck}
      title="Check your email"
      description={`A sign-in link is on its way. It works once, for ${SIGN_IN_LINK_MINUTES} minutes.`}
    >
      {settings.demo && (
        <Notice>
          The demo sends no mail. Your link is on{" "}
          <Link href="/demo/mail" prefetch={false} className="link">
            its mail page
          </Link>
          .
        </Notice>
      )}
      {!settings.demo && !settings.smtpUrl && (
        <Notice>No mail server is set up, so the link is printed in the server's output.</Notice>
      )}
      <p className="text-muted">
        Nothing there? Look in your spam folder, or{" "}
        <Link href="/sign-in" className="link">
          ask for another link
        </Link>
        .
      </p>
    </Panel>
  );
}
