import type { ReactNode } from "react";
import { planOptions } from "@/components/admin/accounts/account-dialogs";
import { readAccountSearch } from "@/components/admin/accounts/account-search";
import { MoveDialog } from "@/components/admin/accounts/move-dialog";
import { MovePreview } from "@/components/admin/accounts/move-preview";
import { AllClear } from "@/components/admin/cells";
import { FilterForm } from "@/components/admin/filter-form";
import { UrlFilters } from "@/components/admin/url-filters";
import { Card, Notice, Page, SelectField } from "@/components/ui";
import { MAX_MOVED, previewSelection } from "@/lib/admin/accounts/move-selection";
import { searchAccounts } from "@/lib/admin/accounts/search-accounts";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { moveSelectionAction } from "../actions";

export const metadata = { title: "Move accounts" };

const PATH = "/admin/accounts/move";
const WHEN = [
  { value: "next_cycle", label: "At their next cycle" },
  { value: "now", label: "Now" },
];
const PRICE = [
  { value: "new", label: "Pay the plan's price" },
  { value: "keep", label: "Keep their present price" },
];

export default async function MovePage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("manage_billing");
  const catalog = runtime.catalogs.current;
  const filters = new UrlFilters(PATH, await searchParams);
  const [listed, all] = [filters.text("ids"), filters.choice("all", ["1"])];
  const search = readAccountSearch(filters, catalog);
  const plan = filters.choice("to", catalog.plans.keys());
  const when = filters.choice("when", ["now", "next_cycle"]) ?? "next_cycle";
  const price = filters.choice("price", ["new", "keep"]) ?? "new";
  // An ignored filter would widen the selection.
  const found = all && !filters.notice() ? await searchAccounts(runtime, { ...search, limit: MAX_MOVED + 1 }) : null;
  const ids = found?.accounts.map(({ id }) => id) ?? listed?.split(".") ?? [];
  const tooMany = ids.length > MAX_MOVED;
  const lines = tooMany ? [] : await previewSelection(runtime, ids, { plan, when, keepPrice: price === "keep" });
  const quotes = lines.flatMap((line) => ("quote" in line ? `${line.account.id}:${line.quote.id}` : []));
  const selection = { ids: listed, all, q: search.text, plan: search.plan, state: search.state };
  const target = plan ? catalog.plans.get(plan)?.name : "its own plan";
  return (
    <Page
      title="Move accounts"
      description="Negotiated terms and bought credits stay. A move at the next cycle is mailed to the owners, and a move now is not."
      back={{ href: "/admin/accounts", label: "Accounts" }}
    >
      {filters.notice()}
      {tooMany && (
        <Notice tone="warn" title={`More than ${MAX_MOVED} accounts match`}>
          Narrow the search. To move all of one plan's accounts, use Plans and prices.
        </Notice>
      )}
      <Card>
        <FilterForm key={filters.href()} path={PATH}>
          {Object.entries(selection).map(
            ([name, value]) => value && <input key={name} type="hidden" {...{ name, value }} />,
          )}
          <SelectField
            name="to"
            label="Move to"
            className="grow basis-64"
            options={[{ value: "", label: "The live terms of their own plan" }, ...planOptions(catalog)]}
            defaultValue={plan}
          />
          <SelectField name="when" label="When" className="grow basis-48" options={WHEN} defaultValue={when} />
          <SelectField
            name="price"
            label="Subscribers"
            className="grow basis-48"
            options={PRICE}
            defaultValue={price}
          />
        </FilterForm>
      </Card>
      <Card
        flush
        title="What each will pay"
        description="Before tax and discounts. A new price is billed from the next renewal."
      >
        {lines.length > 0 ? (
          <MovePreview lines={lines} currency={catalog.currency} timeZone={user.timeZone} />
        ) : (
          <AllClear>No account is selected.</AllClear>
        )}
      </Card>
      <MoveDialog
        key={filters.href()}
        accounts={quotes.length}
        description={`Each takes the live terms of ${target} ${when === "now" ? "at once" : "at its next cycle"}, and pays what the preview shows. An account that has changed since is left as it is.`}
        hidden={{ plan: plan ?? "", when, price, quotes: quotes.join(" ") }}
        moveSelection={moveSelectionAction}
      />
    </Page>
  );
}
