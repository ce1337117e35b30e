import type { ReactNode } from "react";
import { DetailsCard, PaymentsCard } from "@/components/admin/accounts/account-cards";
import { CloseDialog, SuspendDialog } from "@/components/admin/accounts/account-dialogs";
import { AccountFrame } from "@/components/admin/accounts/account-frame";
import { type AccountParams, accountPage } from "@/components/admin/accounts/account-page";
import { CreditsCard } from "@/components/admin/accounts/credits-card";
import { InvoicingCard } from "@/components/admin/accounts/invoicing-card";
import { KeysCard } from "@/components/admin/accounts/keys-card";
import { MembersCard } from "@/components/admin/accounts/members-card";
import { PlanCard } from "@/components/admin/accounts/plan-card";
import { TrialDialog } from "@/components/admin/accounts/trial-dialogs";
import { AuditTable } from "@/components/admin/audit-table";
import { Permitted } from "@/components/admin/permitted";
import { UrlFilters } from "@/components/admin/url-filters";
import { KeyActivity } from "@/components/portal/keys/key-activity";
import { ButtonLink, Card } from "@/components/ui";
import { listAudit } from "@/lib/audit";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { readBilling } from "@/lib/billing";
import { compareWithStripeAction, settleInvoiceAction } from "../../health/actions";
import {
  adoptAction,
  allowOverageAction,
  closeAccountAction,
  editAccountAction,
  grantAction,
  issueKeyAction,
  limitKeyAction,
  refundAction,
  resumeOverageAction,
  setMemberAction,
  suspendAction,
  takeBackAction,
  withdrawKeyAction,
} from "../actions";
import { endInvoicingAction, invoiceCreditsAction, recordPaymentAction, setInvoicingAction } from "../invoice-actions";
import { extendTrialAction, startTrialAction } from "../trial-actions";

export const metadata = { title: "Account" };

export default async function ManageAccountPage(
  props: AccountParams & { searchParams: SearchParams },
): Promise<ReactNode> {
  const page = await accountPage(await requireStaff("see_accounts"), props);
  const { runtime, account, user } = page;
  const filters = new UrlFilters(page.path, await props.searchParams);
  const cursor = filters.numberCursor();
  const billing = await readBilling(runtime, account.id);
  const records = await listAudit(runtime.prisma, { accountId: account.id, limit: 8 });
  const actions = account.closedAt === null && (
    <>
      <Permitted to="manage_billing">
        <TrialDialog
          view={billing.account}
          timeZone={user.timeZone}
          startTrial={startTrialAction}
          extendTrial={extendTrialAction}
        />
      </Permitted>
      <Permitted to="suspend">
        <SuspendDialog account={account} suspend={suspendAction} />
      </Permitted>
      <Permitted to="manage_accounts">
        <CloseDialog account={account} closeAccount={closeAccountAction} />
      </Permitted>
    </>
  );
  const allChanges = (
    <Permitted to="see_reports">
      <ButtonLink size="sm" href={`/admin/audit?account=${account.id}`}>
        All changes
      </ButtonLink>
    </Permitted>
  );
  return (
    <AccountFrame page={page} tab="" actions={actions}>
      {filters.notice()}
      <CreditsCard view={billing.account} page={page} grant={grantAction} takeBack={takeBackAction} />
      <div className="grid gap-5 lg:grid-cols-2">
        <PlanCard page={page} billing={billing} compareWithStripe={compareWithStripeAction} adopt={adoptAction} />
        <div className="grid gap-5">
          <DetailsCard
            page={page}
            billing={billing}
            allowOverage={allowOverageAction}
            resumeOverage={resumeOverageAction}
            editAccount={editAccountAction}
          />
          <InvoicingCard
            {...{ page, billing }}
            setInvoicing={setInvoicingAction}
            endInvoicing={endInvoicingAction}
            invoiceCredits={invoiceCreditsAction}
            recordPayment={recordPaymentAction}
          />
        </div>
      </div>
      <PaymentsCard {...{ page, filters, cursor }} refund={refundAction} settleInvoice={settleInvoiceAction} />
      <MembersCard page={page} setMember={setMemberAction} />
      <KeysCard page={page} issueKey={issueKeyAction} limitKey={limitKeyAction} withdrawKey={withdrawKeyAction} />
      <KeyActivity
        forStaff
        runtime={runtime}
        accountId={account.id}
        timeZone={user.timeZone}
        path={page.path}
        cursor={(await props.searchParams).activity}
      />
      <Card flush title="Latest changes" actions={allChanges}>
        <AuditTable records={records} timeZone={user.timeZone} />
      </Card>
    </AccountFrame>
  );
}
