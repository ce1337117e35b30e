import { z } from "zod";
import { typedNumber } from "@/components/portal/billing/typed-amounts";
import type { TermFields } from "@/lib/catalog/terms/term-fields";

/** The fields of `TermInputs` depend on the catalog, whose own check then judges them. */
export const TERM_TEXT = z.string().max(4000);

export function typedTerms(fields: TermFields): TermFields {
  return Object.fromEntries(
    Object.entries(fields).map(([name, text]) => [name, name === "name" ? text : typedNumber(text)]),
  );
}
