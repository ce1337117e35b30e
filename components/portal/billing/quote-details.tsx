import { TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { CheckField } from "@/components/ui";
import type { Quote } from "@/lib/billing";
import { describeBenefits, describeLimits } from "@/lib/catalog/describing/describe-terms";
import { formatCredits, formatMoney, formatRate } from "@/lib/kit/format";
import { boughtSentences, quoteWarnings } from "./quote-sentence";
import type { BillingView } from "./wording";

interface Props extends BillingView {
  quote: Quote;
}

/** All that a customer agrees to by confirming a quote, and the field that sends the quote's id back. */
export function QuoteDetails({ quote, ...view }: Props): ReactNode {
  const { catalog } = view.billing.account;
  const field = <input type="hidden" name="quote" value={quote.id} />;
  if (quote.blocked || quote.kind === "current") return field;
  const warnings = quoteWarnings(view, quote);
  const bought = quote.kind === "cancel" || quote.kind === "downgrade" ? boughtSentences(view, quote) : [];
  const newTerms = quote.kind !== "keep" && quote.kind !== "interval";
  return (
    <div className="space-y-3 text-[13px]">
      {field}
      <Amounts {...view} quote={quote} />
      {newTerms && quote.terms.apiAccess && <Pools quote={quote} />}
      {bought.length > 0 && <p>{bought.join(" ")}</p>}
      {warnings.length > 0 && (
        <ul aria-label="What you give up" className="space-y-1 rounded-lg border border-warn/20 bg-warn-soft px-3 py-2">
          {warnings.map((warning) => (
            <li key={warning} className="flex gap-2">
              <TriangleAlert aria-hidden className="mt-0.5 size-3.5 shrink-0 text-warn" />
              {warning}
            </li>
          ))}
        </ul>
      )}
      {newTerms && quote.terms.apiAccess && <Terms {...view} quote={quote} />}
      {quote.effects.topUpRates.length > 0 && quote.kind !== "cancel" && (
        <CheckField
          name="agreeToRates"
          label={`Keep auto top-up on at ${quote.effects.topUpRates.map(({ pool, rate }) => `${formatRate(rate, catalog.currency)} a credit${catalog.pools.size > 1 ? ` for ${pool.name}` : ""}`).join(" and ")}`}
          hint="Otherwise it pauses when the plan changes. Your spending cap stays as it is."
        />
      )}
    </div>
  );
}

/** Shown where more than the plan's own price is charged now. */
function Amounts({ billing, quote }: Props): ReactNode {
  const { terms, dueNowCents, overageNowCents, balanceCents, chargedNowCents } = quote;
  if (overageNowCents === 0n && balanceCents === 0n) return null;
  const { currency } = billing.account.catalog;
  const lines: [string, bigint][] = [
    [quote.kind === "upgrade" ? `Upgrade to ${terms.name}` : terms.name, dueNowCents],
    ["Overage so far, on its own invoice", overageNowCents],
    [balanceCents > 0n ? "Carried from an earlier invoice" : "From your credit balance", balanceCents],
  ];
  return (
    <dl aria-label="Amounts" className="space-y-1 rounded-lg bg-subtle px-3 py-2 tabular-nums">
      {lines.map(
        ([label, cents]) =>
          cents !== 0n && (
            <div key={label} className="flex justify-between gap-4">
              <dt>{label}</dt>
              <dd>{formatMoney(cents, currency)}</dd>
            </div>
          ),
      )}
      <div className="flex justify-between gap-4 border-t pt-1 font-medium">
        <dt>Charged now{billing.taxAdded && ", before tax"}</dt>
        <dd>{formatMoney(chargedNowCents, currency)}</dd>
      </div>
    </dl>
  );
}

function Pools({ quote }: { quote: Quote }): ReactNode {
  const pools = quote.pools.filter((each) =>
    [each.allowanceBefore, each.allowanceAfter, each.leftBefore].some((units) => units !== 0n),
  );
  if (pools.length === 0) return null;
  return (
    <table aria-label="Credits before and after" className="w-full table-fixed text-right tabular-nums">
      <thead className="text-muted text-xs">
        <tr className="*:pb-1 *:font-normal">
          <th scope="col" className="w-1/2 text-left">
            Credits
          </th>
          <th scope="col">Now</th>
          <th scope="col">After</th>
        </tr>
      </thead>
      <tbody>
        {pools.flatMap(({ pool, allowanceBefore, allowanceAfter, leftBefore, leftAfter }) => {
          const credits = (units: bigint | null): string =>
            units === null ? "Unlimited" : formatCredits(units, pool.decimals);
          const row = (label: string, before: bigint | null, after: bigint | null): ReactNode => (
            <tr key={label} className="wrap-anywhere border-t *:py-1">
              <th scope="row" className="text-left font-normal">
                {label}
              </th>
              <td className="text-muted">{credits(before)}</td>
              <td className="font-medium">{credits(after)}</td>
            </tr>
          );
          return [
            row(`${pool.name} allowance`, allowanceBefore, allowanceAfter),
            row(`${pool.name} left`, leftBefore, leftAfter),
          ];
        })}
      </tbody>
    </table>
  );
}

function Terms({ billing, quote: { terms, effects } }: Props): ReactNode {
  const { catalog, standing } = billing.account;
  const negotiated = Object.keys(standing.timeline.present.overrides).length > 0 && !effects.negotiatedTermsEnd;
  const limits = describeLimits(catalog, terms).map(({ label, value }) => `${label}: ${value}`);
  return (
    <p className="text-muted">
      <span className="font-medium text-ink">
        {negotiated ? "Your terms, with those agreed with us:" : "Your terms:"}
      </span>{" "}
      {[...describeBenefits(catalog, terms), ...limits].join(". ") || "No allowance"}.
    </p>
  );
}
