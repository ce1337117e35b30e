import type { ReactNode } from "react";
import { Card, Form, SelectField, SubmitButton, TextField } from "@/components/ui";
import type { FormAction } from "@/lib/auth/form-state";
import { COUNTRIES, type InvoiceDetails } from "@/lib/billing";

interface Props {
  details: InvoiceDetails | null;
  accountName: string;
  save: FormAction<undefined>;
}

export function InvoiceDetailsCard({ details, accountName, save }: Props): ReactNode {
  const countries = [{ value: "", label: "None" }, ...[...COUNTRIES].map(([value, label]) => ({ value, label }))];
  return (
    <Card
      id="invoice-details"
      title="Name and address"
      description="These go on your statements, and on invoices from now on."
    >
      <Form action={save} className="grid grid-cols-2 gap-4 lg:grid-cols-4">
        <TextField
          required
          name="name"
          label="Billing name"
          autoComplete="organization"
          className="col-span-2"
          defaultValue={details?.name ?? accountName}
        />
        <TextField
          name="tax_id"
          label="Tax id"
          placeholder="Such as a VAT number"
          autoComplete="off"
          className="col-span-2"
          defaultValue={details?.taxId}
        />
        <TextField
          name="line1"
          label="Address"
          autoComplete="address-line1"
          className="col-span-2"
          defaultValue={details?.line1}
        />
        <TextField
          name="line2"
          label="Second line"
          autoComplete="address-line2"
          className="col-span-2"
          defaultValue={details?.line2}
        />
        <TextField name="city" label="City" autoComplete="address-level2" defaultValue={details?.city} />
        <TextField name="state" label="State or region" autoComplete="address-level1" defaultValue={details?.state} />
        <TextField
          name="postal_code"
          label="Postal code"
          autoComplete="postal-code"
          defaultValue={details?.postalCode}
        />
        <SelectField
          name="country"
          label="Country"
          autoComplete="country"
          options={countries}
          defaultValue={details?.country}
        />
        <div className="col-span-full">
          <SubmitButton variant="secondary">Save name and address</SubmitButton>
        </div>
      </Form>
    </Card>
  );
}
