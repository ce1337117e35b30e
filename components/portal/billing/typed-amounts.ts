import { toUnits, whyAmbiguous } from "@/lib/kit/amounts";
import { invalidRequest } from "@/lib/kit/errors";
import { currencyDecimals } from "@/lib/kit/money";

/** A number as people type it. A comma goes only where it must be a thousands separator, so "1,5" stays wrong. */
export function typedNumber(text: string): string {
  const trimmed = text.trim();
  return /^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(trimmed) ? trimmed.replaceAll(",", "") : trimmed;
}

/** Like `typedNumber`, but refuses text such as "2.000" at the form's field `name`. */
export function checkedNumber(name: string, text: string): string {
  const ambiguous = whyAmbiguous(text.trim());
  if (ambiguous) throw invalidRequest(name, ambiguous);
  return typedNumber(text);
}

/** "$149" or "149 USD" as "149". Another currency's sign stays, so that the amount is refused. */
export function withoutCurrency(text: string, currency: string): string {
  const signs = (["symbol", "narrowSymbol", "code"] as const).map((currencyDisplay) => {
    const parts = new Intl.NumberFormat("en-US", { style: "currency", currency, currencyDisplay }).formatToParts(1);
    return parts.find(({ type }) => type === "currency")?.value.toUpperCase();
  });
  const [, before = "", amount = "", after = ""] =
    /^(\D*)(.*\d)(\D*)$/s.exec(text.normalize("NFKC").slice(0, 100)) ?? [];
  return signs.includes((before + after).trim().toUpperCase()) ? amount : text;
}

/** "$1,200.50" as 120050n; null if it is no amount of that currency, or could be read in two ways. */
export function typedCents(text: string, currency: string): bigint | null {
  const amount = withoutCurrency(text, currency).trim();
  const decimals = currencyDecimals(currency);
  return decimals < 3 && whyAmbiguous(amount) ? null : toUnits(typedNumber(amount), decimals);
}

/** Like `typedCents`, but says at the form's field `name` what is wrong. */
export function checkedCents(name: string, text: string, currency: string): bigint {
  const cents = typedCents(text, currency);
  if (cents !== null) return cents;
  const advice = `Give an amount in ${currency.toUpperCase()}, such as 200.`;
  throw invalidRequest(name, whyAmbiguous(withoutCurrency(text, currency).trim()) ?? advice);
}
