import type { ReactNode } from "react";
import { ReceiptView } from "@/components/portal/usage";
import { requireAdmin } from "@/lib/auth";
import { AccountFrame } from "../../../../_components/account-frame";
import { accountPage } from "../../../../_components/account-page";
import { ReverseDialog } from "../../../../_components/reverse-dialog";

export const metadata = { title: "Receipt" };

export default async function CustomerReceiptPage(props: {
  params: Promise<{ id: string; entryId: string }>;
}): Promise<ReactNode> {
  const page = await accountPage(await requireAdmin(), props);
  return (
    <AccountFrame page={page} tab="/view/requests">
      <ReceiptView
        viewer={page.viewer}
        id={(await props.params).entryId}
        actions={(receipt) => <ReverseDialog runtime={page.runtime} receipt={receipt} />}
      />
    </AccountFrame>
  );
}
