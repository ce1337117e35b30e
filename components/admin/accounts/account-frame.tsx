import type { ReactNode } from "react";
import { Code, Page, Tabs } from "@/components/ui";
import { AccountState } from "../cells";
import type { AccountPage } from "./account-page";

const TABS = {
  "": "Manage",
  "/view": "Customer's overview",
  "/view/usage": "Usage",
  "/view/requests": "Requests",
  "/view/credits": "Credits",
  "/view/statements": "Statements",
};

interface Props {
  page: AccountPage;
  tab: keyof typeof TABS;
  actions?: ReactNode;
  children: ReactNode;
}

export function AccountFrame({ page: { account, path }, tab, actions, children }: Props): ReactNode {
  const tabs = Object.entries(TABS).map(([part, label]) => ({ href: path + part, label, current: part === tab }));
  const description = (
    <>
      <AccountState {...account} /> <Code>{account.id}</Code> {tab !== "" && "As the customer sees it, read-only."}
    </>
  );
  return (
    <Page
      title={<span className="wrap-anywhere">{account.name}</span>}
      back={{ href: "/admin/accounts", label: "Accounts" }}
      {...{ description, actions }}
    >
      <Tabs label="This account" tabs={tabs} />
      {children}
    </Page>
  );
}
