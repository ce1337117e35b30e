import type { ReactNode } from "react";
import { CheckField, ConfirmDialog, formatCredits, TextField } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import { sentences } from "@/lib/billing/spending";
import type { Runtime } from "@/lib/runtime";
import type { Receipt } from "@/lib/usage/read-receipt";

/** Says what will come back before a charge is reversed. */
export async function ReverseDialog({
  runtime,
  receipt,
  reverse,
}: { runtime: Runtime; receipt: Receipt } & Actions<"reverse">): Promise<ReactNode> {
  const { entry, reversal, pool } = receipt;
  if (reversal || (entry.credits + entry.unpaid === 0n && !entry.detail.debt)) return null;
  const { accountId, id: entryId } = entry;
  const { credits, ended, overageDropped, overageRefunded } = await runtime.ledger.transact(accountId, (account) =>
    account.apply({ type: "preview_reversal", entryId }),
  );
  const amount = (units: number): string => `${formatCredits(BigInt(units), pool.decimals)} ${pool.name}`;
  const money = runtime.settings.stripe ? "the customer gets that money back" : "you owe the customer that money";
  return (
    <ConfirmDialog
      danger
      trigger="Reverse"
      triggerProps={{ size: "sm" }}
      title="Reverse this charge?"
      description={sentences(
        credits > 0 ? `${amount(credits)} go back to the balance.` : "No credits go back to the balance.",
        ended > 0 && `${amount(ended)} cannot go back, since their cycle or grant has ended.`,
        overageDropped > 0 && `${amount(overageDropped)} of overage will not be invoiced.`,
        overageRefunded > 0 && `${amount(overageRefunded)} of overage are already invoiced, so ${money}.`,
        Boolean(entry.detail.debt) && "Whatever the charge still owes is dropped.",
        "This cannot be undone.",
      )}
      confirmLabel="Reverse the charge"
      action={reverse}
      hidden={{ accountId, entryId }}
    >
      <TextField required name="reason" label="Reason" autoComplete="off" hint="The customer sees it on the receipt." />
      {ended > 0 && (
        <CheckField name="regrant" label={`Give the ${amount(ended)} as a gift`} hint="The gift does not expire." />
      )}
    </ConfirmDialog>
  );
}
