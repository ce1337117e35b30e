import type { ReactNode } from "react";
import { AutoTopUpBadge } from "@/components/portal/billing/auto-top-up-badge";
import { ConfirmDialog, formatMoney } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import { autoTopUpState, mostOverageCents, openOverageCents } from "@/lib/billing/spending";
import type { AccountView } from "@/lib/ledger/types";
import { Muted, Note } from "../cells";
import { Permitted } from "../permitted";

function money({ catalog }: AccountView, cents: bigint): string {
  return formatMoney(cents, catalog.currency, { trim: true });
}

export function AutoTopUpLine({ view }: { view: AccountView }): ReactNode {
  const { autoTopUp } = view.standing.controls;
  if (!autoTopUp) return <Muted>Off</Muted>;
  const state = autoTopUpState(view);
  return (
    <>
      <AutoTopUpBadge state={state} /> {money(view, view.autoTopUpSpentCents)} of{" "}
      {money(view, BigInt(autoTopUp.capCents))} spent
      <Note>{"why" in state && `${state.why} ${state.cure}`}</Note>
    </>
  );
}

export function DisputeLine({ accountId, resumeOverage }: { accountId: string } & Actions<"resumeOverage">): ReactNode {
  return (
    <>
      Overage is stopped, since the customer disputed an overage invoice.
      <div className="mt-1.5">
        <Permitted to="manage_billing">
          <ConfirmDialog
            trigger="Let overage go on"
            triggerProps={{ size: "sm" }}
            title="Let overage go on?"
            description="The customer can run up overage again, whatever the bank decides about the dispute. An unpaid invoice or a new dispute still stops it."
            confirmLabel="Let it go on"
            action={resumeOverage}
            hidden={{ accountId }}
          />
        </Permitted>
      </div>
    </>
  );
}

export function OverageLine({ view, allowOverage }: { view: AccountView } & Actions<"allowOverage">): ReactNode {
  const { controls, timeline, closedAt } = view.standing;
  const allowed = controls.overageWithoutCard === true;
  const negotiated = timeline.present.overrides.overage !== undefined;
  const rule = negotiated
    ? "It is negotiated, so it needs no card."
    : allowed
      ? "It is allowed without a saved card."
      : controls.hasCard
        ? "It needs the saved card."
        : "It is off until the customer saves a card.";
  const most = mostOverageCents(view);
  return (
    <>
      {money(view, openOverageCents(view))} not yet invoiced
      <Note>{rule}</Note>
      {!negotiated && closedAt === null && (
        <div className="mt-1.5">
          <Permitted to="manage_billing">
            <ConfirmDialog
              trigger={allowed ? "Require a card" : "Allow without a card"}
              triggerProps={{ size: "sm" }}
              title={allowed ? "Require a card for overage?" : "Allow overage without a card?"}
              description={
                allowed
                  ? "While no card is saved, calls past the account's credits are refused. Overage so far is still invoiced."
                  : `The customer can run up ${most === null ? "any amount" : money(view, most)} this cycle, and pays its invoice by hand.`
              }
              confirmLabel={allowed ? "Require it" : "Allow it"}
              action={allowOverage}
              hidden={{ accountId: view.id, allowed: `${!allowed}` }}
            />
          </Permitted>
        </div>
      )}
    </>
  );
}
