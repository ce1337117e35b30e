import { toUnits } from "@/lib/kit/amounts";
import { currencyDecimals } from "@/lib/kit/money";

/** A number as people type it. A comma goes only where it must be a thousands separator, so "1,5" stays wrong. */
export function typedNumber(text: string): string {
  const trimmed = text.trim();
  return /^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(trimmed) ? trimmed.replaceAll(",", "") : trimmed;
}

/** "$1,200.50" as 120050n; null if it is no amount of that currency. */
export function typedCents(text: string, currency: string): bigint | null {
  return toUnits(typedNumber(text.replace(/^\s*\p{Sc}|\p{Sc}\s*$/u, "")), currencyDecimals(currency));
}
