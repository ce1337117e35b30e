import type { ReactNode } from "react";
import { ButtonLink, Notice } from "@/components/ui";
import type { PaymentView } from "@/lib/billing";
import { sentences } from "@/lib/billing/spending";
import { formatDate, formatDateTime, formatMoney } from "@/lib/kit/format";
import { MINUTE_MS } from "@/lib/kit/time";
import { AutoRefresh } from "../usage/overview/auto-refresh";
import { SentInvoiceNotice } from "./sent-invoice-notice";
import type { BillingView } from "./wording";

const RECENT_MS = 2 * MINUTE_MS;

interface Props extends BillingView {
  latest?: PaymentView;
  /** The customer is back from Stripe, which did not answer in time. */
  unconfirmed: boolean;
}

export function BillingNotices({ billing, timeZone, latest, unconfirmed }: Props): ReactNode {
  if (!billing.paymentsOn) {
    return (
      <Notice title="Payments are off">
        Plans and credits cannot be bought here. Contact us to change your plan or to get more credits.
      </Notice>
    );
  }
  const { problem, underWay, unpaid, account } = billing;
  const received =
    latest?.paidAt && latest.paidCents > 0n && account.now - latest.paidAt.getTime() < RECENT_MS ? latest : null;
  return (
    <>
      {(unconfirmed || problem || underWay.length + unpaid.length > 0) && <AutoRefresh />}
      {problem && (
        <Notice tone="warn" title="Payments are delayed">
          We have not been able to bring this page up to date with Stripe since{" "}
          {formatDateTime(problem.since, timeZone)}, and keep trying. Your calls go on, nothing is charged twice, and
          you can still cancel. Buying and changing plans may have to wait.
        </Notice>
      )}
      {received && (
        <Notice tone="ok" title={`Payment received: ${formatMoney(received.paidCents, received.currency)}`}>
          {received.description}
        </Notice>
      )}
      {unconfirmed && !received && (
        <Notice title="Stripe has not confirmed this yet">
          If you paid or saved a card, it will show here as soon as Stripe answers. There is no need to do it again.
        </Notice>
      )}
      {[...underWay, ...unpaid].map((payment) =>
        payment.status === "pending" || payment.processing ? (
          <PaymentUnderWay key={payment.id} {...payment} />
        ) : payment.dueAt ? (
          <SentInvoiceNotice key={payment.id} {...{ billing, timeZone, payment }} />
        ) : (
          <UnpaidInvoice key={payment.id} {...{ billing, timeZone, payment }} />
        ),
      )}
      <CarriedBalance billing={billing} />
    </>
  );
}

function PaymentUnderWay({ kind, cents, currency, description, processing, grantOn, sending }: PaymentView): ReactNode {
  if (sending)
    return <Notice title={`An invoice for ${formatMoney(cents, currency)} is being issued`}>{description}.</Notice>;
  const then =
    kind === "upgrade"
      ? "The plan changes when it arrives."
      : (kind === "auto_top_up" || kind === "top_up" || grantOn === "payment") &&
        "The credits are added when it arrives.";
  return (
    <Notice title={`A ${processing ? "bank debit" : "payment"} of ${formatMoney(cents, currency)} is on its way`}>
      {sentences(
        `${description}.`,
        processing && "A debit can take several days, and there is nothing to do meanwhile.",
        then,
      )}
    </Notice>
  );
}

function UnpaidInvoice({ billing, timeZone, payment }: BillingView & { payment: PaymentView }): ReactNode {
  const { kind, invoiceUrl, failure } = payment;
  const { subscription, keep } = billing;
  const money = formatMoney(payment.cents, payment.currency);
  const renewal = sentences(
    subscription?.fallsAt && `Your plan stays until ${formatDate(subscription.fallsAt, timeZone)}.`,
    "Pay the invoice or save another card.",
    keep &&
      keep.dueNowCents > 0n &&
      `To drop the upgrade and pay the old price instead, choose Keep ${keep.terms.name} below.`,
  );
  const [title, text] =
    kind === "overage"
      ? [`An overage invoice of ${money} is unpaid`, "Overage is stopped until it is paid."]
      : kind === "upgrade"
        ? [`Your upgrade awaits its payment of ${money}`, "It is dropped if it is not paid within an hour."]
        : [`Your renewal of ${money} was not paid`, renewal];
  const pay = invoiceUrl && (
    <ButtonLink plain size="sm" href={invoiceUrl}>
      Pay the invoice
    </ButtonLink>
  );
  return (
    <Notice tone={kind === "upgrade" ? "warn" : "danger"} title={title} action={pay}>
      {sentences(failure, text)}
    </Notice>
  );
}

function CarriedBalance({ billing: { balanceCents, account } }: Pick<BillingView, "billing">): ReactNode {
  if (balanceCents === 0n) return null;
  const { currency } = account.catalog;
  return balanceCents > 0n ? (
    <Notice title={`${formatMoney(balanceCents, currency)} is carried to your next invoice`}>
      It is added to your next renewal, upgrade, automatic top-up or overage, whichever comes first.
    </Notice>
  ) : (
    <Notice title={`You have a credit balance of ${formatMoney(-balanceCents, currency)}`}>
      It is taken off your next invoices.
    </Notice>
  );
}
