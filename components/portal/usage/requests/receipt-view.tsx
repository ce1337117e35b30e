import { notFound, redirect } from "next/navigation";
import type { ReactNode } from "react";
import {
  Card,
  Code,
  CopyButton,
  Details,
  formatCredits,
  formatDateTime,
  formatNumber,
  formatRate,
  Notice,
} from "@/components/ui";
import { Link } from "@/components/ui/link";
import { withAccount } from "@/lib/access/account-links";
import { labelFromName } from "@/lib/catalog/labels";
import { entryId } from "@/lib/ledger/entry-id";
import { type Receipt, readReceipt } from "@/lib/usage/read-receipt";
import type { Viewer } from "../viewer";
import { orNotFound } from "../viewer";
import { receiptSentence, returnedSentences, sourcesOf, whyFree } from "../words";
import { PricedValues } from "./priced-values";
import { durationText, RequestStatus } from "./request-table";

interface ReceiptViewProps {
  viewer: Viewer;
  id: string;
  /** Buttons for the receipt's heading. */
  actions?: (receipt: Receipt) => ReactNode;
}

export async function ReceiptView({ viewer, id, actions }: ReceiptViewProps): Promise<ReactNode> {
  const receipt = await orNotFound(() => readReceipt(viewer.runtime, viewer.accountId, id));
  const { entry, reversal, pool, key } = receipt;
  const { detail } = entry;
  const chargeId = entry.reverses ? entryId({ ...entry, ...entry.reverses }) : detail.pays;
  if (chargeId) redirect(withAccount(`${viewer.base}/requests/${chargeId}`, viewer.accountId));
  if (entry.kind !== "charge" && entry.kind !== "opening") notFound();
  const time = (at: number): string => formatDateTime(at, viewer.timeZone, { seconds: true });
  return (
    <>
      {reversal && (
        <Notice title={`Reversed on ${time(reversal.at)}`}>
          This charge no longer counts in your usage.{" "}
          {reversal.detail.returned && `${returnedSentences(reversal.detail.returned, pool.decimals)} `}
          {reversal.detail.reason}
        </Notice>
      )}
      <div className="grid items-start gap-5 lg:grid-cols-2">
        <Card
          title={receipt.operationName ?? (entry.kind === "opening" ? "Opening balance" : "Other usage")}
          description={pool.name}
          actions={actions?.(receipt)}
        >
          <p className="rounded-lg bg-subtle px-3.5 py-3 font-medium tabular-nums">{receiptSentence(receipt)}</p>
          <Lines receipt={receipt} />
        </Card>
        <div className="min-w-0 space-y-5">
          <Card title="Request">
            <Details
              items={[
                { label: "Status", value: <RequestStatus request={{ ...entry, reversed: reversal !== null }} /> },
                { label: "Time", value: time(detail.occurredAt ?? entry.at) },
                detail.occurredAt === undefined ? null : { label: "Charged on", value: time(entry.at) },
                detail.ms === undefined ? null : { label: "Duration", value: durationText(detail.ms) },
                detail.route ? { label: "Route", value: <Code>{detail.route}</Code> } : null,
                key && {
                  label: "Key",
                  value: (
                    <span className="wrap-anywhere">
                      {key.name} <Code>{key.hint}</Code>
                    </span>
                  ),
                },
                {
                  label: "Request id",
                  value: (
                    <span className="flex items-start justify-between gap-2">
                      <span className="min-w-0">
                        <Code>{entry.id}</Code>
                      </span>
                      <CopyButton text={entry.id} label="the request id" />
                    </span>
                  ),
                },
                detail.hold ? { label: "Hold", value: <Code>{detail.hold}</Code> } : null,
                detail.duplicateOf
                  ? {
                      label: "Paid for by",
                      value: (
                        <Link className="link" href={`${viewer.base}/requests/${detail.duplicateOf}`}>
                          The first such call
                        </Link>
                      ),
                    }
                  : null,
                detail.reason ? { label: "Note", value: detail.reason } : null,
                { label: "Price list", value: `Version ${entry.catalogVersion}` },
              ]}
            />
          </Card>
          {detail.shown && (
            <Card title="Parameters" className="wrap-anywhere">
              <Details
                items={Object.entries(detail.shown).map(([label, value]) => ({ label, value: <bdi>{value}</bdi> }))}
              />
            </Card>
          )}
          <PricedValues detail={detail} labels={receipt.labels} />
        </div>
      </div>
    </>
  );
}

function Lines({ receipt }: { receipt: Receipt }): ReactNode {
  const { entry, pool, currency } = receipt;
  const { base = 0, variable = 0, rates = [], multiplier, overageRate } = entry.detail;
  const credits = (units: bigint): string => formatCredits(units, pool.decimals);
  const priced = !whyFree(entry) && entry.operation !== null;
  return (
    <dl className="mt-3 tabular-nums">
      {priced && (base !== 0 || rates.length === 0) && <Line label="Base" value={formatNumber(base)} />}
      {priced && variable !== 0 && <Line label="Variable" value={formatNumber(variable)} />}
      {priced &&
        rates.map(({ name, quantity, rate, per, credits: amount }, index) => (
          <Line
            key={index}
            label={receipt.labels.get(name) ?? labelFromName(name)}
            note={`${formatNumber(quantity)} at ${rate} ${per === 1 ? "each" : `per ${formatNumber(per)}`}`}
            value={formatNumber(amount)}
          />
        ))}
      {priced && multiplier && <Line label="Multiplier" note="Rounded up once" value={`× ${multiplier}`} />}
      {entry.unpaid > 0n && (
        <Line
          label="Did not fit the balance or a limit"
          note={
            entry.detail.debt ? "A debt, which your next credits pay. The Credits page lists each payment" : undefined
          }
          value={credits(-entry.unpaid)}
        />
      )}
      <Line total label="Credits charged" value={credits(entry.credits)} />
      {sourcesOf(receipt).map(({ id, name, units, grant }) => (
        <Line
          key={id}
          label={`From ${name}`}
          note={id === "overage" && overageRate ? `${formatRate(overageRate, currency)} a credit` : grant?.reason}
          value={credits(units)}
        />
      ))}
      <Line total label="Left afterwards" value={entry.remaining === null ? "Unlimited" : credits(entry.remaining)} />
    </dl>
  );
}

function Line({
  label,
  note,
  value,
  total,
}: {
  label: string;
  note?: string;
  value: string;
  total?: boolean;
}): ReactNode {
  return (
    <div
      className={`flex justify-between gap-4 py-2 ${total ? "border-t font-semibold first:border-t-0" : "text-muted"}`}
    >
      <dt className="wrap-anywhere min-w-0">
        {label}
        {note && <span className="block text-xs">{note}</span>}
      </dt>
      <dd className="text-ink">{value}</dd>
    </div>
  );
}
