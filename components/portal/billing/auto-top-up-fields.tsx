"use client";

import { type ReactNode, useState } from "react";
import { SelectField, TextField } from "@/components/ui";
import { quoteAutoTopUp } from "@/lib/billing/spending/quote-auto-top-up";
import { toUnits, unitsToText } from "@/lib/kit/amounts";
import { formatCredits, formatMoney } from "@/lib/kit/format";
import { currencyDecimals } from "@/lib/kit/money";
import { centsOfBlocks, type TopUpRule } from "@/lib/ledger/core/top-up-blocks";
import { autoTopUpSentence, costSentences, firstPurchaseSentences, type SentenceTerms } from "./auto-top-up-sentence";
import { typedCents, typedNumber } from "./typed-amounts";

const SUGGESTED_BLOCKS = 4n;

interface Props {
  /** The blocks and packs to choose from. */
  offers: readonly TopUpRule[];
  /** What is set now. */
  rules: readonly TopUpRule[];
  capCents: bigint | null;
  terms: SentenceTerms;
}

/** The settings, with what they would cost. */
export function AutoTopUpFields(props: Props): ReactNode {
  const { offers, terms } = props;
  const pools = poolsOf(offers);
  const [values, setValues] = useState(() => firstValues(props));
  const bind = (
    name: string,
  ): { name: string; value: string; onChange(event: { target: { value: string } }): void } => ({
    name,
    value: values[name] ?? "",
    onChange: ({ target: { value } }) => setValues((before) => ({ ...before, [name]: value })),
  });
  const capCents = typedCents(values.cap ?? "", terms.currency);
  const rules = offers
    .filter((offer) => values[`block:${offer.pool.id}`] === fieldValue(offer))
    .map((offer) => ({
      ...offer,
      threshold: toUnits(typedNumber(values[`threshold:${offer.pool.id}`] ?? ""), offer.pool.decimals),
    }));
  const quote = capCents !== null && rules.length > 0 ? quoteAutoTopUp(terms, rules, capCents) : null;
  return (
    <>
      <input type="hidden" name="quote" value={quote?.id ?? "none"} />
      {pools.map((pool) => (
        <fieldset key={pool.id} className="grid min-w-0 gap-3 sm:grid-cols-2">
          <legend className={pools.length > 1 ? "mb-2 font-medium" : "sr-only"}>{pool.name}</legend>
          <SelectField
            {...bind(`block:${pool.id}`)}
            label={sizeLabel(offers.filter((offer) => offer.pool.id === pool.id))}
            options={[
              ...(pools.length > 1 ? [{ value: "", label: "Do not top up" }] : []),
              ...offers
                .filter((offer) => offer.pool.id === pool.id)
                .map((offer) => ({ value: fieldValue(offer), label: offerLabel(offer, terms.currency) })),
            ]}
          />
          <TextField
            {...bind(`threshold:${pool.id}`)}
            label="Buy early, at this balance"
            placeholder="Optional"
            inputMode="decimal"
          />
        </fieldset>
      ))}
      <TextField
        {...bind("cap")}
        label={`Spending cap (${terms.currency.toUpperCase()})`}
        hint="Credits that you buy by hand do not count against it."
        inputMode="decimal"
        required
      />
      <div aria-live="polite" className="space-y-2 rounded-lg bg-subtle px-3.5 py-2.5">
        <p className="font-medium">{quote ? autoTopUpSentence(quote, terms) : "Choose a block and a cap."}</p>
        {quote &&
          [...firstPurchaseSentences(quote, terms), ...costSentences(quote, terms)].map((text) => (
            <p key={text}>{text}</p>
          ))}
      </div>
    </>
  );
}

function poolsOf(offers: Props["offers"]): TopUpRule["pool"][] {
  return [...new Map(offers.map(({ pool }) => [pool.id, pool])).values()];
}

function fieldValue({ pool, pack, block }: TopUpRule): string {
  return pack ? `pack:${pack.id}` : unitsToText(block, pool.decimals);
}

function sizeLabel(offers: Props["offers"]): string {
  if (offers.every(({ pack }) => pack)) return "Pack";
  return offers.some(({ pack }) => pack) ? "Block or pack" : "Block";
}

function offerLabel(offer: TopUpRule, currency: string): string {
  const price = formatMoney(centsOfBlocks(offer, 1n, currency), currency, { trim: true });
  return `${offer.pack ? `${offer.pack.name}: ` : ""}${formatCredits(offer.block, offer.pool.decimals)} for ${price}`;
}

function firstValues({ offers, rules, capCents, terms }: Props): Record<string, string> {
  const suggested = offers[0] ? centsOfBlocks(offers[0], 1n, terms.currency) * SUGGESTED_BLOCKS : 0n;
  const values: Record<string, string> = { cap: unitsToText(capCents ?? suggested, currencyDecimals(terms.currency)) };
  for (const [place, pool] of poolsOf(offers).entries()) {
    const rule = rules.find((each) => each.pool.id === pool.id);
    if (!rule && (rules.length > 0 || place > 0)) continue;
    const sizes = offers.filter((offer) => offer.pool.id === pool.id).map(fieldValue);
    // The catalog may have dropped the size that was chosen.
    values[`block:${pool.id}`] = sizes.find((size) => rule && size === fieldValue(rule)) ?? sizes[0] ?? "";
    if (rule?.threshold != null) values[`threshold:${pool.id}`] = unitsToText(rule.threshold, pool.decimals);
  }
  return values;
}
