import type { ReactNode } from "react";
import { ButtonLink, Form, SubmitButton, TextField } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import { fieldsOf, fingerprintOf } from "@/lib/catalog/terms/term-fields";
import type { Catalog, PlanTerms } from "@/lib/catalog/types";
import { TermInputs } from "../term-inputs";

/** Edits `plan`, or adds a plan where none is given. */
export function PlanForm({
  catalog,
  plan,
  savePlan,
}: { catalog: Catalog; plan?: PlanTerms } & Actions<"savePlan">): ReactNode {
  const values = plan ? fieldsOf(plan, catalog) : {};
  const idField = !plan && (
    <TextField
      key="id"
      required
      name="id"
      label="Id"
      autoComplete="off"
      hint="For the API. It cannot change once used."
    />
  );
  return (
    <Form action={savePlan} hidden={plan && { id: plan.id, seen: fingerprintOf(values) }} className="space-y-5">
      <TermInputs catalog={catalog} values={values} idField={idField} />
      <div className="flex flex-wrap items-center gap-2">
        <SubmitButton>Save to the draft</SubmitButton>
        <ButtonLink href="/admin/catalog">Cancel</ButtonLink>
        <span className="ml-1 text-[13px] text-muted">Nothing changes for customers until you publish.</span>
      </div>
    </Form>
  );
}
