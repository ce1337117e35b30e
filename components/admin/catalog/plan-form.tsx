import type { ReactNode } from "react";
import { savePlanAction } from "@/app/admin/catalog/actions";
import { ButtonLink, Card, Form, SelectField, SubmitButton, TextField } from "@/components/ui";
import { fieldsOf, fingerprintOf } from "@/lib/catalog/terms/term-fields";
import type { Catalog, PlanTerms } from "@/lib/catalog/types";
import { API_ACCESS, FIELD_GRID, TermInputs } from "../term-inputs";

const CYCLES = [
  { value: "monthly", label: "Monthly" },
  { value: "rolling-30d", label: "Rolling 30 days" },
];

/** Without `plan`, for a new one. */
export function PlanForm({ catalog, plan }: { catalog: Catalog; plan?: PlanTerms }): ReactNode {
  const values = plan ? fieldsOf(plan, catalog) : {};
  return (
    <Form action={savePlanAction} hidden={plan && { id: plan.id, seen: fingerprintOf(values) }} className="space-y-5">
      <Card title="Plan">
        <div className={FIELD_GRID}>
          <TextField required name="name" label="Name" defaultValue={values.name} hint="As customers see it." />
          {!plan && (
            <TextField
              required
              name="id"
              label="Id"
              autoComplete="off"
              hint="For the API. It cannot change once used."
            />
          )}
          <SelectField name="cycle" label="Cycle" options={CYCLES} defaultValue={values.cycle} />
          <SelectField name="api_access" label="API access" options={API_ACCESS} defaultValue={values.api_access} />
        </div>
      </Card>
      <TermInputs catalog={catalog} values={values} />
      <Card
        title="Moving in"
        description="Farebox makes its own prices at Stripe. List older ones here only to adopt their subscribers."
      >
        <TextField
          name="stripe_prices"
          label="Existing Stripe prices"
          placeholder="None"
          defaultValue={values.stripe_prices}
          hint="Their ids, with commas between them."
        />
      </Card>
      <div className="flex flex-wrap items-center gap-2">
        <SubmitButton>Save to the draft</SubmitButton>
        <ButtonLink href="/admin/catalog">Cancel</ButtonLink>
        <span className="ml-1 text-[13px] text-muted">Nothing changes for customers until you publish.</span>
      </div>
    </Form>
  );
}
