import type { ReactNode } from "react";
import { AccountFrame } from "@/components/admin/accounts/account-frame";
import { type AccountParams, accountPage } from "@/components/admin/accounts/account-page";
import { CreditsView } from "@/components/portal/usage";
import { requireAdmin, type SearchParams } from "@/lib/auth";

export const metadata = { title: "Customer's credits" };

export default async function CustomerCreditsPage(
  props: AccountParams & { searchParams: SearchParams },
): Promise<ReactNode> {
  const page = await accountPage(await requireAdmin(), props);
  return (
    <AccountFrame page={page} tab="/view/credits">
      <CreditsView viewer={page.viewer} query={await props.searchParams} />
    </AccountFrame>
  );
}
