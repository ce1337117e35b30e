import { MailCheck } from "lucide-react";
import { cookies } from "next/headers";
import Link from "next/link";
import type { ReactNode } from "react";
import { Panel } from "@/components/public/panel";
import { Notice } from "@/components/ui";
import { SIGN_IN_LINK_MINUTES } from "@/lib/access";
import { currentVisitor, type SearchParams } from "@/lib/auth";
import { authCookies } from "@/lib/auth/cookies";
import { returnPath } from "@/lib/auth/return-path";

export const metadata = { title: "Check your email" };

export default async function LinkSentPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { settings } = (await currentVisitor()).runtime;
  const query = await searchParams;
  const wanted = (await cookies()).get(authCookies(settings).callbackUrl.name)?.value;
  const next = returnPath(wanted?.replace(settings.url, ""));
  return (
    <Panel
      icon={MailCheck}
      title="Check your email"
      description={`A sign-in link is on its way. It works once, for ${SIGN_IN_LINK_MINUTES} minutes.`}
    >
      {query.for === "google" && (
        <Notice>
          Google does not run this mailbox, so we confirm it once. Open the link in this browser, and next time Google
          alone will do.
        </Notice>
      )}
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
        <Link href={next ? `/sign-in?${new URLSearchParams({ next })}` : "/sign-in"} className="link">
          ask for another link
        </Link>
        .
      </p>
    </Panel>
  );
}
