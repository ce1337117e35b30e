import type { ReactNode } from "react";
import { Card, Meter } from "@/components/ui";
import type { Commitment } from "@/lib/billing";
import { formatCredits, formatDate, formatMoney } from "@/lib/kit/format";

interface Props {
  commitments: readonly Commitment[];
  timeZone: string;
}

export function CommitmentsCard({ commitments, timeZone }: Props): ReactNode {
  if (commitments.length === 0) return null;
  return (
    <Card
      title={commitments.length === 1 ? "Commitment" : "Commitments"}
      description="Credits that you bought in advance. Calls draw on them once your allowance is used."
    >
      <CommitmentMeters {...{ commitments, timeZone }} />
    </Card>
  );
}

export function CommitmentMeters({ commitments, timeZone }: Props): ReactNode {
  return (
    <ul className="grid gap-6">
      {commitments.map((commitment) => {
        const { paymentId, pool, credits, used, cents, currency, from, until, usedPercent, timePercent } = commitment;
        const [all, spent] = [credits, used].map((units) => formatCredits(units, pool.decimals));
        const days = `${formatDate(from, timeZone)} to ${formatDate(until - 1, timeZone)}`;
        return (
          <li key={paymentId} className="grid gap-3">
            <p className="font-medium">{`${all} ${pool.name} for ${formatMoney(cents, currency)}`}</p>
            <div className="grid gap-x-8 gap-y-3 sm:grid-cols-2">
              <Share label="Credits used" percent={usedPercent} detail={`${spent} of ${all}`} />
              <Share label="Time gone" percent={timePercent} detail={days} />
            </div>
            <p className="text-[13px] text-muted">{outlookSentence(commitment, timeZone)}</p>
          </li>
        );
      })}
    </ul>
  );
}

function Share({ label, percent, detail }: { label: string; percent: number; detail: string }): ReactNode {
  return (
    <div className="grid gap-1.5">
      <p className="flex flex-wrap justify-between gap-x-3 text-[13px] tabular-nums">
        <span>{`${label}: ${percent}%`}</span>
        <span className="text-muted">{detail}</span>
      </p>
      <Meter neutral label={label} percent={percent} valueText={detail} />
    </div>
  );
}

function outlookSentence({ outlook, left, pool }: Commitment, timeZone: string): string {
  if (left === 0n) return "All of them are used.";
  if (!outlook) return "Any that are left after the last day expire.";
  return "runsOutAt" in outlook
    ? `At this pace they run out around ${formatDate(outlook.runsOutAt, timeZone)}.`
    : `At this pace, about ${formatCredits(outlook.leftAtEnd, pool.decimals)} will expire unused.`;
}
