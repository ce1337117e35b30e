import type { ReactNode } from "react";
import { RequestsView } from "@/components/portal/usage/requests/requests-view";
import { portalViewer } from "@/components/portal/usage/viewer";
import { Page } from "@/components/ui";
import { requireMember, type SearchParams } from "@/lib/auth";

export const metadata = { title: "Requests" };

export default async function RequestsPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const viewer = portalViewer(await requireMember());
  return (
    <Page title="Requests" description="Every call, with a receipt that explains its charge, or why it was refused.">
      <RequestsView viewer={viewer} query={await searchParams} />
    </Page>
  );
}
