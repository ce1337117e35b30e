import { readAccountSearch } from "@/components/admin/accounts/account-search";
import { UrlFilters } from "@/components/admin/url-filters";
import { csvResponse, queryOf } from "@/components/portal/usage/export-routes";
import { accountsCsv } from "@/lib/admin/accounts/export-accounts";
import { requireStaff } from "@/lib/auth";
import { localDate } from "@/lib/usage/calendar";

export async function GET(request: Request): Promise<Response> {
  const { runtime, user } = await requireStaff("see_accounts");
  const filters = new UrlFilters("/admin/accounts", queryOf(request));
  const search = readAccountSearch(filters, runtime.catalogs.current);
  // A file has no place for a notice that a filter was ignored.
  if (filters.notice()) return new Response("A filter in this address was not understood.\n", { status: 400 });
  return csvResponse(`accounts-${localDate(runtime.clock.now(), user.timeZone)}`, accountsCsv(runtime, search));
}
