import type { ReactNode } from "react";
import { ButtonLink, Card, formatCount, formatDate, formatMoney, Table } from "@/components/ui";
import { FIGURE_WORDS, type Figure, type Month, readAccountsBehind, readPaymentsBehind } from "@/lib/revenue";
import type { Runtime } from "@/lib/runtime";
import { AllClear, Note, TextLink } from "../cells";
import { PAGE_SIZE, type UrlFilters } from "../url-filters";
import { figurePath } from "./revenue-paths";

interface Props {
  runtime: Runtime;
  filters: UrlFilters;
  month: Month;
  figure: Figure;
  offset: number;
}

function pagination({ filters, offset }: Props, count: number): ReactNode {
  return filters.pagination(offset + PAGE_SIZE < count ? `${offset + PAGE_SIZE}` : null);
}

export async function AccountShares(props: Props): Promise<ReactNode> {
  const { runtime, month, figure, offset } = props;
  const { totalCents, count, rows } = await readAccountsBehind(runtime, month, { figure, offset, limit: PAGE_SIZE });
  const money = (cents: bigint): string => formatMoney(cents, month.currency);
  return (
    <Card
      flush
      title={`${money(totalCents)} from ${formatCount(count, "account")}`}
      description={count > 0 && "The largest first. Open an account to see its payments."}
    >
      <Table
        label="Accounts behind the figure"
        narrow="scroll"
        rows={rows}
        empty={<AllClear>No account has a part in this figure.</AllClear>}
        columns={[
          {
            header: "Account",
            cell: ({ id, name, externalId }) => (
              <>
                <TextLink href={figurePath(month.name, figure, id)}>{name}</TextLink>
                <Note>{externalId}</Note>
              </>
            ),
          },
          { header: FIGURE_WORDS[figure].label, align: "right", cell: ({ figures }) => money(figures[figure]) },
        ]}
      />
      {pagination(props, count)}
    </Card>
  );
}

export async function PaymentShares(props: Props & { account: { id: string; name: string } }): Promise<ReactNode> {
  const { runtime, month, figure, offset, account } = props;
  const shares = await readPaymentsBehind(runtime, month, account.id, { figure, offset, limit: PAGE_SIZE });
  const money = (cents: bigint): string => formatMoney(cents, month.currency);
  const payments = shares.rows.map(({ id, description, at, invoiceNumber, figures }) => {
    const note = [formatDate(at, month.timeZone), invoiceNumber && `invoice ${invoiceNumber}`, id];
    return { id, description, note: note.filter(Boolean).join(" · "), cents: figures[figure] };
  });
  const rest = { id: "rest", ...describeRest(figure), cents: shares.restCents };
  return (
    <Card
      flush
      title={`${money(shares.totalCents)} from ${account.name}`}
      actions={
        <ButtonLink size="sm" href={`/admin/accounts/${account.id}`}>
          Open the account
        </ButtonLink>
      }
    >
      <Table
        label="Payments behind the figure"
        narrow="scroll"
        rows={offset === 0 && rest.cents !== 0n ? [...payments, rest] : payments}
        empty={<AllClear>This account has no part in this figure.</AllClear>}
        columns={[
          {
            header: "Payment",
            cell: ({ description, note }) => (
              <>
                <span className="wrap-anywhere">{description}</span>
                <Note>{note}</Note>
              </>
            ),
          },
          { header: FIGURE_WORDS[figure].label, align: "right", cell: ({ cents }) => money(cents) },
        ]}
      />
      {pagination(props, shares.count)}
    </Card>
  );
}

/** Words for the part of an account's figure that no payment has. */
function describeRest(figure: Figure): { description: string; note: string } {
  if (figure.startsWith("recurring")) {
    return { description: "The account's subscription", note: "Its price for a month, before discounts." };
  }
  if (figure.startsWith("unbilled")) return { description: "Overage with no invoice yet", note: "At its rate." };
  return {
    description: "Change in unbilled overage",
    note: "Overage that was drawn in the month, less what was invoiced or reversed.",
  };
}
