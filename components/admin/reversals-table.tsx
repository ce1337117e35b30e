import { Undo2 } from "lucide-react";
import type { ReactNode } from "react";
import { Badge, EmptyState, formatCount, formatDateTime, formatNumber, Meter, Table } from "@/components/ui";
import type { ReversalReport } from "@/lib/accounts/reversals/read-reversals";
import { operationName, poolName } from "@/lib/catalog/by-id";
import type { Catalog } from "@/lib/catalog/types";
import type { Units } from "@/lib/kit/amounts";
import { creditsIn, Note } from "./cells";

/** A line for each pool, such as "1,240 API credits". */
export function creditsByPool(catalog: Catalog, units: ReadonlyMap<string, Units>): string[] {
  return [...units].map(([pool, amount]) => `${creditsIn(catalog, pool, amount)} ${poolName(catalog, pool)}`);
}

interface Props {
  reversals: readonly ReversalReport[];
  catalog: Catalog;
  /** Accounts' names by id. */
  names: ReadonlyMap<string, string>;
  timeZone: string;
}

export function ReversalsTable({ reversals, catalog, names, timeZone }: Props): ReactNode {
  const when = (time: Date): string => formatDateTime(time, timeZone);
  const limits = ({ accountId, keyId, operation }: ReversalReport): string =>
    [accountId && names.get(accountId), keyId, operation && operationName(catalog, operation)]
      .filter(Boolean)
      .join(", ");
  return (
    <Table
      label="Bulk reversals"
      rows={reversals}
      empty={
        <EmptyState icon={Undo2} title="None yet">
          Each bulk reversal shows here, with its progress.
        </EmptyState>
      }
      columns={[
        {
          header: "Reason",
          cell: ({ reason, createdBy, createdAt }) => (
            <>
              <p className="wrap-anywhere font-medium">{reason}</p>
              <Note>
                By {createdBy} on {when(createdAt)}
              </Note>
            </>
          ),
        },
        {
          header: "Charges of",
          cell: (order) => (
            <div>
              {when(order.startsAt)} to {when(order.endsAt)}
              <Note>{limits(order) && `Only ${limits(order)}`}</Note>
            </div>
          ),
        },
        {
          header: "Reversed",
          cell: ({ charges, accounts, units }) => (
            <div>
              {formatCount(charges, "charge")} of {formatCount(accounts, "account")}
              <Note>{creditsByPool(catalog, units).join(", ")}</Note>
            </div>
          ),
        },
        { header: "Progress", className: "sm:w-40", cell: (order) => <Progress {...order} /> },
      ]}
    />
  );
}

function Progress({ doneAt, charges, expected }: ReversalReport): ReactNode {
  if (doneAt) return <Badge tone="ok">Done</Badge>;
  const text = expected === null ? "Counting the charges" : `${formatNumber(charges)} of ${formatNumber(expected)}`;
  return (
    <div className="space-y-1">
      <Meter compact neutral label="Progress" valueText={text} percent={expected ? (charges * 100) / expected : 0} />
      <Note>{text}</Note>
    </div>
  );
}
