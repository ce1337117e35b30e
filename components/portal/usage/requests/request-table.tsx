import type { ReactNode } from "react";
import {
  Badge,
  type Column,
  formatCount,
  formatCredits,
  formatDateTime,
  formatNumber,
  formatRelative,
  Link,
  Table,
} from "@/components/ui";
import type { Shown } from "@/lib/catalog/types";
import { SECOND_MS } from "@/lib/kit/time";
import { type CallRow, isRefused } from "@/lib/usage/list-calls";
import type { RefusedCalls } from "@/lib/usage/list-refusals";
import type { RequestEntry } from "@/lib/usage/list-requests";
import type { Filters } from "../read-filters";
import { arithmeticOf, whyFree } from "../words";
import { describeRefusal, withLocalTimes } from "./refusal-words";

export function RequestStatus({ request: { status, outcome, reversed } }: { request: RequestEntry }): ReactNode {
  // A call that `free_when` let off is recorded as failed, though its caller got a good answer.
  if (outcome === "failed" && status && status < 300) return <Badge tone="neutral">{status} Not charged</Badge>;
  const word = reversed
    ? "Reversed"
    : { failed: "Failed", duplicate: "Duplicate", served: "Served" }[outcome ?? "served"];
  const tone = reversed ? "info" : outcome === "failed" ? "danger" : outcome ? "neutral" : "ok";
  return <Badge tone={tone}>{status ? `${status} ${word}` : word}</Badge>;
}

export function durationText(ms: number): string {
  return ms < SECOND_MS ? `${ms} ms` : `${formatNumber((ms / SECOND_MS).toFixed(1))} s`;
}

interface RequestTableProps {
  filters: Filters;
  requests: readonly CallRow[];
  empty: ReactNode;
  /** Fewer columns, for the overview. */
  brief?: boolean;
}

export function RequestTable({ filters, requests, empty, brief }: RequestTableProps): ReactNode {
  const { viewer, view, labels } = filters;
  const operation: Column<CallRow> = {
    header: "Request",
    cell: (row) =>
      isRefused(row) ? <Refused filters={filters} row={row} /> : <Called filters={filters} request={row} />,
  };
  const status: Column<CallRow> = {
    header: "Status",
    cell: (row) => (isRefused(row) ? <Badge tone="warn">Refused</Badge> : <RequestStatus request={row} />),
  };
  const key: Column<CallRow> = {
    header: "Key",
    className: "sm:min-w-28",
    cell: ({ keyId }) => <span className={keyId ? "wrap-anywhere" : "text-muted"}>{labels.key(keyId)}</span>,
  };
  const time: Column<CallRow> = {
    header: "Time",
    className: "whitespace-nowrap text-muted",
    cell: (row) => {
      const at = isRefused(row) ? row.lastAt : row.at;
      return brief ? formatRelative(at, view.now) : formatDateTime(at, viewer.timeZone, { seconds: true });
    },
  };
  const msOf = (row: CallRow): number | undefined => (isRefused(row) ? undefined : row.detail.ms);
  const duration: Column<CallRow> = {
    header: "Duration",
    align: "right",
    className: "text-muted",
    cell: (row) => {
      const ms = msOf(row);
      return ms !== undefined && durationText(ms);
    },
  };
  const credits: Column<CallRow> = {
    header: "Credits",
    align: "right",
    cell: (row) =>
      isRefused(row) ? <span className="font-medium">0</span> : <Charged filters={filters} request={row} />,
  };
  const timed = requests.some((row) => msOf(row) !== undefined) ? [duration] : [];
  return (
    <Table
      label="Requests"
      narrow="list"
      rows={requests}
      rowKey={({ id }) => id}
      columns={brief ? [operation, status, time, credits] : [operation, status, key, time, ...timed, credits]}
      empty={empty}
    />
  );
}

function Called({ filters: { viewer, labels }, request }: { filters: Filters; request: RequestEntry }): ReactNode {
  const name = labels.operation(request.operation);
  return (
    <Link href={`${viewer.base}/requests/${request.id}`} className="row-link group wrap-anywhere block">
      <span className="block font-medium group-hover:underline">{name}</span>
      {request.detail.shown && <ShownValues shown={request.detail.shown} />}
      <span className="block font-normal text-muted text-xs">{whyFree(request) ?? arithmeticOf(request, name)}</span>
    </Link>
  );
}

/** The values are a caller's text, so each is kept from changing the direction in which its neighbours are written. */
function ShownValues({ shown }: { shown: Shown }): ReactNode {
  return (
    <span className="my-0.5 line-clamp-2 max-w-md font-mono font-normal text-xs">
      {Object.entries(shown).map(([name, value]) => (
        <span key={name} className="mr-1.5">
          <span className="text-muted">{name}=</span>
          <bdi>{value}</bdi>{" "}
        </span>
      ))}
    </span>
  );
}

function Refused({ filters: { viewer, labels }, row }: { filters: Filters; row: RefusedCalls }): ReactNode {
  const { reason, step, href } = describeRefusal(row.code, viewer);
  return (
    <div className="wrap-anywhere max-w-md space-y-0.5">
      <p className="font-medium">
        {row.operation && `${labels.operation(row.operation)}: `}
        {formatCount(row.calls, "call")} refused
      </p>
      <p className="font-normal text-muted text-xs">
        <span className="text-ink">{reason}.</span> {withLocalTimes(row.message, viewer.timeZone)}
      </p>
      <p className="flex flex-wrap gap-x-3 font-normal text-xs">
        {href ? (
          <Link href={href} className="link">
            {step}
          </Link>
        ) : (
          `${step}.`
        )}{" "}
        <span className="whitespace-nowrap font-mono text-muted">{row.requestId}</span>
      </p>
    </div>
  );
}

function Charged({ filters: { view, labels }, request }: { filters: Filters; request: RequestEntry }): ReactNode {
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
}
