import { ACCOUNT_STATES, type AccountSearch } from "@/lib/admin/accounts/search-accounts";
import type { Catalog } from "@/lib/catalog/types";
import type { UrlFilters } from "../url-filters";

/** The list, its export and a move of all that it found read the same filters. */
export function readAccountSearch(filters: UrlFilters, catalog: Catalog): Omit<AccountSearch, "cursor" | "limit"> {
  return {
    text: filters.text("q")?.trim(),
    plan: filters.choice("plan", catalog.plans.keys()),
    state: filters.choice("state", ACCOUNT_STATES),
  };
}
