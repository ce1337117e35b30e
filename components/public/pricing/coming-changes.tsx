import type { ReactNode } from "react";
import { Card, formatDate, formatDateTime, Notice, Table } from "@/components/ui";
import { describeNextCatalog } from "@/lib/catalog/describing/describe-changes";
import type { Catalog } from "@/lib/catalog/types";

interface Props {
  /** The whole live catalog. */
  catalog: Catalog;
  timeZone: string;
}

export function ComingChangesNotice({ catalog, timeZone }: Props): ReactNode {
  if (!catalog.next || describeNextCatalog(catalog).length === 0) return null;
  return (
    <div className="mx-auto -mt-4 mb-8 w-fit">
      <Notice>
        Prices change on {formatDate(catalog.next.at, timeZone)}.{" "}
        <a className="link" href="#changes">
          See what changes
        </a>
      </Notice>
    </div>
  );
}

/** What a scheduled catalog changes, and when. */
export function ComingChanges({ catalog, timeZone }: Props): ReactNode {
  const changes = describeNextCatalog(catalog);
  if (!catalog.next || changes.length === 0) return null;
  const lines = (texts: readonly string[]): ReactNode =>
    texts.length > 0 ? texts.map((text) => <p key={text}>{text}</p>) : <p className="text-muted">None</p>;
  return (
    <Card
      flush
      id="changes"
      className="scroll-mt-6"
      title={`What changes on ${formatDateTime(catalog.next.at, timeZone)}`}
      description="The rest of this page has the prices that apply until then."
      footer={
        changes.some(({ kind }) => kind === "plan") &&
        "A plan's new terms are for those who choose it from then on. An account that is on it keeps its terms until it is moved."
      }
    >
      <Table
        label="Coming changes"
        rows={changes}
        rowKey={({ kind, id }) => `${kind} ${id}`}
        columns={[
          {
            header: "What",
            className: "font-medium",
            cell: ({ kind, name }) => (kind === "plan" ? `${name} plan` : name),
          },
          { header: "Now", className: "wrap-anywhere text-muted", cell: ({ before }) => <div>{lines(before)}</div> },
          { header: "Then", className: "wrap-anywhere", cell: ({ after }) => <div>{lines(after)}</div> },
        ]}
      />
    </Card>
  );
}
