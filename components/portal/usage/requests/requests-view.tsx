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
  Notice,
  Pagination,
  TextField,
} from "@/components/ui";
import { withAccount } from "@/lib/access/account-links";
import { findRequestId } from "@/lib/usage/list-entries";
import { listRequests, type RequestFilter } from "@/lib/usage/list-requests";
import type { Choice } from "../filter-bar";
import { FilterControls } from "../filter-controls";
import { Filters, requestFilter } from "../read-filters";
import { orNotFound, type ViewProps, withParams } from "../viewer";
import { spanText } from "../words";
import { RequestTable } from "./request-table";

const PAGE_SIZE = 50;

const OUTCOME: Choice = {
  name: "outcome",
  label: "Outcome",
  options: [
    { value: "", label: "All outcomes" },
    { value: "served", label: "Served" },
    { value: "failed", label: "Failed" },
    { value: "duplicate", label: "Duplicate" },
  ],
};

export async function RequestsView({ viewer, query }: ViewProps): Promise<ReactNode> {
  const sought = [query.id].flat()[0]?.trim();
  const found = sought && (await orNotFound(() => findRequestId(viewer.runtime, viewer.accountId, sought)));
  if (found) redirect(withAccount(`${viewer.base}/requests/${found}`, viewer.accountId));
  const filters = await orNotFound(() => Filters.read(viewer, query));
  const [filter, cursor] = await orNotFound(() => [requestFilter(filters), filters.cursor("cursor")] as const);
  const pools = [...filters.view.catalog.pools.values()].map(({ id, name }) => ({ value: id, label: name }));
  const pool = { name: "pool", label: "Pool", options: [{ value: "", label: "All pools" }, ...pools] };
  // A chart's bar names the pool even where there is only one.
  if (pools.length === 1) delete filters.params.pool;
  const { from, to } = filter;
  return (
    <>
      <FilterControls
        {...{ filters }}
        page="requests"
        span={filter}
        choices={pools.length > 1 ? [OUTCOME, pool] : [OUTCOME]}
      />
      {sought && (
        <Notice tone="warn" title="No request has that id">
          An id starts with ent_ or hld_, as in an answer&apos;s X-Farebox-Request-Id header. Refused calls have no
          receipt.
        </Notice>
      )}
      <Card
        flush
        title={from && to ? spanText({ from, to }, viewer.timeZone) : "All requests"}
        description={`Newest first, in ${viewer.timeZone} time`}
        actions={
          <search>
            <form action={`${viewer.base}/requests`} className="flex gap-2">
              <TextField
                name="id"
                label="Request id"
                hideLabel
                placeholder="Find by request id"
                defaultValue={sought}
                autoComplete="off"
                required
                className="w-60"
              />
              <AccountField />
              <Button type="submit" aria-label="Find" className="px-2.5!">
                <Search aria-hidden />
              </Button>
            </form>
          </search>
        }
      >
        <Suspense fallback={<LoadingState part />}>
          <RequestList {...{ filters, filter, cursor }} />
        </Suspense>
      </Card>
    </>
  );
}

interface RequestListProps {
  filters: Filters;
  filter: RequestFilter;
  cursor: string | undefined;
}

async function RequestList({ filters, filter, cursor }: RequestListProps): Promise<ReactNode> {
  const { viewer, params } = filters;
  const path = `${viewer.base}/requests`;
  const page = await listRequests(viewer.runtime, viewer.accountId, { ...filter, limit: PAGE_SIZE, cursor });
  const empty =
    cursor || Object.keys(params).length > 0 ? (
      <EmptyState
        icon={Search}
        title="No requests match"
        action={<ButtonLink href={path}>Clear the filters</ButtonLink>}
      >
        Try a longer period, or fewer filters.
      </EmptyState>
    ) : (
      <EmptyState icon={ReceiptText} title="No requests yet">
        Every call shows here with its receipt, failed ones too.
      </EmptyState>
    );
  return (
    <>
      <RequestTable filters={filters} requests={page.items} empty={empty} />
      <Pagination
        firstHref={cursor && withParams(path, params)}
        nextHref={page.nextCursor && withParams(path, { ...params, cursor: page.nextCursor })}
      />
    </>
  );
}
