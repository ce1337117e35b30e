import type { ReactNode } from "react";
import { Card, formatNumber, Table } from "@/components/ui";
import type { BacktestReport } from "@/lib/admin/backtest/read-backtest";
import { GAPS } from "@/lib/admin/backtest/replay-call";
import { parseEntryId } from "@/lib/ledger/entry-id";
import { AllClear, Note, receiptPath, TextLink } from "../cells";

export function GapsCard({
  gaps,
  nameOf,
}: Pick<BacktestReport, "gaps"> & { nameOf(operation: string): string }): ReactNode {
  return (
    <Card flush title="Calls that cannot be repriced, or would be refused">
      <Table
        label="Calls by what stops them"
        rows={gaps}
        empty={<AllClear>None. Every call was repriced.</AllClear>}
        columns={[
          { header: "Operation", cell: ({ operation }) => <span className="font-medium">{nameOf(operation)}</span> },
          {
            header: "Why",
            cell: ({ kind, cause, message }) => (
              <>
                {GAPS[kind].why(cause)}
                <Note>{message}</Note>
              </>
            ),
          },
          { header: "Counted", className: "whitespace-nowrap", cell: ({ kind }) => GAPS[kind].counted },
          { header: "Calls", align: "right", cell: ({ calls }) => formatNumber(calls) },
          {
            header: "Example",
            align: "right",
            cell: ({ exampleId }) => (
              <TextLink href={receiptPath(parseEntryId(exampleId)?.accountId ?? "", exampleId)}>Receipt</TextLink>
            ),
          },
        ]}
      />
    </Card>
  );
}
