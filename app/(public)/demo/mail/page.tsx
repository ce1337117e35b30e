import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { Inbox } from "@/components/portal/usage/inbox";
import { AutoRefresh } from "@/components/portal/usage/overview/auto-refresh";
import { Page } from "@/components/ui";
import { currentVisitor, type SearchParams } from "@/lib/auth";
import { printedMails } from "@/lib/kit/mail/printed";

export const metadata = { title: "Mail" };

/** This page shows anyone's sign-in links, so it exists only in the demo. */
export default async function DemoMailPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, visitor } = await currentVisitor();
  if (!runtime.settings.demo) notFound();
  return (
    <Page title="Mail" description="The demo sends no mail. This is what it would have sent since it started.">
      <AutoRefresh />
      <Inbox
        mails={printedMails(runtime)}
        openId={(await searchParams).id}
        timeZone={visitor?.user.timeZone ?? "UTC"}
      />
    </Page>
  );
}
