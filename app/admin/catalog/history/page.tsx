import type { ReactNode } from "react";
import { CatalogFrame } from "@/components/admin/catalog/catalog-frame";
import { RollBackDialog } from "@/components/admin/catalog/roll-back-dialog";
import { Muted, TextLink, When } from "@/components/admin/cells";
import { PAGE_SIZE, UrlFilters } from "@/components/admin/url-filters";
import { Badge, Card, Table } from "@/components/ui";
import { readDraft } from "@/lib/admin/catalog/catalog-draft";
import { listPendingMoves } from "@/lib/admin/catalog/plan-counts";
import { listVersions } from "@/lib/admin/catalog/publish-draft";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { discardDraftAction, rollBackAction } from "../actions";

export const metadata = { title: "Catalog history" };

export default async function HistoryPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("manage_catalog");
  const draft = await readDraft(runtime);
  const liveVersion = draft.live.version;
  const filters = new UrlFilters("/admin/catalog/history", await searchParams);
  const before = Math.min(Number(filters.numberCursor() ?? Infinity), liveVersion + 1);
  const found = await listVersions(runtime, { before, limit: PAGE_SIZE + 1 });
  const [versions, pagination] = filters.page(found, ({ version }) => version);
  const moves = await listPendingMoves(runtime);
  return (
    <CatalogFrame tab="/history" draft={draft} now={runtime.clock.now()} discardDraft={discardDraftAction}>
      {filters.notice()}
      <Card
        flush
        title="Published versions"
        description="They never change. Rolling back publishes an old text as a new version."
      >
        <Table
          label="All versions"
          rows={versions}
          rowKey={({ version }) => `${version}`}
          columns={[
            {
              header: "Version",
              className: "whitespace-nowrap",
              cell: ({ version }) => <TextLink href={`/admin/catalog/history/${version}`}>Version {version}</TextLink>,
            },
            { header: "Note", cell: ({ note }) => note ?? <Muted>None</Muted> },
            { header: "By", cell: ({ publishedBy }) => publishedBy },
            { header: "Published", cell: ({ publishedAt }) => <When at={publishedAt} timeZone={user.timeZone} /> },
          ]}
          actions={({ version }) =>
            version === liveVersion ? (
              <Badge tone="ok">Live</Badge>
            ) : (
              <RollBackDialog small {...{ runtime, version, liveVersion, moves }} rollBack={rollBackAction} />
            )
          }
        />
        {pagination}
      </Card>
    </CatalogFrame>
  );
}
