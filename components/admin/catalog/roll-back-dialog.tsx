import type { ReactNode } from "react";
import { CheckField, ConfirmDialog, formatCount } from "@/components/ui";
import { type CountedMove, movesUndoneBy } from "@/lib/admin/catalog/plan-counts";
import type { Actions } from "@/lib/auth/form-state";
import type { Runtime } from "@/lib/runtime";

interface Props {
  runtime: Runtime;
  version: number;
  liveVersion: number;
  /** Every move that is to come. */
  moves: readonly CountedMove[];
  small?: boolean;
}

export async function RollBackDialog({
  runtime,
  version,
  liveVersion,
  moves,
  small,
  rollBack,
}: Props & Actions<"rollBack">): Promise<ReactNode> {
  const moving = (await movesUndoneBy(runtime, version, moves)).reduce((sum, { accounts }) => sum + accounts, 0);
  return (
    <ConfirmDialog
      trigger="Roll back"
      triggerProps={{ size: small ? "sm" : "md", "aria-label": `Roll back to version ${version}` }}
      title={`Roll back to version ${version}?`}
      description={`Its text is published as version ${liveVersion + 1}, and its prices apply to the next call. Past charges stay. Accounts that have joined or moved to a plan since then keep those terms until you move them again.`}
      confirmLabel="Roll back"
      action={rollBack}
      hidden={{ version: `${version}`, liveVersion: `${liveVersion}` }}
    >
      {moving > 0 && (
        <CheckField
          defaultChecked
          name="callOffMoves"
          label={`Call off the move of ${formatCount(moving, "account")}`}
          hint={`It was ordered after version ${version}. Otherwise it goes ahead, at the price that it was ordered with.`}
        />
      )}
    </ConfirmDialog>
  );
}
