import type { ReactNode } from "react";
import { CatalogFrame, DraftMistakes } from "@/components/admin/catalog/catalog-frame";
import { RequestTester } from "@/components/admin/catalog/request-tester";
import { readDraft } from "@/lib/admin/catalog/catalog-draft";
import { exampleOf } from "@/lib/admin/catalog/try-request";
import { requireStaff } from "@/lib/auth";
import { discardDraftAction, tryRequestAction } from "../actions";

export const metadata = { title: "Try a request" };

export default async function TryPage(): Promise<ReactNode> {
  const { runtime } = await requireStaff("manage_catalog");
  const draft = await readDraft(runtime);
  const { catalog, mistakes } = await runtime.catalogs.check(draft.source);
  return (
    <CatalogFrame tab="/try" draft={draft} now={runtime.clock.now()} discardDraft={discardDraftAction}>
      {catalog ? (
        <RequestTester examples={[...catalog.operations.values()].map(exampleOf)} tryRequest={tryRequestAction} />
      ) : (
        <DraftMistakes mistakes={mistakes} />
      )}
    </CatalogFrame>
  );
}
