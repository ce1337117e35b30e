import { isFareboxError } from "@/lib/kit/errors";
import { localDate } from "@/lib/usage/calendar";
import { type Export, refusalsCsv, requestsCsv, usageCsv } from "@/lib/usage/export-csv";
import { Filters, requestFilter, usageFilter } from "./read-filters";
import type { Query, Viewer } from "./viewer";

export function exportUsage(viewer: Viewer, request: Request): Promise<Response> {
  return download(viewer, request, "usage", (filters, from) => usageCsv(viewer.runtime, from, usageFilter(filters)));
}

export function exportRequests(viewer: Viewer, request: Request): Promise<Response> {
  return download(viewer, request, "requests", (filters, from) => {
    const { outcome, ...filter } = requestFilter(filters);
    if (outcome === "refused") return refusalsCsv(viewer.runtime, from, filter);
    return requestsCsv(viewer.runtime, from, { ...filter, outcome });
  });
}

/** An export refuses a filter that it cannot read, since a file has no place for a notice that the filter was ignored. */
async function download(
  viewer: Viewer,
  request: Request,
  name: string,
  open: (filters: Filters, from: Export) => AsyncGenerator<string>,
): Promise<Response> {
  const { accountId, timeZone, runtime } = viewer;
  try {
    const filters = await Filters.read(viewer, queryOf(request));
    const pieces = open(filters, { accountId, timeZone, labels: filters.labels });
    if (filters.problems.length > 0) return new Response(`${filters.problems.join("\n")}\n`, { status: 400 });
    return csvResponse(`${name}-${localDate(runtime.clock.now(), timeZone)}`, pieces);
  } catch (error) {
    if (isFareboxError(error, "not_found")) return new Response(`${error.message}\n`, { status: 404 });
    throw error;
  }
}

export function csvResponse(name: string, pieces: AsyncGenerator<string>): Response {
  const headers = {
    "Content-Type": "text/csv; charset=utf-8",
    "Content-Disposition": `attachment; filename="${name}.csv"`,
    "Cache-Control": "private, no-store",
  };
  return new Response(streamOf(pieces), { headers });
}

export function queryOf(request: Request): Query {
  const search = new URL(request.url).searchParams;
  const single = (values: string[]): Query[string] => (values.length === 1 ? values[0] : values);
  return Object.fromEntries([...search.keys()].map((name) => [name, single(search.getAll(name))]));
}

/** A failure on the way breaks the download off, so that part of a file is never taken for the whole. */
function streamOf(pieces: AsyncGenerator<string>): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(controller) {
      let next = await pieces.next();
      while (next.value === "") next = await pieces.next();
      if (next.done) controller.close();
      else controller.enqueue(Buffer.from(next.value));
    },
    async cancel() {
      await pieces.return(undefined);
    },
  });
}
