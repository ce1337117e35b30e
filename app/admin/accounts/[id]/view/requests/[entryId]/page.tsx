import type { ReactNode } from "react";
import { AccountFrame } from "@/components/admin/accounts/account-frame";
import { accountPage } from "@/components/admin/accounts/account-page";
import { ReverseDialog } from "@/components/admin/accounts/reverse-dialog";
import { Permitted } from "@/components/admin/permitted";
import { ReceiptView } from "@/components/portal/usage";
import { requireStaff } from "@/lib/auth";
import { reverseAction } from "../../../../actions";

export const metadata = { title: "Receipt" };

export default async function CustomerReceiptPage(props: {
  params: Promise<{ id: string; entryId: string }>;
}): Promise<ReactNode> {
  const page = await accountPage(await requireStaff("see_accounts"), props);
  return (
    <AccountFrame page={page} tab="/view/requests">
      <ReceiptView
        viewer={page.viewer}
        id={(await props.params).entryId}
        actions={(receipt) => (
          <Permitted to="reverse">
            <ReverseDialog runtime={page.runtime} receipt={receipt} reverse={reverseAction} />
          </Permitted>
        )}
      />
    </AccountFrame>
  );
}
