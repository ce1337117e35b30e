import type { ReactNode } from "react";
import { UsageView } from "@/components/portal/usage/usage-view";
import { portalViewer } from "@/components/portal/usage/viewer";
import { Page } from "@/components/ui";
import { requireMember, type SearchParams } from "@/lib/auth";

export const metadata = { title: "Usage" };

export default async function UsagePage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const viewer = portalViewer(await requireMember());
  return (
    <Page title="Usage" description="Where your credits went. Each bar leads to its requests.">
      <UsageView viewer={viewer} query={await searchParams} />
    </Page>
  );
}
