import type { ReactNode } from "react";
import { refundAction } from "@/app/admin/accounts/actions";
import { PaymentsTable } from "@/components/billing/payments-table";
import { describeBenefits, describeLimits } from "@/components/public/pricing/describe-terms";
import {
  Badge,
  ButtonLink,
  Card,
  Code,
  ConfirmDialog,
  Details,
  formatCount,
  formatDate,
  formatMoney,
  TextField,
} from "@/components/ui";
import { type Billing, listPayments, type PaymentView } from "@/lib/billing";
import { unitsToText } from "@/lib/kit/amounts";
import { newId } from "@/lib/kit/ids";
import { currencyDecimals } from "@/lib/kit/money";
import { listMembers } from "@/lib/members";
import { Muted, Note, TextLink } from "../cells";
import type { UrlFilters } from "../url-filters";
import { ChangePlanDialog } from "./account-dialogs";
import type { AccountPage } from "./account-page";
import { AutoTopUpLine, OverageLine } from "./spending-lines";

const SHOWN = 5;

interface Props {
  page: AccountPage;
  billing: Billing;
}

export function PlanCard({ page: { path, user }, billing }: Props): ReactNode {
  const { standing, catalog } = billing.account;
  const { terms, timeline } = standing;
  const { plan, overrides } = timeline.present;
  const date = (at: Date | number): string => formatDate(at, user.timeZone);
  const money = (cents: bigint): string => formatMoney(cents, catalog.currency, { trim: true });
  const limits = describeLimits(catalog, terms);
  const negotiated = Object.keys(overrides).map((term) => term.replaceAll("_", " "));
  const coming = timeline.coming.filter(({ source }) => source === "move");
  const actions = standing.closedAt === null && (
    <>
      <ButtonLink size="sm" href={`${path}/terms`}>
        Negotiate terms
      </ButtonLink>
      <ChangePlanDialog billing={billing} />
    </>
  );
  const { subscription } = billing;
  return (
    <Card title="Plan" actions={actions}>
      <Details
        items={[
          {
            label: "Plan",
            value: (
              <>
                {terms.name}, as in{" "}
                <TextLink href={`/admin/catalog/history/${plan.version}`}>version {plan.version}</TextLink>
                {coming.map(({ from: at, plan: next }) => (
                  <Note key={at}>
                    Moves to {next.base.name} of version {next.version} on {date(at)}
                  </Note>
                ))}
              </>
            ),
          },
          {
            label: "Price",
            value: terms.priceCents === null ? <Muted>None set</Muted> : `${money(terms.priceCents)} a month`,
          },
          { label: "Gives", value: describeBenefits(catalog, terms).map((line) => <p key={line}>{line}</p>) },
          limits.length > 0 && {
            label: "Limits",
            value: limits.map(({ label, value }) => <p key={label}>{`${label}: ${value}`}</p>),
          },
          { label: "Negotiated", value: negotiated.join(", ") || <Muted>Nothing</Muted> },
          {
            label: "Subscription",
            value: subscription ? (
              <>
                {money(subscription.paid.cents)} a {subscription.paid.interval}, paid to{" "}
                {date(subscription.paid.through)}{" "}
                {subscription.renewal === "failed" && <Badge tone="danger">Past due</Badge>}
                {subscription.cancelled && <Badge tone="warn">Cancelled</Badge>}
                <Note>
                  {subscription.nextBill &&
                    `Renews as ${subscription.nextBill.planName} at ${money(subscription.nextBill.priceCents)}`}
                </Note>
              </>
            ) : (
              <Muted>None</Muted>
            ),
          },
        ]}
      />
    </Card>
  );
}

export async function DetailsCard({ page: { runtime, account, user }, billing }: Props): Promise<ReactNode> {
  const members = await listMembers(runtime.prisma, account.id);
  const { card, customerId } = billing;
  const some = (lines: ReactNode[]): ReactNode => (
    <>
      {lines.length === 0 ? <Muted>None</Muted> : lines.slice(0, SHOWN)}
      <Note>{lines.length > SHOWN && `and ${formatCount(lines.length - SHOWN, "other")}`}</Note>
    </>
  );
  return (
    <Card title="Details">
      <Details
        items={[
          { label: "Made", value: formatDate(account.createdAt, user.timeZone) },
          account.closedAt && { label: "Closed", value: formatDate(account.closedAt, user.timeZone) },
          account.externalId !== null && { label: "External id", value: <Code>{account.externalId}</Code> },
          {
            label: "Members",
            value: some(
              members.map(({ userId, email, role }) => (
                <p key={userId} className="wrap-anywhere">
                  {email} {role === "owner" && <Badge>Owner</Badge>}
                </p>
              )),
            ),
          },
          customerId !== null && { label: "At Stripe", value: <Code>{customerId}</Code> },
          card && { label: "Card", value: <span className="capitalize">{`${card.brand} ${card.last4 ?? ""}`}</span> },
          billing.paymentsOn && { label: "Auto top-up", value: <AutoTopUpLine view={billing.account} /> },
          billing.paymentsOn &&
            billing.account.standing.terms.overage.size > 0 && {
              label: "Overage",
              value: <OverageLine view={billing.account} />,
            },
        ]}
      />
    </Card>
  );
}

export async function PaymentsCard({
  page,
  filters,
  cursor,
}: {
  page: AccountPage;
  filters: UrlFilters;
  cursor?: bigint;
}): Promise<ReactNode> {
  const accountId = page.account.id;
  const { payments, nextCursor } = await listPayments(page.runtime, {
    accountId,
    cursor: cursor?.toString(),
    limit: 10,
  });
  if (payments.length === 0 && !page.runtime.settings.stripe) return null;
  return (
    <Card flush title="Payments">
      <PaymentsTable
        payments={payments}
        timeZone={page.user.timeZone}
        action={(payment) => payment.refundableCents > 0n && <RefundDialog {...{ accountId, payment }} />}
      />
      {filters.pagination(nextCursor)}
    </Card>
  );
}

function RefundDialog({ accountId, payment }: { accountId: string; payment: PaymentView }): ReactNode {
  const { id, kind, description, refundableCents, currency, grantId } = payment;
  const effect = grantId
    ? "Its credits are taken back in proportion, and auto top-up pauses."
    : kind === "overage"
      ? ""
      : "If all of the present period is refunded, the account loses the plan that it paid for.";
  return (
    <ConfirmDialog
      danger
      trigger="Refund"
      triggerProps={{ size: "sm", "aria-label": `Refund ${description}` }}
      title="Refund this payment?"
      description={`The money goes back to the card, and this cannot be undone. ${effect}`}
      confirmLabel="Send the refund"
      action={refundAction}
      hidden={{ accountId, paymentId: id, requestId: newId("req") }}
    >
      <TextField
        required
        name="amount"
        label={`Amount in ${currency.toUpperCase()}`}
        inputMode="decimal"
        defaultValue={unitsToText(refundableCents, currencyDecimals(currency))}
        hint={`Up to ${formatMoney(refundableCents, currency)}, for ${description}.`}
      />
      <TextField required name="reason" label="Reason" autoComplete="off" hint="Only admins see it." />
    </ConfirmDialog>
  );
}
