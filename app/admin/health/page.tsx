import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/portal/usage/overview/auto-refresh";
import { requireAdmin } from "@/lib/auth";
import { AnswerNotices } from "./_components/answer-notices";
import { FailingBillingCard, PermissionsNotice } from "./_components/billing-cards";
import { FailedDeliveriesCard, JobsCard, StripeEventsCard } from "./_components/health-cards";
import { HealthFrame } from "./_components/health-frame";
import { LedgerCheckCard } from "./_components/ledger-check-card";
import { SettingsNotices } from "./_components/settings-notices";

export const metadata = { title: "Health" };

export default async function HealthPage(): Promise<ReactNode> {
  const admin = await requireAdmin();
  return (
    <HealthFrame tab="">
      <AnswerNotices admin={admin} />
      <AutoRefresh />
      <SettingsNotices {...admin} />
      <PermissionsNotice {...admin} />
      <LedgerCheckCard {...admin} />
      <FailingBillingCard {...admin} />
      <JobsCard {...admin} />
      <StripeEventsCard {...admin} />
      <FailedDeliveriesCard {...admin} />
    </HealthFrame>
  );
}
