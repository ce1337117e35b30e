import type { ReactNode } from "react";
import { OverviewView } from "@/components/portal/usage/overview/overview-view";
import { portalViewer } from "@/components/portal/usage/viewer";
import { ButtonLink, Page } from "@/components/ui";
import { requireMember, type SearchParams } from "@/lib/auth";
import { packsFor } from "@/lib/catalog/packs";
import { trialEndOf } from "@/lib/ledger/timeline";
import { createFirstKeyAction, dismissAlertAction } from "./overview-actions";

export const metadata = { title: "Overview" };

export default async function OverviewPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const member = await requireMember();
  const view = await member.runtime.ledger.read(member.accountId);
  const [catalog, terms] = [view.catalog, view.standing.terms];
  const onTrial = trialEndOf(view.standing.timeline) !== null;
  const sellsCredits =
    (terms.topUpRate.size > 0 && catalog.topUps.blocks.length > 0) || packsFor(catalog, terms).length > 0;
  const billing = member.role === "owner" && member.runtime.settings.stripe && (
    <ButtonLink href={`/dashboard/billing#${sellsCredits ? "buy" : "plans"}`} variant="primary">
      {sellsCredits ? "Buy credits" : "Change plan"}
    </ButtonLink>
  );
  return (
    <Page
      title="Overview"
      description={`${member.accountName}, ${onTrial ? "trying" : "on"} the ${terms.name} plan`}
      actions={billing}
    >
      <OverviewView
        viewer={portalViewer(member)}
        query={await searchParams}
        actions={{ dismissAlert: dismissAlertAction, createKey: createFirstKeyAction }}
      />
    </Page>
  );
}
