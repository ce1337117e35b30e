import type { ReactNode } from "react";
import type { Query } from "@/components/portal/usage/viewer";
import { Card, type Column, Table } from "@/components/ui";
import { accountNames } from "@/lib/admin/accounts/search-accounts";
import { listFlagged } from "@/lib/admin/health/flagged-entries";
import type { UserContext } from "@/lib/auth";
import { parseEntryId } from "@/lib/ledger/entry-id";
import type { Entry } from "@/lib/ledger/types";
import { AccountLink, AllClear, creditsIn, Note, receiptPath, TextLink, When } from "../cells";
import { PAGE_SIZE, UrlFilters } from "../url-filters";

const KINDS = {
  unpaid: {
    path: "/admin/health/unpaid",
    title: "Credits that could not be collected at the time",
    description:
      "A call cost more than its hold and its limits allowed, or a refund took back credits that were already spent. Raise the output's at_most to hold more.",
    none: "Everything was collected.",
  },
  withheld: {
    path: "/admin/health/withheld",
    title: "Answers that their callers could not pay for",
    description:
      "Your API did the work, and the caller got a refusal at no charge. Raise the output's at_most, or price the parameter that made the answer larger, so that such calls are refused first.",
    none: "No answer was withheld.",
  },
  missing: {
    path: "/admin/health/missing-outputs",
    title: "Answers that did not say what they cost",
    description: "Each was refused at no charge, or charged as its operation says for such answers.",
    none: "Every answer had its outputs.",
  },
};

interface Props {
  admin: UserContext;
  flag: keyof typeof KINDS;
  query: Query;
}

export async function FlaggedCard({ admin: { runtime, user }, flag, query }: Props): Promise<ReactNode> {
  const { path, title, description, none } = KINDS[flag];
  const catalog = runtime.catalogs.current;
  const filters = new UrlFilters(path, query);
  const before = filters.text("cursor", (id) => parseEntryId(id) !== null);
  const [entries, pagination] = filters.page(
    await listFlagged(runtime, flag, { before, limit: PAGE_SIZE + 1 }),
    ({ id }) => id,
  );
  const names = await accountNames(runtime.prisma, entries);
  const columns: Column<Entry>[] = [
    { header: "Account", cell: ({ accountId }) => <AccountLink id={accountId} name={names.get(accountId)} /> },
    {
      header: "For",
      cell: ({ id, accountId, kind, operation, detail }) =>
        kind === "charge" ? (
          <>
            <TextLink href={receiptPath(accountId, id)}>
              {catalog.operations.get(operation ?? "")?.name ?? operation ?? "A plain amount"}
            </TextLink>
            <Note>{detail.route}</Note>
          </>
        ) : (
          <TextLink href={`/admin/accounts/${accountId}/view/credits`}>
            {detail.reason ?? "Credits taken back"}
          </TextLink>
        ),
    },
    flag === "unpaid"
      ? { header: "Unpaid credits", align: "right", cell: ({ pool, unpaid }) => creditsIn(catalog, pool, unpaid) }
      : flag === "withheld"
        ? {
            header: "Price",
            align: "right",
            cell: ({ pool, detail }) => creditsIn(catalog, pool, BigInt(detail.withheld?.units ?? 0)),
          }
        : {
            header: "Problem",
            cell: ({ detail }) => (
              <>
                <span className="font-mono text-xs">{detail.missing?.join(", ")}</span>
                <p className="wrap-anywhere max-w-md text-muted text-xs">{detail.fault}</p>
              </>
            ),
          },
    { header: "When", align: "right", cell: ({ at }) => <When at={at} timeZone={user.timeZone} /> },
  ];
  return (
    <>
      {filters.notice()}
      <Card flush title={title} description={description}>
        <Table label="Entries that need a look" columns={columns} rows={entries} empty={<AllClear>{none}</AllClear>} />
        {pagination}
      </Card>
    </>
  );
}
