import { notFound, redirect } from "next/navigation";
import type { ReactNode } from "react";
import { PlanForm } from "@/components/admin/catalog/plan-form";
import { Code, ConfirmDialog, Page } from "@/components/ui";
import { readDraft } from "@/lib/admin/catalog/catalog-draft";
import { requireStaff } from "@/lib/auth";
import { fieldsOf, fingerprintOf } from "@/lib/catalog/terms/term-fields";
import { removePlanAction, savePlanAction } from "../../actions";

export const metadata = { title: "Edit plan" };

export default async function PlanPage({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  const { runtime } = await requireStaff("manage_catalog");
  const { catalog } = await runtime.catalogs.check((await readDraft(runtime)).source);
  if (!catalog) redirect("/admin/catalog");
  const plan = catalog.plans.get((await params).id) ?? notFound();
  const remove = (
    <ConfirmDialog
      danger
      trigger="Remove plan"
      title={`Remove ${plan.name} from the draft?`}
      description="A plan that accounts are on cannot be removed. To stop selling it, press Retire in the list of plans."
      confirmLabel="Remove"
      action={removePlanAction}
      hidden={{ id: plan.id, seen: fingerprintOf(fieldsOf(plan, catalog)) }}
    />
  );
  return (
    <Page
      title={plan.name}
      description={<Code>{plan.id}</Code>}
      back={{ href: "/admin/catalog", label: "Plans and prices" }}
      actions={remove}
    >
      <PlanForm catalog={catalog} plan={plan} savePlan={savePlanAction} />
    </Page>
  );
}
