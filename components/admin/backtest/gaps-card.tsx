import type { ReactNode } from "react";
import { Card, formatNumber, Table } from "@/components/ui";
import type { BacktestReport } from "@/lib/admin/backtest/read-backtest";
import type { GapKind } from "@/lib/admin/backtest/replay-call";
import { parseEntryId } from "@/lib/ledger/entry-id";
import { AllClear, Note, receiptPath, TextLink } from "../cells";

const GAPS: Record<GapKind, { why: (cause: string) => string; counted: string }> = {
  not_recorded: { why: (names) => `The draft needs ${names}, which was not recorded`, counted: "As charged" },
  set_amount: { why: () => "Captured for a set amount, not by its formula", counted: "As charged" },
  removed: { why: () => "The draft has no such operation", counted: "As 0" },
  not_in_plan: { why: (plan) => `The draft takes it out of the plan ${plan}`, counted: "As 0" },
  refused: { why: () => "The draft would refuse its inputs", counted: "As 0" },
  over_cap: { why: (input) => `Over the draft's cap on ${input}, once the account is moved`, counted: "Repriced" },
  over_rate: { why: (limit) => `Over a rate limit of ${limit}`, counted: "Repriced" },
};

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
