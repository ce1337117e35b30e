import type { ReactNode } from "react";
import { Page } from "@/components/ui";
import { readDraft } from "@/lib/admin/catalog/catalog-draft";
import { requireAdmin } from "@/lib/auth";
import { checkCatalog } from "@/lib/catalog/format/parse-catalog";
import { DraftMistakes } from "../_components/catalog-frame";
import { PlanForm } from "../_components/plan-form";

export const metadata = { title: "New plan" };

export default async function NewPlanPage(): Promise<ReactNode> {
  const { runtime } = await requireAdmin();
  const { catalog, mistakes } = checkCatalog((await readDraft(runtime)).source);
  return (
    <Page title="New plan" back={{ href: "/admin/catalog", label: "Plans and prices" }}>
      {catalog ? <PlanForm catalog={catalog} /> : <DraftMistakes mistakes={mistakes} />}
    </Page>
  );
}
