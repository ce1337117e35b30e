import type { Runtime } from "@/lib/runtime";
import { listRefusals, type RefusedCalls } from "./list-refusals";
import {
  listCostliestRequests,
  listRequests,
  type RequestEntry,
  type RequestFilter,
  type RequestOutcome,
} from "./list-requests";

/** A call that was let in, or a minute's refused ones. */
export type CallRow = RequestEntry | RefusedCalls;

export interface CallFilter extends Omit<RequestFilter, "outcome"> {
  outcome?: RequestOutcome | "refused";
  sort?: "cost";
}

/** Where a page starts, in each of the two lists. */
export interface CallCursors {
  cursor?: string;
  refused?: string;
}

export function isRefused(row: CallRow): row is RefusedCalls {
  return "code" in row;
}

/** An account's calls with the refused ones among them. Those have no cost and no parameters to sort or search by. */
export async function listCalls(
  runtime: Runtime,
  accountId: string,
  { outcome, sort, limit, cursor, refused, ...filter }: CallFilter & CallCursors & { limit: number },
): Promise<{ rows: CallRow[]; next: CallCursors | null }> {
  const list = sort === "cost" ? listCostliestRequests : listRequests;
  const withRefusals = !filter.search && (outcome === "refused" || (!outcome && !sort));
  const requests = outcome === "refused" ? null : await list(runtime, accountId, { ...filter, outcome, limit, cursor });
  const refusals = withRefusals ? await listRefusals(runtime, accountId, { ...filter, limit, cursor: refused }) : null;
  const all: CallRow[] = [...(refusals?.items ?? []), ...(requests?.items ?? [])];
  const timeOf = (row: CallRow): number => (isRefused(row) ? row.lastAt : row.at);
  if (refusals) all.sort((a, b) => timeOf(b) - timeOf(a));
  const rows = all.slice(0, limit);
  if (all.length <= limit && !requests?.nextCursor && !refusals?.nextCursor) return { rows, next: null };
  const next = {
    cursor: rows.findLast((row) => !isRefused(row))?.id ?? cursor,
    refused: rows.findLast(isRefused)?.id ?? refused,
  };
  return { rows, next };
}
