import type { ReactNode } from "react";
import { FlaggedCard } from "@/components/admin/health/flagged-card";
import { HealthFrame } from "@/components/admin/health/health-frame";
import { requireStaff, type SearchParams } from "@/lib/auth";

export const metadata = { title: "Withheld answers" };

export default async function WithheldPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const admin = await requireStaff("see_reports");
  return (
    <HealthFrame tab="/withheld">
      <FlaggedCard admin={admin} flag="withheld" query={await searchParams} />
    </HealthFrame>
  );
}
