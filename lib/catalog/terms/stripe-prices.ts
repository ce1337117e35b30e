import type { Term } from "./term";

export const stripePrices: Term<readonly string[]> = {
  key: "stripe_prices",
  negotiable: false,
  parse: (field) => field.items().flatMap((item) => item.text() ?? []),
  fromText: (text) => text.split(/[\s,]+/).filter(Boolean),
  parts: () => [
    {
      path: "stripe_prices",
      section: "stripe",
      label: "Existing Stripe prices",
      title: "Stripe prices",
      placeholder: "None",
      hint: "Their ids, with commas between them.",
      text: (plan) => plan.stripePrices.join(", ") || undefined,
    },
  ],
};
