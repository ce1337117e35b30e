import type { ReactNode } from "react";
import { requireAdmin, type SearchParams } from "@/lib/auth";
import { DebtsCard } from "../_components/debts-card";
import { FlaggedCard } from "../_components/flagged-card";
import { HealthFrame } from "../_components/health-frame";

export const metadata = { title: "Unpaid amounts" };

export default async function UnpaidPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const admin = await requireAdmin();
  return (
    <HealthFrame tab="/unpaid">
      <DebtsCard admin={admin} />
      <FlaggedCard admin={admin} flag="unpaid" query={await searchParams} />
    </HealthFrame>
  );
}
