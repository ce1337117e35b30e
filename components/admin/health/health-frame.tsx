import type { ReactNode } from "react";
import { Page, Tabs } from "@/components/ui";

const TABS = {
  "": "Checks",
  "/unpaid": "Unpaid amounts",
  "/unbilled": "Unbilled plans",
  "/withheld": "Withheld answers",
  "/missing-outputs": "Missing outputs",
  "/waived": "Would be refused",
};

export function HealthFrame({ tab, children }: { tab: keyof typeof TABS; children: ReactNode }): ReactNode {
  const tabs = Object.entries(TABS).map(([path, label]) => ({
    href: `/admin/health${path}`,
    label,
    current: path === tab,
  }));
  return (
    <Page title="Health" description="Whether everything adds up, and what needs a look.">
      <Tabs label="Health" tabs={tabs} />
      {children}
    </Page>
  );
}
