import type { ReactNode } from "react";
import { StatementsView } from "@/components/portal/usage/statements/statements-view";
import { portalViewer } from "@/components/portal/usage/viewer";
import { Page } from "@/components/ui";
import { requireMember, type SearchParams } from "@/lib/auth";

export const metadata = { title: "Statements" };

export default async function StatementsPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const member = await requireMember();
  return (
    <Page title="Statements" description="What was added, used and left in each period, for your records.">
      <StatementsView viewer={portalViewer(member)} query={await searchParams} />
    </Page>
  );
}
