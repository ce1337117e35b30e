import type { ReactNode } from "react";
import { AnswerNotices } from "@/components/admin/health/answer-notices";
import { FailingBillingCard, PermissionsNotice } from "@/components/admin/health/billing-cards";
import {
  DatabaseNotice,
  FailedDeliveriesCard,
  JobsCard,
  SettingsNotices,
  StripeEventsCard,
} from "@/components/admin/health/health-cards";
import { HealthFrame } from "@/components/admin/health/health-frame";
import { LedgerCheckCard } from "@/components/admin/health/ledger-check-card";
import { OverdueInvoicesCard } from "@/components/admin/health/overdue-card";
import { Permitted } from "@/components/admin/permitted";
import { AutoRefresh } from "@/components/portal/usage/overview/auto-refresh";
import { requireStaff } from "@/lib/auth";
import { resendAction } from "../webhooks/actions";
import {
  checkLedgerAction,
  checkPermissionsAction,
  compareWithStripeAction,
  retryEventAction,
  retryJobsAction,
  settleInvoiceAction,
} from "./actions";

export const metadata = { title: "Health" };

export default async function HealthPage(): Promise<ReactNode> {
  const admin = await requireStaff("see_reports");
  return (
    <HealthFrame tab="">
      <AnswerNotices admin={admin} />
      <AutoRefresh />
      <DatabaseNotice {...admin} />
      <SettingsNotices {...admin} />
      <PermissionsNotice {...admin} checkPermissions={checkPermissionsAction} />
      <LedgerCheckCard {...admin} checkLedger={checkLedgerAction} compareWithStripe={compareWithStripeAction} />
      <FailingBillingCard {...admin} compareWithStripe={compareWithStripeAction} />
      <OverdueInvoicesCard {...admin} settleInvoice={settleInvoiceAction} />
      <JobsCard {...admin} retryJobs={retryJobsAction} />
      <StripeEventsCard {...admin} retryEvent={retryEventAction} />
      <Permitted to="manage_system">
        <FailedDeliveriesCard {...admin} resend={resendAction} />
      </Permitted>
    </HealthFrame>
  );
}
