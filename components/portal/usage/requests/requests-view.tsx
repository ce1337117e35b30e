import { ReceiptText, Search } from "lucide-react";
import { redirect } from "next/navigation";
import { type ReactNode, Suspense } from "react";
import {
  AccountField,
  Button,
  ButtonLink,
  Card,
  EmptyState,
  LoadingState,
  optionsOf,
  Pagination,
  Tabs,
  TextField,
} from "@/components/ui";
import { withAccount } from "@/lib/access/account-links";
import { type CallCursors, type CallFilter, listCalls } from "@/lib/usage/list-calls";
import { findRequestId } from "@/lib/usage/list-entries";
import { isRefusalCursor, listRefusals } from "@/lib/usage/list-refusals";
import type { Choice } from "../filter-bar";
import { FilterControls } from "../filter-controls";
import { Filters, requestFilter } from "../read-filters";
import { orNotFound, type ViewProps, withParams } from "../viewer";
import { spanText } from "../words";
import { RequestTable } from "./request-table";

const PAGE_SIZE = 50;
const REQUEST_ID = /^(ent|hld|req)_[0-9a-z]+$/;

const OUTCOME: Choice = {
  name: "outcome",
  label: "Outcome",
  options: [
    { value: "", label: "All outcomes" },
    { value: "served", label: "Served" },
    { value: "failed", label: "Failed" },
    { value: "duplicate", label: "Duplicate" },
    { value: "refused", label: "Refused" },
  ],
};

export async function RequestsView({ viewer, query }: ViewProps): Promise<ReactNode> {
  // `id` is for links to one call, which a seller's own pages can make.
  const filters = await orNotFound(() => Filters.read(viewer, { q: query.id, ...query }));
  const filter = await orNotFound(() => requestFilter(filters));
  const cursors = await orNotFound(() => ({
    cursor: filters.cursor("cursor"),
    refused: filters.cursor("refused", isRefusalCursor),
  }));
  const { from, to, search, sort } = filter;
  const found = search && (await orNotFound(() => findRequestId(viewer.runtime, viewer.accountId, search)));
  if (found) redirect(withAccount(`${viewer.base}/requests/${found}`, viewer.accountId));
  const pools = optionsOf(filters.view.catalog.pools.values());
  const pool = { name: "pool", label: "Pool", options: [{ value: "", label: "All pools" }, ...pools] };
  // A chart's bar names the pool even where there is only one.
  if (pools.length === 1) delete filters.params.pool;
  const order = (label: string, value?: "cost"): { label: string; href: string; current: boolean } => {
    const href = withParams(`${viewer.base}/requests`, { ...filters.params, sort: value });
    return { label, href, current: sort === value };
  };
  return (
    <>
      <FilterControls
        {...{ filters }}
        page="requests"
        span={filter}
        choices={pools.length > 1 ? [OUTCOME, pool] : [OUTCOME]}
      />
      <Card
        flush
        title={from && to ? spanText({ from, to }, viewer.timeZone) : "All requests"}
        description={`${sort ? "Costliest" : "Newest"} first, in ${viewer.timeZone} time`}
        actions={
          <div className="flex flex-wrap items-center gap-2">
            <Tabs label="Order" variant="segmented" tabs={[order("Newest"), order("Costliest", "cost")]} />
            <SearchForm filters={filters} />
          </div>
        }
      >
        <Suspense fallback={<LoadingState part />}>
          <RequestList {...{ filters, filter, cursors }} />
        </Suspense>
      </Card>
    </>
  );
}

function SearchForm({ filters: { viewer, view, params } }: { filters: Filters }): ReactNode {
  const { q, ...kept } = params;
  const shows = [...view.catalog.operations.values()].some(({ show }) => show.length > 0);
  return (
    <search>
      <form action={`${viewer.base}/requests`} className="flex gap-2">
        <TextField
          key={q}
          type="search"
          name="q"
          label="Search by parameter or request id"
          hideLabel
          placeholder={shows ? "Parameter or request id" : "Request id"}
          defaultValue={q}
          autoComplete="off"
          className="w-64"
        />
        {Object.entries(kept).map(([name, value]) => (
          <input key={name} type="hidden" name={name} value={value} />
        ))}
        <AccountField />
        <Button type="submit" aria-label="Find" className="px-2.5!">
          <Search aria-hidden />
        </Button>
      </form>
    </search>
  );
}

interface RequestListProps {
  filters: Filters;
  filter: CallFilter;
  cursors: CallCursors;
}

async function RequestList({ filters, filter, cursors }: RequestListProps): Promise<ReactNode> {
  const { viewer, params } = filters;
  const { runtime, accountId } = viewer;
  const path = `${viewer.base}/requests`;
  const requestId = REQUEST_ID.exec(filter.search ?? "")?.[0];
  const refused = requestId ? (await listRefusals(runtime, accountId, { requestId, limit: 1 })).items : [];
  const { rows, next } =
    refused.length > 0
      ? { rows: refused, next: null }
      : await listCalls(runtime, accountId, { ...filter, ...cursors, limit: PAGE_SIZE });
  const isLaterPage = Boolean(cursors.cursor ?? cursors.refused);
  const empty =
    isLaterPage || Object.keys(params).some((name) => name !== "sort") ? (
      <EmptyState
        icon={Search}
        title={requestId ? "No request has that id" : "No requests match"}
        action={<ButtonLink href={path}>Clear the filters</ButtonLink>}
      >
        {whyNone(filter, requestId)}
      </EmptyState>
    ) : (
      <EmptyState icon={ReceiptText} title="No requests yet">
        Every call shows here, failed and refused ones too.
      </EmptyState>
    );
  return (
    <>
      <RequestTable filters={filters} requests={rows} empty={empty} />
      <Pagination
        firstHref={isLaterPage ? withParams(path, params) : null}
        nextHref={next && withParams(path, { ...params, ...next })}
      />
    </>
  );
}

function whyNone({ search, outcome }: CallFilter, requestId: string | undefined): string {
  if (requestId) return "Of the calls that were refused alike in one minute, only the last one's id is kept.";
  if (search) return "A search looks in the parameters that receipts show. Older calls are found by whole words.";
  return outcome === "refused" ? "Refused calls are kept for 30 days." : "Try a longer period, or fewer filters.";
}
