"use client";

import { type ReactNode, useState } from "react";
import { SelectField, TextField } from "@/components/ui";
import type { Billing } from "@/lib/billing";
import { quoteAutoTopUp } from "@/lib/billing/spending/quote-auto-top-up";
import { pow10, toUnits, unitsToText } from "@/lib/kit/amounts";
import { formatMoney, formatNumber } from "@/lib/kit/format";
import { currencyDecimals } from "@/lib/kit/money";
import type { TopUpRule } from "@/lib/ledger/core/top-up-blocks";
import { autoTopUpSentence, costSentences, firstPurchaseSentences, type SentenceTerms } from "./auto-top-up-sentence";
import { typedCents, typedNumber } from "./typed-amounts";

const SUGGESTED_BLOCKS = 4n;

interface Props {
  topUps: Billing["topUps"];
  /** What is set now. */
  rules: readonly TopUpRule[];
  capCents: bigint | null;
  terms: SentenceTerms;
}

/** The settings, with what they would cost. */
export function AutoTopUpFields(props: Props): ReactNode {
  const { topUps, terms } = props;
  const [values, setValues] = useState(() => firstValues(props));
  const bind = (
    name: string,
  ): { name: string; value: string; onChange(event: { target: { value: string } }): void } => ({
    name,
    value: values[name] ?? "",
    onChange: ({ target: { value } }) => setValues((before) => ({ ...before, [name]: value })),
  });
  const capCents = typedCents(values.cap ?? "", terms.currency);
  const rules = topUps.flatMap(({ pool, rate }) => {
    const block = values[`block:${pool.id}`];
    const threshold = toUnits(typedNumber(values[`threshold:${pool.id}`] ?? ""), pool.decimals);
    return block ? { pool, rate, block: BigInt(block) * pow10(pool.decimals), threshold } : [];
  });
  const quote = capCents !== null && rules.length > 0 ? quoteAutoTopUp(terms, rules, capCents) : null;
  return (
    <>
      <input type="hidden" name="quote" value={quote?.id ?? "none"} />
      {topUps.map(({ pool, blocks }) => (
        <fieldset key={pool.id} className="grid min-w-0 gap-3 sm:grid-cols-2">
          <legend className={topUps.length > 1 ? "mb-2 font-medium" : "sr-only"}>{pool.name}</legend>
          <SelectField
            {...bind(`block:${pool.id}`)}
            label="Block"
            options={[
              ...(topUps.length > 1 ? [{ value: "", label: "Do not top up" }] : []),
              ...blocks.map(({ credits, cents }) => ({
                value: String(credits),
                label: `${formatNumber(credits)} for ${formatMoney(cents, terms.currency, { trim: true })}`,
              })),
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

function firstValues({ topUps, rules, capCents, terms }: Props): Record<string, string> {
  const suggested = (topUps[0]?.blocks[0]?.cents ?? 0n) * SUGGESTED_BLOCKS;
  const values: Record<string, string> = { cap: unitsToText(capCents ?? suggested, currencyDecimals(terms.currency)) };
  for (const [place, { pool, blocks }] of topUps.entries()) {
    const rule = rules.find((each) => each.pool.id === pool.id);
    if (!rule && (rules.length > 0 || place > 0)) continue;
    // The catalog may have dropped the size that was chosen.
    const block = blocks.find(({ credits }) => BigInt(credits) * pow10(pool.decimals) === rule?.block) ?? blocks[0];
    values[`block:${pool.id}`] = String(block?.credits);
    if (rule?.threshold != null) values[`threshold:${pool.id}`] = unitsToText(rule.threshold, pool.decimals);
  }
  return values;
}
