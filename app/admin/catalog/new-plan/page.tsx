import type { ReactNode } from "react";
import { DraftMistakes } from "@/components/admin/catalog/catalog-frame";
import { PlanForm } from "@/components/admin/catalog/plan-form";
import { Page } from "@/components/ui";
import { readDraft } from "@/lib/admin/catalog/catalog-draft";
import { requireStaff } from "@/lib/auth";
import { savePlanAction } from "../actions";

export const metadata = { title: "New plan" };

export default async function NewPlanPage(): Promise<ReactNode> {
  const { runtime } = await requireStaff("manage_catalog");
  const { catalog, mistakes } = await runtime.catalogs.check((await readDraft(runtime)).source);
  return (
    <Page title="New plan" back={{ href: "/admin/catalog", label: "Plans and prices" }}>
      {catalog ? <PlanForm catalog={catalog} savePlan={savePlanAction} /> : <DraftMistakes mistakes={mistakes} />}
    </Page>
  );
}
