import type { ReactNode } from "react";
import { ActionButton, Badge, Card, ConfirmDialog, Details } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import { moveOf, type SubscriptionView } from "@/lib/billing";
import { comingInvoices, comingTerms } from "@/lib/billing/spending";
import { formatDate, formatDateTime } from "@/lib/kit/format";
import { trialEndOf } from "@/lib/ledger/timeline";
import { QuoteDetails } from "./quote-details";
import { quoteSentence } from "./quote-sentence";
import { type BillingView, moneyText, priceText, recurringText } from "./wording";

type Row = { label: string; value: ReactNode };

export function PlanCard({ cancel, keep, ...view }: BillingView & Actions<"cancel" | "keep">): ReactNode {
  const { billing } = view;
  const { subscription, paymentsOn } = billing;
  const { terms } = billing.account.standing;
  const actions = paymentsOn && subscription && (
    <>
      <Keep {...view} keep={keep} />
      {billing.cancel && (
        <ConfirmDialog
          trigger="Cancel plan"
          triggerProps={{ size: "sm" }}
          title={`Cancel ${terms.name}?`}
          description={quoteSentence(view, billing.cancel)}
          action={cancel}
          confirmLabel="Cancel the plan"
          danger
        >
          <QuoteDetails {...view} quote={billing.cancel} />
        </ConfirmDialog>
      )}
    </>
  );
  const name = (
    <>
      <span className="mr-2 font-medium">{terms.name}</span>
      {trialEndOf(billing.account.standing.timeline) && <Badge tone="info">Trial</Badge>}
      {subscription && <StateBadge subscription={subscription} />}
    </>
  );
  return (
    <Card id="plan" title="Plan" actions={actions} className={paymentsOn ? undefined : "col-span-full"}>
      <Details
        items={[
          { label: "You are on", value: name },
          ...(subscription ? subscriptionRows(view, subscription) : unbilledRows(view)),
        ]}
      />
    </Card>
  );
}

/** Undoing a change is free, unless its renewal has failed and the period must be paid at the old price. */
function Keep({ keep, ...view }: BillingView & Actions<"keep">): ReactNode {
  const quote = view.billing.keep;
  if (!quote || quote.blocked) return null;
  const label = `Keep ${quote.terms.name}`;
  if (quote.dueNowCents === 0n) {
    return (
      <ActionButton size="sm" action={keep} hidden={{ quote: quote.id }}>
        {label}
      </ActionButton>
    );
  }
  return (
    <ConfirmDialog
      trigger={label}
      triggerProps={{ size: "sm" }}
      title={`${label}?`}
      description={quoteSentence(view, quote)}
      action={keep}
      confirmLabel={`Pay ${priceText(view.billing, quote.chargedNowCents)}`}
    >
      <QuoteDetails {...view} quote={quote} />
    </ConfirmDialog>
  );
}

function unbilledRows({ billing, timeZone }: BillingView): Row[] {
  const { terms, timeline } = billing.account.standing;
  const move = moveOf(timeline);
  const trialEnd = trialEndOf(timeline);
  if (trialEnd) {
    return [
      { label: "Trial ends", value: formatDateTime(trialEnd.from, timeZone) },
      { label: "Then", value: `${trialEnd.plan.base.name}, unless you subscribe. Nothing is charged by itself.` },
    ];
  }
  return [
    { label: "Price", value: terms.priceCents === 0n ? "Nothing to pay" : "Agreed with us, and not billed here" },
    ...(move
      ? [
          {
            label: "Changes",
            value: `${formatDate(move.from, timeZone)}, to the latest terms of ${move.plan.base.name}`,
          },
        ]
      : []),
  ];
}

function subscriptionRows({ billing, timeZone }: BillingView, subscription: SubscriptionView): Row[] {
  const { paid, renewal, change, nextBill, fallsAt, cancelled, beingInvoiced } = subscription;
  const { account } = billing;
  const day = (time: Date | number): string => formatDate(time, timeZone);
  const rows: Row[] = [
    {
      label: beingInvoiced ? "Price" : subscription.invoiceUnpaid ? "Invoiced" : "Paid",
      value: `${recurringText(billing, paid.cents, paid.interval)}${beingInvoiced ? "" : `, until ${day(paid.through)}`}`,
    },
  ];
  const awaited = change?.source === "upgrade" && change.at.getTime() <= account.now ? change : null;
  if (renewal === "collecting" && !cancelled)
    rows.push({
      label: beingInvoiced ? "Invoice" : "Renewal",
      value: beingInvoiced
        ? `Being issued, for the period from ${day(paid.through)}`
        : `Due on ${day(paid.through)}, and being collected`,
    });
  if (awaited) rows.push({ label: "Changes", value: `To ${awaited.plan.name}, once the renewal is paid` });
  // The next bill is not shown while a renewal is unpaid, so a change that waits for that bill needs its own row.
  else if (change?.price && renewal !== null) {
    const price = recurringText(billing, change.price.cents, change.price.interval);
    rows.push({ label: "Changes", value: `${day(change.at)}, to ${change.plan.name} at ${price}` });
  }
  const move = moveOf(account.standing.timeline);
  if (move?.plan.base.id === account.standing.terms.id) {
    rows.push({ label: "New terms", value: `${day(move.from)}, the latest terms of ${move.plan.base.name}` });
  }
  if (nextBill && renewal === null) {
    const changes = change !== null || nextBill.plan !== account.standing.terms.id;
    const price = recurringText(billing, nextBill.priceCents, nextBill.interval);
    const onPayment = change?.source === "upgrade" ? ", once that renewal is paid" : "";
    const { renewalCents } = comingInvoices(billing);
    const cause = renewalCents > nextBill.priceCents ? "With what is carried to it" : "After your credit balance";
    rows.push({
      label: changes ? "Changes" : "Renews",
      value: (
        <>
          {day(nextBill.at)}, {changes && `to ${nextBill.planName} `}at {price}
          {onPayment}
          {renewalCents !== nextBill.priceCents && (
            <p className="text-muted text-xs">
              {cause}, that invoice comes to {moneyText(billing, renewalCents)}.
            </p>
          )}
        </>
      ),
    });
  }
  const ahead = comingTerms(account, true);
  const end =
    cancelled || renewal === "failed" || subscription.invoiceUnpaid === "overdue" || !nextBill
      ? (ahead.find(({ from }) => from === fallsAt?.getTime()) ?? ahead[0])
      : null;
  if (end)
    rows.push({
      label: cancelled || !nextBill ? "Ends" : "Ends if unpaid",
      value: `${day(end.from)}, then ${end.terms.name}`,
    });
  return rows;
}

function StateBadge({ subscription }: { subscription: SubscriptionView }): ReactNode {
  if (subscription.renewal === "failed" || subscription.invoiceUnpaid === "overdue")
    return <Badge tone="danger">Past due</Badge>;
  return subscription.cancelled ? <Badge tone="warn">Cancelled</Badge> : <Badge tone="ok">Active</Badge>;
}
