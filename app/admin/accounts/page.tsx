import { Download, Search, Users } from "lucide-react";
import type { ReactNode } from "react";
import { NewAccountDialog } from "@/components/admin/accounts/account-dialogs";
import { readAccountSearch } from "@/components/admin/accounts/account-search";
import { AccountSelection, SearchField, SelectAccount } from "@/components/admin/accounts/account-selection";
import { AllowanceUsed } from "@/components/admin/accounts/credits-card";
import { AccountLink, AccountState, Muted, Note, planName, receiptPath, TextLink } from "@/components/admin/cells";
import { FilterForm } from "@/components/admin/filter-form";
import { Permitted } from "@/components/admin/permitted";
import { PAGE_SIZE, UrlFilters } from "@/components/admin/url-filters";
import { withParams } from "@/components/portal/usage/viewer";
import {
  Button,
  ButtonLink,
  Card,
  EmptyState,
  formatCredits,
  formatDate,
  Notice,
  optionsOf,
  Page,
  SelectField,
  Table,
} from "@/components/ui";
import { may } from "@/lib/access/permissions";
import { searchAccounts } from "@/lib/admin/accounts/search-accounts";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { parseEntryId } from "@/lib/ledger/entry-id";
import { openAccountAction } from "./actions";

export const metadata = { title: "Accounts" };

const PATH = "/admin/accounts";
const STATES = [
  { value: "", label: "Any status" },
  { value: "open", label: "Open" },
  { value: "suspended", label: "Suspended" },
  { value: "closed", label: "Closed" },
];

export default async function AccountsPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("see_accounts");
  const catalog = runtime.catalogs.current;
  const filters = new UrlFilters(PATH, await searchParams);
  const search = readAccountSearch(filters, catalog);
  const { text, plan, state } = search;
  const cursor = filters.text("cursor");
  const { accounts, nextCursor } = await searchAccounts(runtime, { ...search, cursor, limit: PAGE_SIZE });
  const found = { q: text || null, plan: plan ?? null, state: state ?? null };
  const pool = catalog.defaultPool;
  const rows = await Promise.all(
    accounts.map(async (account) => {
      const view = account.closedAt === null ? await runtime.ledger.read(account.id) : null;
      return { ...account, balance: view?.balances.get(pool.id) };
    }),
  );
  const plans = [{ value: "", label: "All plans" }, ...optionsOf(catalog.plans.values())];
  const request = accounts.length > 0 && parseEntryId(text ?? "");
  const empty =
    text || plan || state ? (
      <EmptyState
        icon={Search}
        title="No account matches"
        action={<ButtonLink href={PATH}>Show all accounts</ButtonLink>}
      >
        Search finds the start of any word in a name, an email address or an external id. It also finds a member's whole
        address, a key or its last four characters, and an invoice's number.
      </EmptyState>
    ) : (
      <EmptyState icon={Users} title="No accounts yet">
        Customers make their own by signing in. You can also make one here, through the seller API, or with farebox
        import.
      </EmptyState>
    );
  return (
    <Page
      title="Accounts"
      description={`Your customers, with their plans and ${catalog.pools.size > 1 ? pool.name : "credits"}.`}
      actions={
        <>
          <ButtonLink plain href={withParams(`${PATH}/export`, found)}>
            <Download aria-hidden /> Export CSV
          </ButtonLink>
          <Permitted to="manage_accounts">
            <NewAccountDialog catalog={catalog} openAccount={openAccountAction} />
          </Permitted>
        </>
      }
    >
      {filters.notice()}
      <FilterForm key={filters.href()} path={PATH}>
        <SearchField defaultValue={text} />
        <SelectField hideLabel name="plan" label="Plan" options={plans} defaultValue={plan} />
        <SelectField hideLabel name="state" label="Status" options={STATES} defaultValue={state} />
        <Button type="submit">Search</Button>
      </FilterForm>
      {request && (
        <Notice>
          That is the id of a request.{" "}
          <TextLink href={receiptPath(request.accountId, text ?? "")}>Open its receipt</TextLink>
        </Notice>
      )}
      <Card flush>
        <AccountSelection
          shown={may(user, "manage_billing") ? accounts.flatMap(({ id, closedAt }) => (closedAt ? [] : id)) : []}
          allHref={nextCursor || cursor ? withParams(`${PATH}/move`, { all: "1", ...found }) : null}
        >
          <Table
            label="Accounts found"
            rows={rows}
            rowKey={({ id }) => id}
            empty={empty}
            columns={[
              {
                header: "Account",
                cell: (account) => (
                  <div className="flex gap-3">
                    <Permitted to="manage_billing">
                      <SelectAccount id={account.id} name={account.name} closed={account.closedAt !== null} />
                    </Permitted>
                    <div className="min-w-0">
                      <AccountLink {...account} />
                      <Note>{account.email}</Note>
                    </div>
                  </div>
                ),
              },
              {
                header: "External id",
                className: "wrap-anywhere",
                cell: ({ externalId }) => externalId ?? <Muted>None</Muted>,
              },
              { header: "Plan", cell: (account) => planName(catalog, account.plan) },
              { header: "Allowance used", cell: ({ balance }) => balance && <AllowanceUsed balance={balance} /> },
              {
                header: "Remaining",
                align: "right",
                cell: ({ balance }) =>
                  balance &&
                  (balance.remaining === null ? "Unlimited" : formatCredits(balance.remaining, pool.decimals)),
              },
              { header: "Status", cell: (account) => <AccountState {...account} /> },
              { header: "Made", align: "right", cell: ({ createdAt }) => formatDate(createdAt, user.timeZone) },
            ]}
          />
        </AccountSelection>
        {filters.pagination(nextCursor)}
      </Card>
    </Page>
  );
}
