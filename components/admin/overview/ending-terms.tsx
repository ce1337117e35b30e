import type { ReactNode } from "react";
import { ButtonLink, Card, formatDate, Table } from "@/components/ui";
import { ENDING_DAYS, type EndingTerms, listEndingTerms } from "@/lib/admin/reports/ending-terms";
import type { Catalog } from "@/lib/catalog/types";
import type { Runtime } from "@/lib/runtime";
import { describePrice } from "../accounts/billing-words";
import { AccountLink, AllClear, Muted, Note, planName } from "../cells";
import { negotiatedNames } from "../term-inputs";

const SHOWN = 5;

export const ENDING_TITLE = `Terms that end in the next ${ENDING_DAYS} days`;

/** For the overview. It is left out where nothing ends. */
export async function EndingTermsCard({
  runtime,
  timeZone,
}: {
  runtime: Runtime;
  timeZone: string;
}): Promise<ReactNode> {
  const rows = await listEndingTerms(runtime, { limit: SHOWN + 1 });
  if (rows.length === 0) return null;
  const all = rows.length > SHOWN && (
    <ButtonLink size="sm" href="/admin/accounts/ending">
      See them all
    </ButtonLink>
  );
  return (
    <Card flush title={ENDING_TITLE} actions={all}>
      <EndingTermsTable rows={rows.slice(0, SHOWN)} catalog={runtime.catalogs.current} timeZone={timeZone} />
    </Card>
  );
}

export function EndingTermsTable(props: {
  rows: readonly EndingTerms[];
  catalog: Catalog;
  timeZone: string;
}): ReactNode {
  const { rows, catalog, timeZone } = props;
  const priceText = (price: EndingTerms["price"]): string | null =>
    price && describePrice({ ...price, cents: BigInt(price.cents) }, catalog.currency);
  return (
    <Table
      label="Negotiated terms by their end"
      rows={rows}
      empty={<AllClear>No negotiated terms end in that time.</AllClear>}
      columns={[
        {
          header: "Account",
          cell: ({ id, name, plan }) => (
            <>
              <AccountLink id={id} name={name} />
              <Note>{planName(catalog, plan)}</Note>
            </>
          ),
        },
        { header: "Ends", className: "whitespace-nowrap", cell: ({ at }) => formatDate(at, timeZone) },
        { header: "Negotiated", cell: ({ overrides }) => negotiatedNames(overrides) },
        { header: "Renews at now", cell: ({ price }) => priceText(price) ?? <Muted>Not billed</Muted> },
        { header: "Renews at then", cell: ({ priceAfter }) => priceText(priceAfter) ?? <Muted>Not billed</Muted> },
      ]}
    />
  );
}
