import type { ReactNode } from "react";
import { AuditTable } from "@/components/admin/audit-table";
import { TextLink } from "@/components/admin/cells";
import { FilterForm } from "@/components/admin/filter-form";
import { PAGE_SIZE, UrlFilters } from "@/components/admin/url-filters";
import { Card, Page, SelectField } from "@/components/ui";
import { accountNames } from "@/lib/admin/accounts/search-accounts";
import { AUDIT_AREAS, type AuditArea, listAudit } from "@/lib/audit";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { isId } from "@/lib/kit/ids";

export const metadata = { title: "Audit log" };

const PATH = "/admin/audit";
const AREAS = [
  { value: "", label: "All changes" },
  ...Object.entries(AUDIT_AREAS).map(([value, label]) => ({ value, label })),
];
const ACTORS = [
  { value: "", label: "By anyone" },
  { value: "admin", label: "By staff" },
  { value: "service_key", label: "By service keys" },
  { value: "portal_session", label: "In portal sessions" },
];

export default async function AuditPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("see_reports");
  const filters = new UrlFilters(PATH, await searchParams);
  const accountId = filters.text("account", (id) => isId("acc", id));
  const area = filters.choice("area", Object.keys(AUDIT_AREAS) as AuditArea[]);
  const actorKind = filters.choice("by", ["admin", "service_key", "portal_session"] as const);
  const found = await listAudit(runtime.prisma, {
    accountId,
    area,
    actorKind,
    before: filters.numberCursor(),
    limit: PAGE_SIZE + 1,
  });
  const [records, pagination] = filters.page(found, ({ id }) => id);
  const names = await accountNames(runtime.prisma, [{ accountId }, ...records]);
  return (
    <Page title="Audit log" description="Who changed what. Records cannot be edited or deleted.">
      {filters.notice()}
      <FilterForm key={filters.href()} path={PATH}>
        <SelectField hideLabel name="area" label="What changed" options={AREAS} defaultValue={area} />
        <SelectField hideLabel name="by" label="Who changed it" options={ACTORS} defaultValue={actorKind} />
        {accountId && (
          <p className="py-2 pl-1 text-muted">
            <input type="hidden" name="account" value={accountId} />
            Only {names.get(accountId) ?? accountId}.{" "}
            <TextLink href={filters.href({ account: null })}>Show every account</TextLink>
          </p>
        )}
      </FilterForm>
      <Card flush>
        <AuditTable records={records} names={names} timeZone={user.timeZone} />
        {pagination}
      </Card>
    </Page>
  );
}
