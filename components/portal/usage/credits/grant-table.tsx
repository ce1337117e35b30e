import type { ReactNode } from "react";
import { Badge, formatCredits, formatDate, formatDateTime, Meter, Table } from "@/components/ui";
import { DAY_MS, type Instant } from "@/lib/kit/time";
import type { Grant } from "@/lib/ledger/types";
import type { Filters } from "../read-filters";
import { GRANT_KINDS, percentOf } from "../words";

const SOON_MS = 7 * DAY_MS;

interface GrantTableProps {
  filters: Filters;
  grants: readonly Grant[];
  empty: ReactNode;
}

export function GrantTable({ filters: { viewer, view, labels }, grants, empty }: GrantTableProps): ReactNode {
  return (
    <Table
      label="Grants"
      rows={grants}
      empty={empty}
      columns={[
        {
          header: "Grant",
          cell: ({ kind, pool, reason }) => (
            <>
              <p className="font-medium">
                {GRANT_KINDS[kind]} {labels.pool(pool).name}
              </p>
              <p className="wrap-anywhere font-normal text-muted text-xs">{reason}</p>
            </>
          ),
        },
        { header: "Status", cell: (grant) => <GrantStatus grant={grant} now={view.now} /> },
        {
          header: "Unspent",
          cell: ({ pool, unspent, credits, reason }) => {
            const text = [unspent, credits]
              .map((units) => formatCredits(units, labels.pool(pool).decimals))
              .join(" of ");
            return (
              <div className="w-36 space-y-1">
                <p>{text}</p>
                <Meter
                  compact
                  neutral
                  label={`Unspent: ${reason}`}
                  percent={percentOf(unspent, credits)}
                  valueText={text}
                />
              </div>
            );
          },
        },
        { header: "Added", className: "whitespace-nowrap", cell: (g) => formatDate(g.createdAt, viewer.timeZone) },
        {
          header: "Ends",
          className: "whitespace-nowrap",
          cell: ({ expiresAt }) => (expiresAt === null ? "Never" : formatDateTime(expiresAt, viewer.timeZone)),
        },
      ]}
    />
  );
}

function GrantStatus({ grant, now }: { grant: Grant; now: Instant }): ReactNode {
  const timeLeft = (grant.expiresAt ?? Number.POSITIVE_INFINITY) - now;
  if (grant.unspent === 0n && grant.takenBack + grant.withdrawn > 0n) return <Badge>Taken back</Badge>;
  // What is left of carried credits moves into the next cycle's grant, so an empty one need not have been spent.
  if (grant.unspent === 0n) return <Badge>{grant.kind === "rollover" && timeLeft <= 0 ? "Ended" : "Used up"}</Badge>;
  if (timeLeft <= 0) return <Badge>Expired</Badge>;
  if (grant.frozenAt !== null) return <Badge tone="danger">Frozen by a dispute</Badge>;
  return timeLeft < SOON_MS ? <Badge tone="warn">Ends soon</Badge> : <Badge tone="ok">Active</Badge>;
}
