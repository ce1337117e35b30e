"use client";

import { type ReactNode, useState } from "react";
import { Form, SelectField, SubmitButton, TextField } from "@/components/ui";
import type { FormAction } from "@/lib/auth/form-state";
import type { Billing } from "@/lib/billing";
import { pow10 } from "@/lib/kit/amounts";
import { formatCredits, formatMoney, formatNumber, formatRate } from "@/lib/kit/format";
import { centsOfBlocks } from "@/lib/ledger/core/top-up-blocks";

interface Props extends Pick<Billing, "topUps" | "taxAdded"> {
  currency: string;
  requestId: string;
  buy: FormAction<undefined>;
}

export function BuyCreditsForm({ topUps, taxAdded, currency, requestId, buy }: Props): ReactNode {
  const choices = topUps.flatMap(({ pool, rate, blocks }) =>
    blocks.map(({ credits }) => ({ value: `${pool.id}:${credits}`, pool, rate, credits })),
  );
  const [value, setValue] = useState("");
  const [blocks, setBlocks] = useState("1");
  const chosen = choices.find((choice) => choice.value === value) ?? choices[0];
  if (!chosen) return null;
  const { pool, rate, credits } = chosen;
  const count = /^\d{1,9}$/.test(blocks) ? BigInt(blocks) : 0n;
  const block = BigInt(credits) * pow10(pool.decimals);
  const [units, cents] = [count * block, centsOfBlocks({ pool, rate, block }, count, currency)];
  return (
    <Form action={buy} hidden={{ pool: pool.id, block: String(credits), requestId, shownCents: String(cents) }}>
      <div className="grid grid-cols-[1fr_6rem] gap-3">
        <SelectField
          name="choice"
          label="Block"
          hint={`${formatRate(rate, currency)} a credit`}
          value={chosen.value}
          onChange={(event) => setValue(event.target.value)}
          options={choices.map((each) => ({
            value: each.value,
            label: `${formatNumber(each.credits)} ${each.pool.name}`,
          }))}
        />
        <TextField
          name="blocks"
          label="Quantity"
          type="number"
          min={1}
          required
          value={blocks}
          onChange={(event) => setBlocks(event.target.value)}
        />
      </div>
      <div className="flex flex-wrap items-center gap-x-3 gap-y-2">
        <SubmitButton>
          {units > 0n
            ? `Buy ${formatCredits(units, pool.decimals)} for ${formatMoney(cents, currency, { trim: true })}`
            : "Buy"}
          {units > 0n && taxAdded && " plus tax"}
        </SubmitButton>
        <p className="text-muted text-xs">You pay at Stripe. If you use a card, it becomes your saved card.</p>
      </div>
    </Form>
  );
}
