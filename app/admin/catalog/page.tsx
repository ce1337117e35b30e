import type { ReactNode } from "react";
import { CatalogFrame, DraftMistakes } from "@/components/admin/catalog/catalog-frame";
import { OlderTermsCard, PendingMovesCard } from "@/components/admin/catalog/move-cards";
import { PacksCard, SignupCreditsCard } from "@/components/admin/catalog/pack-cards";
import { OperationsCard, PlansCard } from "@/components/admin/catalog/plan-tables";
import { AutoRefresh } from "@/components/portal/usage/overview/auto-refresh";
import { Notice } from "@/components/ui";
import { checkDraft, readDraft } from "@/lib/admin/catalog/catalog-draft";
import { isMoveUnderWay } from "@/lib/admin/catalog/move-accounts";
import { countAccountsByPlan } from "@/lib/admin/catalog/plan-counts";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { callOffMoveAction, discardDraftAction, moveAccountsAction, reorderPlanAction } from "./actions";
import { addFromOpenApiAction } from "./operation-actions";
import { removePackAction, savePackAction, saveSignupCreditsAction } from "./pack-actions";

export const metadata = { title: "Plans and prices" };

export default async function PlansPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const admin = await requireStaff("manage_catalog");
  const { runtime } = admin;
  const draft = await readDraft(runtime);
  const { live } = draft;
  const { catalog, mistakes } = await checkDraft(runtime, draft.source);
  const moving = await isMoveUnderWay(runtime);
  const counts = await countAccountsByPlan(runtime);
  const justPublished = (await searchParams).published === `${live.version}`;
  return (
    <CatalogFrame tab="" draft={draft} now={runtime.clock.now()} discardDraft={discardDraftAction}>
      {justPublished && (
        <Notice tone="ok">Version {live.version} is published. Its prices apply from the next call.</Notice>
      )}
      <DraftMistakes mistakes={mistakes} />
      {moving && <Notice>The order is being carried out, one account at a time.</Notice>}
      {moving && <AutoRefresh everyMs={2000} />}
      <OlderTermsCard runtime={runtime} counts={counts} moveAccounts={moveAccountsAction} />
      <PendingMovesCard {...admin} callOffMove={callOffMoveAction} />
      {catalog && <PlansCard draft={catalog} live={live} counts={counts} reorderPlan={reorderPlanAction} />}
      {catalog && <OperationsCard draft={catalog} addFromOpenApi={addFromOpenApiAction} />}
      {catalog && <PacksCard draft={catalog} live={live} savePack={savePackAction} removePack={removePackAction} />}
      {catalog && <SignupCreditsCard draft={catalog} saveSignupCredits={saveSignupCreditsAction} />}
    </CatalogFrame>
  );
}
