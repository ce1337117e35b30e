import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { Changes } from "@/components/admin/catalog/changes";
import { RollBackDialog } from "@/components/admin/catalog/roll-back-dialog";
import { UrlFilters } from "@/components/admin/url-filters";
import { Badge, Card, CodeBlock, formatDateTime, Page, Tabs } from "@/components/ui";
import { listPendingMoves } from "@/lib/admin/catalog/plan-counts";
import { findVersion } from "@/lib/admin/catalog/publish-draft";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { rollBackAction } from "../../actions";

export const metadata = { title: "Catalog version" };

interface Props {
  params: Promise<{ version: string }>;
  searchParams: SearchParams;
}

export default async function VersionPage({ params, searchParams }: Props): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("manage_catalog");
  const given = (await params).version;
  const record = /^\d{1,9}$/.test(given) ? await findVersion(runtime, Number(given)) : null;
  if (!record) notFound();
  const { version, publishedBy, publishedAt, note } = record;
  const [catalog, live] = [await runtime.catalogs.at(version), runtime.catalogs.current];
  const views = [
    ...(version > 1 ? [{ id: "changes", label: "What it changed", against: version - 1 }] : []),
    ...(version < live.version
      ? [{ id: "roll-back", label: "What a roll-back would change", against: live.version }]
      : []),
    { id: "text", label: "Whole text", against: null },
  ];
  const filters = new UrlFilters(`/admin/catalog/history/${version}`, await searchParams);
  const chosen = filters.choice(
    "view",
    views.map(({ id }) => id),
  );
  const view = views.find(({ id }) => id === chosen) ?? views[0];
  return (
    <Page
      title={`Version ${version}`}
      description={`Published by ${publishedBy} on ${formatDateTime(publishedAt, user.timeZone)}. ${note ?? ""}`}
      back={{ href: "/admin/catalog/history", label: "History" }}
      actions={
        version < live.version ? (
          <RollBackDialog
            {...{ runtime, version }}
            liveVersion={live.version}
            moves={await listPendingMoves(runtime)}
            rollBack={rollBackAction}
          />
        ) : (
          <Badge tone="ok">Live</Badge>
        )
      }
    >
      {filters.notice()}
      <Tabs
        label="This version"
        tabs={views.map(({ id, label }) => ({ href: filters.href({ view: id }), label, current: id === view?.id }))}
      />
      {view?.against ? (
        <Changes before={await runtime.catalogs.at(view.against)} after={{ source: catalog.source, catalog }} />
      ) : (
        <Card>
          <CodeBlock code={catalog.source} label="the catalog" />
        </Card>
      )}
    </Page>
  );
}
