import { ArrowDown, ArrowUp, Plus } from "lucide-react";
import type { ReactNode } from "react";
import { ActionButton, Badge, ButtonLink, Card, Code, formatNumber, Table } from "@/components/ui";
import type { Addition } from "@/lib/admin/catalog/add-from-openapi";
import type { PlanCount } from "@/lib/admin/catalog/plan-counts";
import type { Actions } from "@/lib/auth/form-state";
import { describePrice } from "@/lib/catalog/describing/describe-operation";
import { describeBenefits, describeWelcome } from "@/lib/catalog/describing/describe-terms";
import { fieldsOf, fingerprintOf } from "@/lib/catalog/terms/term-fields";
import type { Catalog, PlanTerms } from "@/lib/catalog/types";
import { formatRecurring } from "@/lib/kit/format";
import { AllClear, Muted, Note, TextLink } from "../cells";
import { OpenApiDialog } from "./openapi-dialog";

interface Props {
  draft: Catalog;
  live: Catalog;
  counts: ReadonlyMap<string, PlanCount>;
}

export function PlansCard({ draft, live, counts, reorderPlan }: Props & Actions<"reorderPlan">): ReactNode {
  const ids = [...draft.plans.keys()];
  const canRetire = (id: string): boolean =>
    live.plans.has(id) && id !== live.signupPlan && (live.plans.get(id)?.priceCents !== null || counts.has(id));
  const add = (
    <ButtonLink size="sm" href="/admin/catalog/new-plan">
      <Plus aria-hidden /> New plan
    </ButtonLink>
  );
  return (
    <Card
      flush
      title="Plans"
      description="Customers see them in this order. Accounts keep the terms that they started on until you move them."
      actions={add}
    >
      <Table
        label="All plans"
        rows={[...draft.plans.values()]}
        rowKey={({ id }) => id}
        columns={[
          { header: "Plan", cell: (plan) => <PlanName {...{ plan, draft, live }} /> },
          { header: "Price", className: "whitespace-nowrap", cell: (plan) => <Price plan={plan} /> },
          {
            header: "Credits",
            cell: (plan) =>
              [...describeBenefits(draft, plan), ...describeWelcome(draft, plan)].map((line) => (
                <p key={line}>{line}</p>
              )),
          },
          {
            header: "Accounts",
            align: "right",
            cell: ({ id }) => {
              const accounts = counts.get(id)?.accounts;
              const href = `/admin/accounts?${new URLSearchParams({ plan: id })}`;
              return accounts ? <TextLink href={href}>{formatNumber(accounts)}</TextLink> : <Muted>0</Muted>;
            },
          },
          {
            header: "Actions",
            hideHeader: true,
            align: "right",
            cell: ({ id, name }) => (
              <div className="flex justify-end gap-2">
                {canRetire(id) && (
                  <ButtonLink size="sm" href={`/admin/catalog/plans/${id}/retire`} aria-label={`Retire ${name}`}>
                    Retire
                  </ButtonLink>
                )}
                <ButtonLink size="sm" href={`/admin/catalog/plans/${id}`} aria-label={`Edit ${name}`}>
                  Edit
                </ButtonLink>
                {(["up", "down"] as const).map((way) => (
                  <ActionButton
                    key={way}
                    size="sm"
                    variant="ghost"
                    className="px-1.5!"
                    action={reorderPlan}
                    hidden={{ id, way }}
                    disabled={id === ids.at(way === "up" ? 0 : -1)}
                    aria-label={`Move ${name} ${way}`}
                  >
                    {way === "up" ? <ArrowUp aria-hidden /> : <ArrowDown aria-hidden />}
                  </ActionButton>
                ))}
              </div>
            ),
          },
        ]}
      />
    </Card>
  );
}

function PlanName({ plan, draft, live }: Omit<Props, "counts"> & { plan: PlanTerms }): ReactNode {
  const was = live.plans.get(plan.id);
  const changed = was && fingerprintOf(fieldsOf(was, live)) !== fingerprintOf(fieldsOf(plan, draft));
  const notes = [
    plan.id,
    plan.id === draft.signupPlan && "sign-up plan",
    !plan.apiAccess && "no API access",
    plan.hidden && "hidden",
  ];
  return (
    <>
      <span className="font-medium">{plan.name}</span> {!was && <Badge tone="warn">New</Badge>}
      {changed && <Badge tone="warn">Changed</Badge>}
      <Note>{notes.filter(Boolean).join(", ")}</Note>
    </>
  );
}

function Price({ plan: { priceCents, yearlyPriceCents, currency } }: { plan: PlanTerms }): ReactNode {
  if (priceCents === null) return <Muted>Not sold</Muted>;
  return (
    <>
      {formatRecurring(priceCents, currency, "month")}
      <Note>{yearlyPriceCents !== null && formatRecurring(yearlyPriceCents, currency, "year")}</Note>
    </>
  );
}

export function OperationsCard({
  draft,
  addFromOpenApi,
}: { draft: Catalog } & Actions<"addFromOpenApi", Addition>): ReactNode {
  const add = (
    <>
      <OpenApiDialog addFromOpenApi={addFromOpenApi} />
      <ButtonLink size="sm" href="/admin/catalog/new-operation">
        <Plus aria-hidden /> New operation
      </ButtonLink>
    </>
  );
  return (
    <Card
      flush
      title="Operations"
      description="A price applies to every account as soon as it is published."
      actions={add}
    >
      <Table
        label="All operations"
        rows={[...draft.operations.values()]}
        rowKey={({ id }) => id}
        empty={<AllClear>No operations yet. Add one for each route of your API that has a price.</AllClear>}
        columns={[
          { header: "Operation", cell: ({ name }) => <span className="font-medium">{name}</span> },
          {
            header: "Routes",
            className: "lg:whitespace-nowrap",
            cell: ({ routes }) =>
              routes.length === 0 ? (
                <Muted>Seller API only</Muted>
              ) : (
                routes.map(({ method, path }) => (
                  <p key={method + path} className="py-px">
                    <Code>
                      {method} {path}
                    </Code>
                  </p>
                ))
              ),
          },
          {
            header: "Price",
            className: "sm:w-2/5",
            cell: (operation) => (
              <>
                {describePrice(operation, { exact: true })}
                <Note>{operation.pool.id !== draft.defaultPool.id && `From ${operation.pool.name}`}</Note>
              </>
            ),
          },
          {
            header: "Actions",
            hideHeader: true,
            align: "right",
            cell: ({ id, name }) => (
              <ButtonLink size="sm" href={`/admin/catalog/operations/${id}`} aria-label={`Edit ${name}`}>
                Edit
              </ButtonLink>
            ),
          },
        ]}
      />
    </Card>
  );
}
