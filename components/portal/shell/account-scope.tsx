"use client";

import { useSearchParams } from "next/navigation";
import { type ReactNode, useEffect, useState } from "react";
import { AccountContext } from "@/components/ui/form-context";
import { ACCOUNT_PARAMETER } from "@/lib/access/account-links";

/**
 * Ties the links and forms below it to the shell's account. Next keeps a shell while the page in it changes, so Back can
 * bring another account's page. Nothing is shown then, and the whole page is loaded again.
 */
export function AccountScope({ accountId, children }: { accountId: string; children: ReactNode }): ReactNode {
  const [firstAccountId] = useState(accountId);
  const differs = (useSearchParams().get(ACCOUNT_PARAMETER) || firstAccountId) !== accountId;
  useEffect(() => {
    if (differs) location.reload();
  }, [differs]);
  if (differs) return null;
  return (
    <AccountContext key={accountId} value={accountId}>
      {children}
    </AccountContext>
  );
}
