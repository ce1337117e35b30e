import type { ReactNode } from "react";
import { Badge, formatDate, formatMoney, Table } from "@/components/ui";
import type { MoveLine } from "@/lib/admin/accounts/move-selection";
import type { Quote } from "@/lib/billing";
import { AccountLink, Muted, Note } from "../cells";
import { describeBill, describePrice } from "./billing-words";

interface Props {
  lines: readonly MoveLine[];
  currency: string;
  timeZone: string;
}

/** What each account pays now and will pay, from the quote that its move is confirmed with. */
export function MovePreview({ lines, currency, timeZone }: Props): ReactNode {
  const quoted = (cell: (quote: Quote) => ReactNode) => (line: MoveLine) => "quote" in line && cell(line.quote);
  return (
    <Table
      label="What each account will pay"
      rows={lines}
      rowKey={({ account }) => account.id}
      columns={[
        { header: "Account", cell: ({ account }) => <AccountLink {...account} /> },
        {
          header: "Now",
          className: "sm:min-w-32",
          cell: ({ present: { plan, price } }) => (
            <>
              {price ? describePrice(price, currency) : <Muted>Not billed</Muted>}
              <Note>{plan.base.name}</Note>
            </>
          ),
        },
        {
          header: "After the move",
          className: "sm:min-w-52",
          cell: (line) => {
            if (!("quote" in line)) return <Badge>Not moved</Badge>;
            const { price, terms, startsAt } = line.quote;
            return (
              <>
                {price ? (
                  <span className="font-medium">{describePrice(price, currency)}</span>
                ) : (
                  <Muted>Not billed</Muted>
                )}
                <Note>{`${terms.name}, ${startsAt ? `from ${formatDate(startsAt, timeZone)}` : "at once"}`}</Note>
              </>
            );
          },
        },
        {
          header: "Next bill",
          cell: quoted(({ nextBill }) =>
            nextBill ? describeBill(nextBill, nextBill.priceCents, currency, timeZone) : <Muted>None</Muted>,
          ),
        },
        {
          header: "Also",
          className: "sm:w-1/4",
          cell: (line) =>
            ("quote" in line ? notesOf(line.quote, line) : [line.leftOut]).map((note) => <p key={note}>{note}</p>),
        },
      ]}
    />
  );
}

function notesOf(
  { terms, price, effects, pools, nextBill, overageNowCents }: Quote,
  { present, pending }: MoveLine,
): string[] {
  const emptied = pools.filter(({ leftBefore, leftAfter }) => leftBefore !== 0n && leftAfter === 0n);
  const otherBill = nextBill && (nextBill.plan !== terms.id || nextBill.interval !== price?.interval);
  return [
    overageNowCents > 0n && `Overage of ${formatMoney(overageNowCents, terms.currency)} is invoiced at once.`,
    effects.subscriptionEnds && "The subscription ends, with no refund.",
    !price && Boolean(terms.priceCents) && `Nobody is billed for ${terms.name}.`,
    price && (!nextBill || otherBill) && "The customer has asked for a change or cancelled, which stands.",
    effects.intervalBecomes && `It changes to paying by the ${effects.intervalBecomes}.`,
    effects.apiAccessEnds && "API access ends.",
    ...emptied.map(({ pool }) => `It is left with no ${pool.name}.`),
    effects.topUpRates.length + effects.topUpsStop.length > 0 && "Auto top-up stops or pauses.",
    pending && `This replaces its move to ${pending.plan.base.name}.`,
    Object.keys(present.overrides).length > 0 && "Its negotiated terms stay.",
  ].filter((note) => typeof note === "string");
}
