import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/portal/usage/overview/auto-refresh";
import { ButtonLink, Notice } from "@/components/ui";
import type { PaymentView } from "@/lib/billing";
import { formatDate, formatMoney } from "@/lib/kit/format";
import { MINUTE_MS } from "@/lib/kit/time";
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
  const received = latest?.paidAt && billing.account.now - latest.paidAt.getTime() < RECENT_MS ? latest : null;
  return (
    <>
      {(unconfirmed || billing.underWay.length + billing.unpaid.length > 0) && <AutoRefresh />}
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
      {billing.underWay.map(({ id, cents, currency, description }) => (
        <Notice key={id} title={`A payment of ${formatMoney(cents, currency)} is on its way`}>
          {description}
        </Notice>
      ))}
      {billing.unpaid.map((payment) => (
        <UnpaidInvoice key={payment.id} {...{ billing, timeZone, payment }} />
      ))}
    </>
  );
}

function UnpaidInvoice({ billing, timeZone, payment }: BillingView & { payment: PaymentView }): ReactNode {
  const { kind, invoiceUrl, failure } = payment;
  const money = formatMoney(payment.cents, payment.currency);
  const until =
    billing.subscription?.fallsAt && `Your plan stays until ${formatDate(billing.subscription.fallsAt, timeZone)}.`;
  const [title, text] =
    kind === "subscription"
      ? [`Your renewal of ${money} was not paid`, `${until ?? ""} Pay the invoice or save another card to keep it.`]
      : kind === "upgrade"
        ? [`Your upgrade awaits its payment of ${money}`, `${failure} It is dropped if it is not paid within an hour.`]
        : [`An overage invoice of ${money} is unpaid`, `${failure} Overage is stopped until it is paid.`];
  const pay = invoiceUrl && (
    <ButtonLink plain size="sm" href={invoiceUrl}>
      Pay the invoice
    </ButtonLink>
  );
  return (
    <Notice tone={kind === "upgrade" ? "warn" : "danger"} title={title} action={pay}>
      {text}
    </Notice>
  );
}
