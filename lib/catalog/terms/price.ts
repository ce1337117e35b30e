import { unitsToText } from "@/lib/kit/amounts";
import { formatRate } from "@/lib/kit/format";
import { currencyDecimals } from "@/lib/kit/money";
import type { Field } from "../field";
import { whyUnpayable } from "../payable";
import { blame, type ParseContext, type Term } from "./term";

export const price: Term<bigint | null> = {
  key: "price",
  negotiable: true,
  parse: parsePrice,
  check({ priceCents, currency }, written) {
    if (priceCents) blame(written.get("price"), whyUnpayable("This price", priceCents, currency));
  },
  fromText: (text) => text,
  parts: ({ currency }) => [
    {
      path: "price",
      section: "price",
      label: "Monthly price",
      placeholder: "Not sold",
      hint: "With none, only admins assign the plan.",
      negotiatingHint: "With none, a subscriber keeps the present price.",
      text: (plan) => priceField(plan.priceCents, currency),
      format: (text) => formatRate(text, currency),
    },
  ],
};

export const yearlyPrice: Term<bigint | null> = {
  key: "yearly_price",
  negotiable: true,
  parse: parsePrice,
  check({ priceCents, yearlyPriceCents, currency }, written) {
    if (yearlyPriceCents === null) return;
    const monthly = written.get("price");
    // A monthly price that could not be read has been reported already.
    const unreadable = monthly.given && monthly.value !== null && priceCents === null;
    blame(
      written.get("yearly_price"),
      priceCents || unreadable
        ? whyUnpayable("This price", yearlyPriceCents, currency)
        : "A yearly price needs a monthly price above 0 beside it. Add price, or remove yearly_price.",
    );
  },
  fromText: (text) => text,
  parts: ({ currency }) => [
    {
      path: "yearly_price",
      section: "price",
      label: "Yearly price",
      placeholder: "Not sold",
      hint: "Credits still come monthly.",
      text: (plan) => priceField(plan.yearlyPriceCents, currency),
      format: (text) => formatRate(text, currency),
    },
  ],
};

function parsePrice(field: Field, { currency }: ParseContext): bigint | null {
  return field.value === null ? null : (field.cents(currency) ?? null);
}

export function priceField(cents: bigint | null, currency: string): string | undefined {
  if (cents === null) return undefined;
  const decimals = currencyDecimals(currency);
  const [whole, fraction = ""] = unitsToText(cents, decimals).split(".");
  return decimals === 0 ? whole : `${whole}.${fraction.padEnd(decimals, "0")}`;
}
