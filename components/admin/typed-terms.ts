import { z } from "zod";
import { typedNumber, withoutCurrency } from "@/components/portal/billing/typed-amounts";
import type { TermFields } from "@/lib/catalog/terms/term-fields";

/** The fields of `TermInputs` depend on the catalog, whose own check then judges them. */
export const TERM_TEXT = z.string().max(5000);

const WORDS_FIELD = /^(name|description|features|contact)$/;
const MONEY_FIELD = /^(price|yearly_price|top_up_rate\..+|overage\..+\.rate)$/;

export function typedTerms(fields: TermFields, currency: string): TermFields {
  const read = (name: string, text: string): string =>
    WORDS_FIELD.test(name) ? text : typedNumber(MONEY_FIELD.test(name) ? withoutCurrency(text, currency) : text);
  return Object.fromEntries(Object.entries(fields).map(([name, text]) => [name, read(name, text)]));
}
