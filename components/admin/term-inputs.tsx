import type { ReactNode } from "react";
import { Card, SelectField, TextField } from "@/components/ui";
import { cappableInputs } from "@/lib/catalog/format/check-terms";
import { RATE_WINDOWS } from "@/lib/catalog/rate-windows";
import type { TermFields } from "@/lib/catalog/terms/term-fields";
import type { Catalog, Overrides } from "@/lib/catalog/types";

export const FIELD_GRID = "grid gap-4 sm:grid-cols-2 lg:grid-cols-4";

export const API_ACCESS = [
  { value: "true", label: "Yes" },
  { value: "false", label: "No" },
];

/** "price, rate limits", or nothing. */
export function negotiatedNames(overrides: Overrides): string {
  return Object.keys(overrides).join(", ").replace("api_access", "API access").replaceAll("_", " ");
}

interface Props {
  catalog: Catalog;
  values: TermFields;
  /** For negotiated terms: the plan's own, shown where they differ. */
  plan?: TermFields;
}

/** Every term that a plan has and an account can override. A field's name is its path in the catalog. */
export function TermInputs({ catalog, values, plan }: Props): ReactNode {
  const currency = catalog.currency.toUpperCase();
  const pools = [...catalog.pools.values()];
  const inputs = [...cappableInputs(catalog.operations)];
  const field = (name: string, label: string, placeholder: string, hint?: string): ReactNode => (
    <TextField
      key={name}
      {...{ name, label, placeholder }}
      autoComplete="off"
      defaultValue={values[name]}
      hint={plan && plan[name] !== values[name] ? `Negotiated. The plan has: ${plan[name] ?? placeholder}.` : hint}
    />
  );
  return (
    <>
      <Card title="Price" description={`In ${currency}, before tax.`}>
        <div className={FIELD_GRID}>
          {field(
            "price",
            "Monthly price",
            "Not sold",
            plan ? "With none, a subscriber keeps the present price." : "With none, only admins assign the plan.",
          )}
          {field("yearly_price", "Yearly price", "Not sold", "Credits still come monthly.")}
          {plan && (
            <SelectField name="api_access" label="API access" options={API_ACCESS} defaultValue={values.api_access} />
          )}
        </div>
      </Card>
      {pools.map(({ id, name }) => (
        <Card key={id} title={name} description="Drawn in this order: the allowance, then grants, then overage.">
          <fieldset aria-label={name} className={FIELD_GRID}>
            {field(`allowance.${id}`, "Allowance", "0", "Credits a cycle, or “unlimited”.")}
            {field(`top_up_rate.${id}`, "Top-up rate", "No top-ups", `${currency} a credit.`)}
            {field(`overage.${id}.rate`, "Overage rate", "No overage", `${currency} a credit, invoiced later.`)}
            {field(`overage.${id}.max`, "Overage ceiling", "No overage", "Credits a cycle.")}
            {field(`rollover.${id}.max`, "Rollover ceiling", "No rollover", "Unused credits that carry over.")}
            {RATE_WINDOWS.map((window) =>
              field(`credit_rate_limits.${id}.${window}`, `Credits a ${window}`, "No limit"),
            )}
          </fieldset>
        </Card>
      ))}
      <Card title="Rate limits" description="For the whole account, over all its keys.">
        <div className={FIELD_GRID}>
          {RATE_WINDOWS.map((window) => field(`rate_limits.${window}`, `Calls a ${window}`, "No limit"))}
          {field("concurrency", "Calls in flight", "No limit")}
        </div>
      </Card>
      {inputs.length > 0 && (
        <Card title="Input caps" description="The largest number, list or text that a request may give for each input.">
          <div className={FIELD_GRID}>{inputs.map((input) => field(`input_caps.${input}`, input, "No cap"))}</div>
        </Card>
      )}
    </>
  );
}
