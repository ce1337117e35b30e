import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { planOptions } from "@/components/admin/accounts/account-dialogs";
import { MoveOutcome } from "@/components/admin/catalog/move-outcome";
import { FilterForm } from "@/components/admin/filter-form";
import { UrlFilters } from "@/components/admin/url-filters";
import { ButtonLink, Card, Form, Notice, Page, SelectField, SubmitButton } from "@/components/ui";
import { readDraft } from "@/lib/admin/catalog/catalog-draft";
import { previewMove } from "@/lib/admin/catalog/preview-move";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { retirePlanAction } from "../../../actions";

export const metadata = { title: "Retire a plan" };

interface Props {
  params: Promise<{ id: string }>;
  searchParams: SearchParams;
}

export default async function RetirePage({ params, searchParams }: Props): Promise<ReactNode> {
  const { runtime } = await requireStaff("manage_catalog");
  const { live, changed } = await readDraft(runtime);
  const plan = live.plans.get((await params).id) ?? notFound();
  const path = `/admin/catalog/plans/${plan.id}/retire`;
  const others = planOptions(live).filter(({ value }) => value !== plan.id);
  const filters = new UrlFilters(path, await searchParams);
  const to = filters.choice(
    "to",
    others.map(({ value }) => value),
  );
  const successor = to === undefined ? undefined : live.plans.get(to);
  const sold = plan.priceCents !== null;
  const preview = await previewMove(runtime, plan.id, to);
  return (
    <Page
      title={`Retire ${plan.name}`}
      description={
        sold
          ? `Retiring publishes version ${live.version + 1} with no price for ${plan.name}, so that nobody new can buy it.`
          : `${plan.name} has no price, so it is not sold. Its accounts can be moved to another plan.`
      }
      back={{ href: "/admin/catalog", label: "Plans and prices" }}
    >
      {filters.notice()}
      {sold && changed && (
        <Notice tone="warn">
          The draft is not published with this, and keeps its own text. Clear the plan's price there too, or publishing
          the draft will sell the plan again.
        </Notice>
      )}
      <Card
        title="Its accounts"
        description={
          successor
            ? `A subscriber moves to ${successor.name} when the period that is paid for ends, and any other account at its next cycle. Negotiated terms and bought credits stay. Each account's owners get a mail with its date and new terms.`
            : "They keep their terms, and subscribers go on paying until they leave."
        }
      >
        <div className="space-y-4">
          <FilterForm key={to} path={path}>
            <SelectField
              name="to"
              label="What becomes of them"
              className="w-full sm:w-96"
              defaultValue={to}
              options={[
                { value: "", label: `They stay on ${plan.name}` },
                ...others.map(({ value, label }) => ({ value, label: `They move to ${label}` })),
              ]}
            />
          </FilterForm>
          <MoveOutcome preview={preview} plan={successor ?? plan} />
        </div>
      </Card>
      <Form
        action={retirePlanAction}
        hidden={{ plan: plan.id, to: to ?? "", liveVersion: `${live.version}` }}
        className="flex flex-wrap gap-2"
      >
        {(sold || successor) && (
          <SubmitButton>{successor ? `Retire it, and move to ${successor.name}` : "Retire it"}</SubmitButton>
        )}
        <ButtonLink href="/admin/catalog">Cancel</ButtonLink>
      </Form>
    </Page>
  );
}
