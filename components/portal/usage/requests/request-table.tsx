import type { ReactNode } from "react";
import { Badge, type Column, formatCredits, formatDateTime, formatRelative, Table } from "@/components/ui";
import { Link } from "@/components/ui/link";
import type { RequestEntry } from "@/lib/usage/list-requests";
import type { Filters } from "../read-filters";
import { arithmeticOf, whyFree } from "../words";

export function RequestStatus({ request: { status, outcome, reversed } }: { request: RequestEntry }): ReactNode {
  const word = reversed
    ? "Reversed"
    : { failed: "Failed", duplicate: "Duplicate", served: "Served" }[outcome ?? "served"];
  const tone = reversed ? "info" : outcome === "failed" ? "danger" : outcome ? "neutral" : "ok";
  return <Badge tone={tone}>{status ? `${status} ${word}` : word}</Badge>;
}

interface RequestTableProps {
  filters: Filters;
  requests: readonly RequestEntry[];
  empty: ReactNode;
  /** Fewer columns, for the overview. */
  brief?: boolean;
}

export function RequestTable({
  filters: { viewer, view, labels },
  requests,
  empty,
  brief,
}: RequestTableProps): ReactNode {
  const operation: Column<RequestEntry> = {
    header: "Request",
    cell: (request) => {
      const name = labels.operation(request.operation);
      return (
        <Link href={`${viewer.base}/requests/${request.id}`} className="row-link group wrap-anywhere block">
          <span className="block font-medium group-hover:underline">{name}</span>
          <span className="block font-normal text-muted text-xs">
            {whyFree(request) ?? arithmeticOf(request, name)}
          </span>
        </Link>
      );
    },
  };
  const status: Column<RequestEntry> = { header: "Status", cell: (request) => <RequestStatus request={request} /> };
  const key: Column<RequestEntry> = {
    header: "Key",
    cell: ({ keyId }) => <span className={keyId ? "wrap-anywhere" : "text-muted"}>{labels.key(keyId)}</span>,
  };
  const time: Column<RequestEntry> = {
    header: "Time",
    className: "whitespace-nowrap text-muted",
    cell: ({ at }) => (brief ? formatRelative(at, view.now) : formatDateTime(at, viewer.timeZone, { seconds: true })),
  };
  const credits: Column<RequestEntry> = {
    header: "Credits",
    align: "right",
    cell: (request) => {
      const pool = labels.pool(request.pool);
      const charged = formatCredits(request.credits, pool.decimals);
      return (
        <>
          {request.reversed && <s className="mr-1.5 text-muted">{charged}</s>}
          <span className="font-medium">{request.reversed ? "0" : charged}</span>
          {!request.reversed && request.detail.debt !== undefined && request.unpaid > 0n && (
            <span className="block text-muted text-xs">+ {formatCredits(request.unpaid, pool.decimals)} as a debt</span>
          )}
          {pool.id !== view.catalog.defaultPool.id && <span className="block text-muted text-xs">{pool.name}</span>}
        </>
      );
    },
  };
  return (
    <Table
      label="Requests"
      narrow="list"
      rows={requests}
      rowKey={({ id }) => id}
      columns={brief ? [operation, status, time, credits] : [operation, status, key, time, credits]}
      empty={empty}
    />
  );
}
