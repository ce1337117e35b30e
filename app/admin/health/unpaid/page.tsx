import type { ReactNode } from "react";
import { DebtsCard } from "@/components/admin/health/debts-card";
import { FlaggedCard } from "@/components/admin/health/flagged-card";
import { HealthFrame } from "@/components/admin/health/health-frame";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { forgiveDebtAction } from "../actions";

export const metadata = { title: "Unpaid amounts" };

export default async function UnpaidPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const admin = await requireStaff("see_reports");
  return (
    <HealthFrame tab="/unpaid">
      <DebtsCard admin={admin} forgiveDebt={forgiveDebtAction} />
      <FlaggedCard admin={admin} flag="unpaid" query={await searchParams} />
    </HealthFrame>
  );
}
