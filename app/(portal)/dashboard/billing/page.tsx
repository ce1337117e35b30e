import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { AutoTopUpCard } from "@/components/portal/billing/auto-top-up-card";
import { BillingNotices } from "@/components/portal/billing/billing-notices";
import { BuyCreditsCard } from "@/components/portal/billing/buy-credits-card";
import { CommitmentsCard } from "@/components/portal/billing/commitments-card";
import { InvoiceDetailsCard } from "@/components/portal/billing/invoice-details-card";
import { OverageCard } from "@/components/portal/billing/overage-card";
import { PacksCard } from "@/components/portal/billing/packs-card";
import { PaymentMethodCard } from "@/components/portal/billing/payment-method-card";
import { PaymentsTable } from "@/components/portal/billing/payments-table";
import { PlanCard } from "@/components/portal/billing/plan-card";
import { PlanChoices } from "@/components/portal/billing/plan-choices";
import { PriceNotices } from "@/components/portal/usage/price-notices";
import { Card, Notice, Page, Pagination } from "@/components/ui";
import { withAccount } from "@/lib/access/account-links";
import { listOfferedTrials } from "@/lib/accounts";
import { requireMember, type SearchParams } from "@/lib/auth";
import {
  comparePlans,
  listPayments,
  readBilling,
  readCommitments,
  readInvoiceDetails,
  refreshBillingBriefly,
} from "@/lib/billing";
import { isRowNumber } from "@/lib/kit/ids";
import {
  buyCreditsAction,
  buyPackAction,
  cancelPlanAction,
  changePlanAction,
  keepPlanAction,
  openPortalAction,
  saveCardAction,
  setAutoTopUpAction,
  setInvoiceDetailsAction,
  setOverageCeilingAction,
  startTrialAction,
  turnOffAutoTopUpAction,
} from "./actions";

export const metadata = { title: "Billing" };

const PATH = "/dashboard/billing";

export default async function BillingPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, accountId, accountName, user } = await requireMember("owner");
  const query = await searchParams;
  if (query.checkout) {
    redirect(
      withAccount((await refreshBillingBriefly(runtime, accountId)) ? PATH : `${PATH}?unconfirmed=1`, accountId),
    );
  }

  const cursor = isRowNumber(query.cursor) ? query.cursor : undefined;
  const interval = query.interval === "month" || query.interval === "year" ? query.interval : undefined;
  const billing = await readBilling(runtime, accountId);
  const [{ payments, nextCursor }, { cheaper }, details, trials] = await Promise.all([
    listPayments(runtime, { accountId, cursor }),
    comparePlans(runtime, billing),
    readInvoiceDetails(runtime, accountId),
    listOfferedTrials(runtime, billing.account),
  ]);
  const view = { billing, timeZone: user.timeZone };
  return (
    <Page title="Billing" description="Your plan, your card and your payments.">
      {(query.cursor !== cursor || query.interval !== interval) && (
        <Notice tone="warn">Part of this page's address was not understood, so it was left out.</Notice>
      )}
      <BillingNotices {...view} latest={payments[0]} unconfirmed={query.unconfirmed !== undefined} />
      <PriceNotices isOwner runtime={runtime} view={billing.account} timeZone={user.timeZone} />
      <div className="grid gap-5 lg:grid-cols-2">
        <PlanCard {...view} cancel={cancelPlanAction} keep={keepPlanAction} />
        <PaymentMethodCard {...view} save={saveCardAction} openPortal={openPortalAction} />
        <PacksCard {...view} buy={buyPackAction} />
        <BuyCreditsCard {...view} buy={buyCreditsAction} />
        <AutoTopUpCard {...view} set={setAutoTopUpAction} turnOff={turnOffAutoTopUpAction} />
      </div>
      <CommitmentsCard commitments={await readCommitments(runtime, billing.account)} timeZone={user.timeZone} />
      <OverageCard {...view} setCeiling={setOverageCeilingAction} />
      <PlanChoices
        {...view}
        trials={{ plans: trials, chosen: query.trial, start: startTrialAction }}
        chosen={query.plan}
        interval={interval}
        cheaper={cheaper}
        change={changePlanAction}
      />
      <Card id="payments" title="Payments" flush>
        <PaymentsTable payments={payments} timeZone={user.timeZone} />
        <Pagination
          firstHref={cursor && `${PATH}#payments`}
          nextHref={nextCursor && `${PATH}?cursor=${nextCursor}#payments`}
        />
      </Card>
      <InvoiceDetailsCard {...{ details, accountName }} save={setInvoiceDetailsAction} />
    </Page>
  );
}
