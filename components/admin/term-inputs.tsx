import type { ReactNode } from "react";
import { Card, SelectField, TextAreaField, TextField } from "@/components/ui";
import { termParts } from "@/lib/catalog/terms";
import type { Section, TermPart } from "@/lib/catalog/terms/term";
import type { TermFields } from "@/lib/catalog/terms/term-fields";
import { negotiatedFields } from "@/lib/catalog/terms-end";
import type { Catalog, Overrides, Pool } from "@/lib/catalog/types";

const FIELD_GRID = "grid gap-4 sm:grid-cols-2 lg:grid-cols-4";

/** "price, rate limits", or nothing. */
export function negotiatedNames(overrides: Overrides): string {
  return negotiatedFields(overrides).join(", ").replace("api_access", "API access").replaceAll("_", " ");
}

interface Props {
  catalog: Catalog;
  values: TermFields;
  /** For negotiated terms: the plan's own, shown where they differ. Only negotiable terms get a field then. */
  plan?: TermFields;
  /** A new plan's id, which follows its name. */
  idField?: ReactNode;
}

/** A field for each part of each term, in cards. A field's name is its path in the catalog. */
export function TermInputs({ catalog, values, plan, idField }: Props): ReactNode {
  const cards = new Map<Section | Pool, ReactNode[]>();
  const parts = termParts(catalog).filter(({ term }) => !plan || term.negotiable);
  // The page that negotiates terms has a Plan card of its own, so what would be in this one follows the prices.
  const moved = parts.filter(({ section }) => plan && section === "plan");
  for (const part of [...parts.filter((each) => !moved.includes(each)), ...moved]) {
    const section = moved.includes(part) ? "price" : part.section;
    const fields = cards.get(section) ?? [];
    fields.push(<TermInput key={part.path} part={part} value={values[part.path]} plan={plan} />);
    if (part.path === "name") fields.push(idField);
    cards.set(section, fields);
  }
  return [...cards].map(([section, fields]) =>
    typeof section === "string" ? (
      <Card key={section} {...headings(catalog)[section]}>
        <div className={section === "stripe" ? undefined : FIELD_GRID}>{fields}</div>
      </Card>
    ) : (
      <Card
        key={`pool ${section.id}`}
        title={section.name}
        description="Drawn in this order: the allowance, then grants, then overage."
      >
        <fieldset aria-label={section.name} className={FIELD_GRID}>
          {fields}
        </fieldset>
      </Card>
    ),
  );
}

function TermInput({ part, value, plan }: { part: TermPart; value?: string; plan?: TermFields }): ReactNode {
  const { path: name, label, placeholder, required, options } = part;
  if (options) return <SelectField {...{ name, label, options }} hint={part.hint} defaultValue={value} />;
  if (part.lines)
    return <TextAreaField {...{ name, label }} hint={part.hint} className="col-span-full" defaultValue={value} />;
  const negotiated = plan && plan[name] !== value && `Negotiated. The plan has: ${plan[name] ?? placeholder}.`;
  const hint = negotiated || (plan && part.negotiatingHint) || part.hint;
  return <TextField {...{ name, label, placeholder, required, hint }} autoComplete="off" defaultValue={value} />;
}

function headings({ currency }: Catalog): Record<Section, { title: string; description?: string }> {
  return {
    plan: { title: "Plan" },
    price: { title: "Price", description: `In ${currency.toUpperCase()}, before tax.` },
    trial: {
      title: "Free trial",
      description: "It needs no card, has no overage, and ends on the sign-up plan unless the customer subscribes.",
    },
    rates: { title: "Rate limits", description: "For the whole account, over all its keys." },
    caps: {
      title: "Input caps",
      description: "The largest number, list or text that a request may give for each input.",
    },
    card: { title: "Pricing page", description: "What the plan's card says beside its price and credits." },
    stripe: {
      title: "Moving in",
      description: "Farebox makes its own prices at Stripe. List older ones here only to adopt their subscribers.",
    },
  };
}
