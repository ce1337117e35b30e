import type { ComponentProps, ReactNode } from "react";
import type { ViewProps } from "@/components/portal/usage/viewer";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { AccountFrame } from "./account-frame";
import { type AccountParams, accountPage } from "./account-page";

/** Makes an admin's page that shows one of the portal's views as the account's customer sees it. */
export function customerPage(
  tab: ComponentProps<typeof AccountFrame>["tab"],
  View: (props: ViewProps) => Promise<ReactNode>,
): (props: AccountParams & { searchParams: SearchParams }) => Promise<ReactNode> {
  return async function CustomerPage(props) {
    const page = await accountPage(await requireStaff("see_accounts"), props);
    return (
      <AccountFrame page={page} tab={tab}>
        <View viewer={page.viewer} query={await props.searchParams} />
      </AccountFrame>
    );
  };
}
