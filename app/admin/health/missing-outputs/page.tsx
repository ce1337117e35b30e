import type { ReactNode } from "react";
import { requireAdmin, type SearchParams } from "@/lib/auth";
import { FlaggedCard } from "../_components/flagged-card";
import { HealthFrame } from "../_components/health-frame";

export const metadata = { title: "Missing outputs" };

export default async function MissingOutputsPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const admin = await requireAdmin();
  return (
    <HealthFrame tab="/missing-outputs">
      <FlaggedCard admin={admin} flag="missing" query={await searchParams} />
    </HealthFrame>
  );
}
