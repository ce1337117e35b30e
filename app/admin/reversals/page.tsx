import type { ReactNode } from "react";
import { ReversalsTable } from "@/components/admin/reversals-table";
import { ReviewedForm } from "@/components/admin/reviewed-form";
import { PAGE_SIZE, UrlFilters } from "@/components/admin/url-filters";
import { AutoRefresh } from "@/components/portal/usage/overview/auto-refresh";
import { Card, CheckField, optionsOf, Page, SelectField, SubmitButton, TextField } from "@/components/ui";
import { listReversals } from "@/lib/accounts/reversals/read-reversals";
import { accountNames } from "@/lib/admin/accounts/search-accounts";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { reverseSpanAction } from "./actions";

export const metadata = { title: "Reversals" };

export default async function ReversalsPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("manage_billing");
  const catalog = runtime.catalogs.current;
  const filters = new UrlFilters("/admin/reversals", await searchParams);
  const found = await listReversals(runtime.prisma, { before: filters.numberCursor(), limit: PAGE_SIZE + 1 });
  const [reversals, pagination] = filters.page(found, ({ position }) => position);
  const names = await accountNames(runtime.prisma, reversals);
  const operations = optionsOf(catalog.operations.values());
  const optional = { autoComplete: "off", spellCheck: false };
  return (
    <Page title="Reversals" description="Make up for an outage by reversing every charge of a span of time.">
      {filters.notice()}
      {reversals.some(({ doneAt }) => !doneAt) && <AutoRefresh everyMs={1000} />}
      <Card title="Reverse charges" description="You see how many there are before anything changes.">
        <ReviewedForm
          action={reverseSpanAction}
          title="Reverse these charges?"
          description="Each account gets one line in its credit history, and its owners get one mail. Overage that has been invoiced is given back. This cannot be undone."
          confirmLabel="Reverse the charges"
        >
          <div className="grid gap-4 sm:grid-cols-2 lg:grid-cols-3">
            <TextField
              required
              type="datetime-local"
              name="from"
              label="From"
              hint={`Included. In ${user.timeZone}.`}
            />
            <TextField required type="datetime-local" name="to" label="Up to" hint="Not included." />
            <TextField required name="reason" label="Reason" autoComplete="off" hint="Customers see it." />
            <SelectField
              name="operation"
              label="Operation"
              options={[{ value: "", label: "Every operation" }, ...operations]}
            />
            <TextField
              name="account"
              label="Account"
              placeholder="Every account"
              hint="Its id, or its external id."
              {...optional}
            />
            <TextField
              name="key_id"
              label="Key"
              placeholder="Every key"
              hint="Its id, which begins with key_."
              {...optional}
            />
          </div>
          <CheckField
            name="regrant"
            label="Replace credits that have ended with a gift"
            hint="Credits cannot go back to a cycle or a grant that is over. The gift does not expire."
          />
          <SubmitButton>Preview</SubmitButton>
        </ReviewedForm>
      </Card>
      <Card flush title="Bulk reversals" description="Each goes on if you leave this page, or if Farebox restarts.">
        <ReversalsTable {...{ reversals, catalog, names }} timeZone={user.timeZone} />
        {pagination}
      </Card>
    </Page>
  );
}
