import type { ReactNode } from "react";
import { FlaggedCard } from "@/components/admin/health/flagged-card";
import { HealthFrame } from "@/components/admin/health/health-frame";
import { requireStaff, type SearchParams } from "@/lib/auth";

export const metadata = { title: "Missing outputs" };

export default async function MissingOutputsPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const admin = await requireStaff("see_reports");
  return (
    <HealthFrame tab="/missing-outputs">
      <FlaggedCard admin={admin} flag="missing" query={await searchParams} />
    </HealthFrame>
  );
}
