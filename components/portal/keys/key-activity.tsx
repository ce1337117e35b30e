import type { ReactNode } from "react";
import { Card, formatDateTime, formatNumber, Pagination, Table } from "@/components/ui";
import type { Catalog } from "@/lib/catalog/types";
import { type KeyChange, listKeyChanges } from "@/lib/keys";
import { isRowNumber } from "@/lib/kit/ids";
import type { Runtime } from "@/lib/runtime";
import { pageOf } from "@/lib/usage/entry-cursor";
import { describeOperations } from "./key-operations";

const PAGE_SIZE = 15;
const VERBS = { created: "Created", changed: "Changed", rolled: "Rolled", revoked: "Revoked" };

interface Props {
  runtime: Runtime;
  accountId: string;
  timeZone: string;
  /** The page that shows the list, and its `activity` parameter, which chooses older changes. */
  path: string;
  cursor: unknown;
  /** Customers are not told which of the seller's staff or service keys made a change. */
  forStaff?: boolean;
}

export async function KeyActivity({ runtime, accountId, timeZone, path, cursor, forStaff }: Props): Promise<ReactNode> {
  const before = isRowNumber(cursor) ? BigInt(cursor) : undefined;
  const found = await listKeyChanges(runtime.prisma, accountId, { before, limit: PAGE_SIZE + 1 });
  const { items, nextCursor } = pageOf(found, PAGE_SIZE);
  if (items.length === 0 && before === undefined) return null;
  const who = ({ actorKind, actor }: KeyChange): string => {
    if (actorKind === "member") return actor ?? "A member";
    if (!forStaff) return actorKind === "admin" ? "Our staff" : "Our system";
    return actorKind === "admin" ? `${actor} (staff)` : `Service key: ${actor}`;
  };
  return (
    <div id="key-activity">
      <Card
        flush
        title="Key activity"
        description="Every change to a key, newest first. Of the account's members, only owners see it."
      >
        <Table
          label="Changes to keys"
          rows={items}
          columns={[
            {
              header: "Change",
              cell: (change) => (
                <div className="wrap-anywhere">
                  {VERBS[change.action]} <span className="font-medium">{change.keyName}</span>{" "}
                  <span className="whitespace-nowrap font-mono font-normal text-muted text-xs">{change.keyHint}</span>
                  <p className="font-normal text-muted text-xs">
                    {details(change, runtime.catalogs.current, timeZone)}
                  </p>
                </div>
              ),
            },
            {
              header: "By",
              className: "sm:w-64",
              cell: (change) => <span className="wrap-anywhere">{who(change)}</span>,
            },
            { header: "When", align: "right", cell: ({ at }) => formatDateTime(at, timeZone) },
          ]}
        />
        <Pagination
          label="Pages of key activity"
          firstHref={before === undefined ? null : `${path}#key-activity`}
          nextHref={nextCursor && `${path}?activity=${nextCursor}#key-activity`}
        />
      </Card>
    </div>
  );
}

function details({ action, changes }: KeyChange, catalog: Catalog, timeZone: string): string {
  const time = (at: string | null): string => (at === null ? "never" : formatDateTime(Date.parse(at), timeZone));
  if (action === "rolled") {
    return changes.expires_at
      ? `A new key replaces it. The old one stops on ${time(changes.expires_at.to)}.`
      : "A new key replaces it.";
  }
  const line = <Value,>(
    label: string,
    change: Record<"from" | "to", Value> | undefined,
    words: (value: Value) => string,
  ): string[] =>
    change ? [`${label}: ${words(change.to)}${action === "created" ? "" : `, was ${words(change.from)}`}.`] : [];
  return [
    ...line("Name", changes.name, (name) => `“${name}”`),
    ...line("Budget", changes.budget, (budget) => (budget === null ? "none" : formatNumber(budget))),
    ...line("Expires", changes.expires_at, time),
    ...line("Allowed", changes.operations, (ids) => describeOperations(catalog, ids)),
  ].join(" ");
}
