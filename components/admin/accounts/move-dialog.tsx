"use client";

import { type ReactNode, useState } from "react";
import { ButtonLink, ConfirmDialog, formatCount, Notice } from "@/components/ui";
import type { MoveResult } from "@/lib/admin/accounts/move-selection";
import type { Actions } from "@/lib/auth/form-state";

interface Props extends Actions<"moveSelection", MoveResult> {
  accounts: number;
  description: string;
  hidden: Readonly<Record<string, string>>;
}

/** Confirms a move, and then says in its own place what came of it. */
export function MoveDialog({ accounts, description, hidden, moveSelection }: Props): ReactNode {
  const [result, setResult] = useState<MoveResult>();
  if (result) {
    const { moved, refused } = result;
    return (
      <Notice
        tone={refused.length > 0 ? "warn" : "ok"}
        title={`The move is ordered for ${formatCount(moved, "account")}`}
        action={<ButtonLink href="/admin/accounts">Back to the accounts</ButtonLink>}
      >
        {refused.map(({ id, name, reason }) => (
          <p key={id}>{`${name} was not moved. ${reason}`}</p>
        ))}
      </Notice>
    );
  }
  return (
    <ConfirmDialog
      trigger={`Move ${formatCount(accounts, "account")}`}
      triggerProps={{ variant: "primary", disabled: accounts === 0 }}
      title={`Move ${formatCount(accounts, "account")}?`}
      confirmLabel="Move them"
      action={moveSelection}
      onSuccess={({ data }) => setResult(data)}
      {...{ description, hidden }}
    />
  );
}
