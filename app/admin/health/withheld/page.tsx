import type { ReactNode } from "react";
import { requireAdmin, type SearchParams } from "@/lib/auth";
import { FlaggedCard } from "../_components/flagged-card";
import { HealthFrame } from "../_components/health-frame";

export const metadata = { title: "Withheld answers" };

export default async function WithheldPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const admin = await requireAdmin();
  return (
    <HealthFrame tab="/withheld">
      <FlaggedCard admin={admin} flag="withheld" query={await searchParams} />
    </HealthFrame>
  );
}
