import type { ReactNode } from "react";
import { Swatch } from "@/components/charts";
import { Badge, formatCredits, formatDate, formatDateTime, Meter, Table } from "@/components/ui";
import { DAY_MS, type Instant } from "@/lib/kit/time";
import type { Grant } from "@/lib/ledger/types";
import { PART_COLORS } from "../balance-bar";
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
      label="Extra credits"
      rows={grants}
      empty={empty}
      columns={[
        {
          header: "Credits",
          cell: ({ kind, pool, reason }) => (
            <>
              <p className="flex items-center gap-2 font-medium">
                <Swatch color={PART_COLORS[kind]} />
                {GRANT_KINDS[kind]} {labels.pool(pool).name}
              </p>
              <p className="wrap-anywhere pl-4 font-normal text-muted text-xs">{reason}</p>
            </>
          ),
        },
        {
          header: "Status",
          cell: (grant) => <GrantStatus grant={grant} now={view.now} closed={view.standing.closedAt !== null} />,
        },
        {
          header: "Unspent",
          cell: ({ kind, pool, unspent, credits, reason }) => {
            const text = [unspent, credits]
              .map((units) => formatCredits(units, labels.pool(pool).decimals))
              .join(" of ");
            return (
              <div className="w-36 space-y-1">
                <p>{text}</p>
                <Meter
                  compact
                  neutral
                  color={PART_COLORS[kind]}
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

function GrantStatus({ grant, now, closed }: { grant: Grant; now: Instant; closed: boolean }): ReactNode {
  const timeLeft = (grant.expiresAt ?? Number.POSITIVE_INFINITY) - now;
  if (grant.unspent === 0n && grant.takenBack + grant.withdrawn > 0n) return <Badge>Taken back</Badge>;
  // What is left of carried credits moves into the next cycle's grant, so an empty one need not have been spent.
  if (grant.unspent === 0n) return <Badge>{grant.kind === "rollover" && timeLeft <= 0 ? "Ended" : "Used up"}</Badge>;
  if (timeLeft <= 0) return <Badge>Expired</Badge>;
  if (closed) return <Badge>Ended with the account</Badge>;
  if (grant.frozenAt !== null) return <Badge tone="danger">Frozen by a dispute</Badge>;
  return timeLeft < SOON_MS ? <Badge tone="warn">Ends soon</Badge> : <Badge tone="ok">Active</Badge>;
}
