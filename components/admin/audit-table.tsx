import { ChevronRight, ScrollText } from "lucide-react";
import type { ReactNode } from "react";
import { Badge, type Column, EmptyState, Table } from "@/components/ui";
import type { AuditRecord } from "@/lib/kit/generated/client";
import { AccountLink, When } from "./cells";

interface Props {
  records: readonly AuditRecord[];
  timeZone: string;
  /** Accounts' names by id. If they are left out, the table has no column for the account. */
  names?: ReadonlyMap<string, string>;
}

export function AuditTable({ records, timeZone, names }: Props): ReactNode {
  const account: Column<AuditRecord> = {
    header: "Account",
    className: "sm:w-48",
    cell: ({ accountId }) => accountId && <AccountLink id={accountId} name={names?.get(accountId)} />,
  };
  const columns: Column<AuditRecord>[] = [
    { header: "Change", cell: (record) => <Change record={record} /> },
    ...(names ? [account] : []),
    {
      header: "By",
      className: "whitespace-nowrap",
      cell: ({ actor, actorKind }) =>
        actorKind === "admin" ? (
          actor
        ) : (
          <Badge>
            {actorKind === "service_key" ? "Key" : "Portal"}: {actor}
          </Badge>
        ),
    },
    { header: "When", align: "right", cell: ({ at }) => <When at={at} timeZone={timeZone} /> },
  ];
  const empty = (
    <EmptyState icon={ScrollText} title="No changes here">
      Every change by staff, by a service key or in a portal session is listed, ordinary charges aside.
    </EmptyState>
  );
  return <Table label="Recorded changes" columns={columns} rows={records} empty={empty} />;
}

function Change({ record: { summary, action, data } }: { record: AuditRecord }): ReactNode {
  return (
    <details className="group">
      <summary className="wrap-anywhere flex list-none gap-1.5">
        <ChevronRight aria-hidden className="mt-0.5 size-3.5 shrink-0 text-muted group-open:rotate-90" />
        {summary}
      </summary>
      <pre className="wrap-anywhere mt-2 ml-5 whitespace-pre-wrap rounded-md bg-subtle p-2 font-mono font-normal text-xs">
        {JSON.stringify({ action, ...(data as object) }, null, 2)}
      </pre>
    </details>
  );
}
