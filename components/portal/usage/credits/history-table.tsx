import type { ReactNode } from "react";
import { formatCount, formatCredits, formatDateTime, Table } from "@/components/ui";
import { Link } from "@/components/ui/link";
import type { Entry, EntryKind } from "@/lib/ledger/types";
import type { HistoryLine } from "@/lib/usage/bulk-lines";
import type { Filters } from "../read-filters";
import { returnedNotes } from "../words";

const KINDS: Record<EntryKind, { name: string; sign: bigint }> = {
  grant: { name: "Credits added", sign: 1n },
  rollover: { name: "Rolled over", sign: 1n },
  take_back: { name: "Credits taken back", sign: 1n },
  freeze: { name: "Credits frozen", sign: 1n },
  unfreeze: { name: "Credits unfrozen", sign: 1n },
  debt_forgiven: { name: "Debt forgiven", sign: 1n },
  // The ledger counts these four as usage, which runs against the balance.
  debt_payment: { name: "Paid what a call owed", sign: -1n },
  charge: { name: "Charge", sign: -1n },
  reversal: { name: "Charge reversed", sign: -1n },
  opening: { name: "Opening balance", sign: -1n },
};

interface HistoryTableProps {
  filters: Filters;
  entries: readonly HistoryLine[];
  empty: ReactNode;
}

export function HistoryTable({ filters: { viewer, view, labels }, entries, empty }: HistoryTableProps): ReactNode {
  const credits = ({ pool }: Entry, units: bigint): string => formatCredits(units, labels.pool(pool).decimals);
  return (
    <Table
      label="History of credits"
      rows={entries}
      empty={empty}
      columns={[
        {
          header: "Change",
          cell: (entry) => (
            <>
              <p className="font-medium">
                {entry.charges ? `${formatCount(entry.charges, "charge")} reversed` : KINDS[entry.kind].name}
              </p>
              <p className="wrap-anywhere font-normal text-muted text-xs">
                {entry.detail.reason}
                {entry.detail.returned && ` ${returnedNotes(entry.detail.returned, labels.pool(entry.pool).decimals)}`}
                {entry.kind === "take_back" && entry.unpaid > 0n && ` (${credits(entry, entry.unpaid)} already spent)`}{" "}
                {entry.kind === "debt_forgiven" &&
                  ` (${credits(entry, BigInt(-(entry.detail.debt ?? 0)))} no longer owed)`}
                {(entry.reverses || entry.detail.pays) && (
                  <Link className="link ml-1" href={`${viewer.base}/requests/${entry.id}`}>
                    See the receipt
                  </Link>
                )}
              </p>
            </>
          ),
        },
        ...(view.catalog.pools.size > 1 ? [{ header: "Pool", cell: ({ pool }: Entry) => labels.pool(pool).name }] : []),
        { header: "Time", className: "whitespace-nowrap", cell: ({ at }) => formatDateTime(at, viewer.timeZone) },
        {
          header: "Credits",
          align: "right",
          className: "font-medium",
          cell: (entry) => {
            const { returned } = entry.detail;
            const change = returned ? BigInt(returned.credits) : entry.credits * KINDS[entry.kind].sign;
            return change > 0n ? <span className="text-ok">+{credits(entry, change)}</span> : credits(entry, change);
          },
        },
        {
          header: "Left after",
          align: "right",
          cell: (entry) => (entry.remaining === null ? "Unlimited" : credits(entry, entry.remaining)),
        },
      ]}
    />
  );
}
