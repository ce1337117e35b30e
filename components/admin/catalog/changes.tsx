import type { ReactNode } from "react";
import { Badge, Card, Table } from "@/components/ui";
import { compareCatalogs, type Difference, diffSources } from "@/lib/admin/catalog/compare-catalogs";
import type { Catalog } from "@/lib/catalog/types";
import { Muted, Note } from "../cells";
import { SourceDiff } from "./source-diff";

interface Props {
  before: Catalog;
  /** Its catalog is null where the text has mistakes. */
  after: { source: string; catalog: Catalog | null };
}

/** The difference between two catalogs, in words and line by line. */
export function Changes({ before, after }: Props): ReactNode {
  const differences = after.catalog ? compareCatalogs(before, after.catalog) : [];
  return (
    <>
      {differences.length > 0 && (
        <Card flush title="What changes">
          <Table
            label="Differences in plans and prices"
            rows={differences}
            rowKey={(_, index) => `${index}`}
            columns={[
              {
                header: "What",
                className: "sm:min-w-48",
                cell: ({ name, what }) => (
                  <>
                    <span className="font-medium">{name}</span>
                    <Note>{what}</Note>
                  </>
                ),
              },
              {
                header: "Before",
                className: "wrap-anywhere whitespace-pre-line",
                cell: ({ before }) => <Muted>{before ?? "None"}</Muted>,
              },
              { header: "After", className: "wrap-anywhere whitespace-pre-line", cell: ({ after }) => after ?? "None" },
              { header: "Applies to", align: "right", cell: (difference) => <Reach {...difference} /> },
            ]}
          />
        </Card>
      )}
      <Card flush title="Line by line" description={`Against version ${before.version}.`}>
        <SourceDiff hunks={diffSources(before.source, after.source)} />
      </Card>
    </>
  );
}

function Reach({ kind }: Difference): ReactNode {
  return kind === "plan" ? <Badge>New and moved accounts</Badge> : <Badge tone="warn">Everyone at once</Badge>;
}
