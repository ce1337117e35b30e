import type { ReactNode } from "react";
import { Badge, ButtonLink, Card, Details, formatDate, formatDateTime, Notice } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import type { Billing } from "@/lib/billing";
import { describeBenefits, describeLimits } from "@/lib/catalog/describing/describe-terms";
import { trialEndOf } from "@/lib/ledger/timeline";
import { Muted, Note, TextLink } from "../cells";
import { CompareButton } from "../health/billing-cards";
import { Permitted } from "../permitted";
import { negotiatedNames } from "../term-inputs";
import type { AccountPage } from "./account-page";
import { AdoptDialog } from "./adopt-dialog";
import { describeBalance, describeBill, describePhase, describePrice } from "./billing-words";

export function PlanCard({
  page,
  billing,
  compareWithStripe,
  adopt,
}: { page: AccountPage; billing: Billing } & Actions<"compareWithStripe" | "adopt">): ReactNode {
  const { timeZone } = page.user;
  const { account, subscription, balanceCents, problem } = billing;
  const { standing, catalog } = account;
  const { currency } = catalog;
  const { terms, timeline } = standing;
  const { present } = timeline;
  const limits = describeLimits(catalog, terms);
  // Every subscriber's timeline ends in a lapse, so the lapse is shown only once a renewal is in doubt.
  const inDoubt =
    subscription &&
    ((subscription.renewal !== null && !subscription.beingInvoiced) ||
      subscription.cancelled ||
      subscription.invoiceUnpaid === "overdue");
  const coming = timeline.coming.filter(({ source }) => source !== "lapse" || inDoubt);
  const open = standing.closedAt === null;
  const change = open && (
    <Permitted to="manage_billing">
      <div className="flex flex-wrap gap-2">
        {account.paymentsOn && (!subscription || subscription.cancelled) && (
          <AdoptDialog account={account} adopt={adopt} />
        )}
        <ButtonLink size="sm" href={`${page.path}/terms`}>
          Change plan or terms
        </ButtonLink>
      </div>
    </Permitted>
  );
  return (
    <Card title="Plan" actions={change}>
      {problem && (
        <div className="mb-4">
          <Notice
            tone="danger"
            title={`Billing has been failing since ${formatDateTime(problem.since, timeZone)}`}
            action={<CompareButton accountId={account.id} compareWithStripe={compareWithStripe} />}
          >
            <span className="wrap-anywhere">{problem.message}</span>
          </Notice>
        </div>
      )}
      <Details
        items={[
          {
            label: "Plan",
            value: (
              <>
                {terms.name}, as in{" "}
                <Permitted to="manage_catalog" otherwise={`version ${present.plan.version}`}>
                  <TextLink href={`/admin/catalog/history/${present.plan.version}`}>
                    version {present.plan.version}
                  </TextLink>
                </Permitted>{" "}
                {trialEndOf(timeline) && <Badge tone="info">Trial</Badge>}
                <Note>{!terms.apiAccess && "No API access"}</Note>
              </>
            ),
          },
          subscription
            ? {
                label: subscription.beingInvoiced ? "Price" : subscription.invoiceUnpaid ? "Invoiced" : "Paid",
                value: (
                  <>
                    {describePrice(subscription.paid, currency)}, {subscription.beingInvoiced ? "from" : "until"}{" "}
                    {formatDate(subscription.paid.through, timeZone)}{" "}
                    {subscription.invoiceUnpaid === "overdue" && <Badge tone="danger">Overdue</Badge>}
                    {subscription.renewal === "failed" && <Badge tone="danger">Past due</Badge>}
                    {subscription.renewal === "collecting" && !subscription.cancelled && (
                      <Badge>{subscription.beingInvoiced ? "Being invoiced" : "Renewing"}</Badge>
                    )}{" "}
                    {subscription.cancelled && <Badge tone="warn">Cancelled</Badge>}
                  </>
                ),
              }
            : {
                label: "Price",
                value:
                  terms.priceCents === null ? (
                    <Muted>None set</Muted>
                  ) : (
                    <>
                      {describePrice({ cents: terms.priceCents, interval: "month" }, currency)}
                      <Note>
                        {open && terms.priceCents > 0n && "Nobody is billed for it: there is no subscription."}
                      </Note>
                    </>
                  ),
              },
          subscription && {
            label: "Next bill",
            value: subscription.nextBill ? (
              describeBill(subscription.nextBill, subscription.nextBill.totalCents, currency, timeZone)
            ) : (
              <Muted>None</Muted>
            ),
          },
          balanceCents !== 0n && { label: "Balance", value: describeBalance(balanceCents, currency) },
          coming.length > 0 && {
            label: "To come",
            value: coming.map((phase) => <p key={phase.source}>{describePhase(phase, present, timeZone)}</p>),
          },
          { label: "Gives", value: describeBenefits(catalog, terms).map((line) => <p key={line}>{line}</p>) },
          limits.length > 0 && {
            label: "Limits",
            value: limits.map(({ label, value }) => <p key={label}>{`${label}: ${value}`}</p>),
          },
          { label: "Negotiated", value: negotiatedNames(present.overrides) || <Muted>Nothing</Muted> },
        ]}
      />
    </Card>
  );
}
