import type { ReactNode } from "react";
import { Card, Form, Meter, Notice, SubmitButton, TextField } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import { comingInvoices, mostOverageCents, openOverageCents, overageHalt } from "@/lib/billing/spending";
import { unitsToText } from "@/lib/kit/amounts";
import { formatCredits, formatDate, formatRate } from "@/lib/kit/format";
import { percentOf } from "../usage/words";
import { type BillingView, priceText } from "./wording";

export function OverageCard({ billing, timeZone, setCeiling }: BillingView & Actions<"setCeiling">): ReactNode {
  const { account } = billing;
  const { balances, standing, catalog, cycle } = account;
  const { overageCents } = comingInvoices(billing);
  const carried = overageCents !== openOverageCents(account) && (
    <p className="text-[13px]">
      {billing.balanceCents > 0n ? "With what is carried to it" : "After your credit balance"}, the invoice comes to{" "}
      {priceText(billing, overageCents)}.
    </p>
  );
  return [...balances.values()].map((balance) => {
    const { pool, overage } = balance;
    const offered = standing.terms.overage.get(pool.id);
    const owed = priceText(billing, openOverageCents(account, pool.id));
    const title = balances.size > 1 ? `Overage: ${pool.name}` : "Overage";
    const invoiced = `invoiced on ${formatDate(cycle.end, timeZone)}`;
    if (!overage || !offered) {
      if (!account.unbilled.some((line) => line.pool === pool.id)) return null;
      return (
        <Card key={pool.id} title={title}>
          Your plan no longer has this overage. What you used comes to {owed}, and is {invoiced}.
        </Card>
      );
    }
    const { used, max, rate } = overage;
    const own = standing.controls.overageCeilings.find((ceiling) => ceiling.pool === pool.id);
    const credits = (units: bigint): string => formatCredits(units, pool.decimals);
    const halt = overageHalt(balance);
    const atRate = `${formatRate(rate, catalog.currency)} a credit`;
    const text =
      max === null
        ? `${credits(used)} used this cycle, with no ceiling`
        : `${credits(used)} of ${credits(max)} used this cycle`;
    const most = mostOverageCents(account, pool.id);
    return (
      <Card
        key={pool.id}
        title={title}
        description={`Overage pays for calls past your credits, at ${atRate}. This cycle's is ${invoiced}.`}
      >
        {halt && (
          <div className="mb-4">
            <Notice tone="warn">{halt}</Notice>
          </div>
        )}
        <div className="grid gap-x-10 gap-y-4 lg:grid-cols-2">
          <div className="space-y-1.5">
            <p className="text-muted">
              <span className="font-semibold text-ink text-xl tabular-nums tracking-tight">{owed}</span> not yet
              invoiced
            </p>
            {carried}
            {max !== null && (
              <Meter compact label={`Overage of ${pool.name}`} percent={percentOf(used, max)} valueText={text} />
            )}
            <p className="text-[13px] text-muted tabular-nums">
              {text}.{" "}
              {overage.unbilled.some((line) => line.rate !== rate) &&
                `The amount is for ${overage.unbilled.map((line) => `${credits(BigInt(line.units))} at ${formatRate(line.rate, catalog.currency)}`).join(" and ")}. `}
              {most !== null && used < (max ?? 0n) && `At your ceiling it comes to ${priceText(billing, most)}.`}
            </p>
          </div>
          <Form action={setCeiling} hidden={{ pool: pool.id }} className="flex flex-wrap items-start gap-x-2">
            <TextField
              name="credits"
              label="Your ceiling, in credits a cycle"
              hint={`0 turns overage off. Empty allows ${offered.max === null ? "any amount" : `your plan's ${credits(offered.max)}`}.`}
              defaultValue={own ? unitsToText(BigInt(own.units), pool.decimals) : ""}
              inputMode="decimal"
              className="flex-1"
            />
            <SubmitButton variant="secondary" className="mt-6">
              Save
            </SubmitButton>
          </Form>
        </div>
      </Card>
    );
  });
}
