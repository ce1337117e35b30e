import type { ReactNode } from "react";
import { FirstRunChecklist } from "@/components/admin/overview/first-run-checklist";
import { TestCallCard } from "@/components/admin/overview/test-call-card";
import { Page } from "@/components/ui";
import { readFirstRun } from "@/lib/admin/reports/first-run";
import { requireStaff } from "@/lib/auth";
import { prepareCallAction } from "../actions";

export const metadata = { title: "Setup" };

export default async function SetupPage(): Promise<ReactNode> {
  const { runtime } = await requireStaff("manage_system");
  return (
    <Page title="Setup" description="What this installation is connected to.">
      <FirstRunChecklist runtime={runtime} run={await readFirstRun(runtime)} />
      <TestCallCard runtime={runtime} prepareCall={prepareCallAction} />
    </Page>
  );
}
