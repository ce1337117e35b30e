import type { ReactNode } from "react";
import { Badge, Card, ConfirmDialog, formatCount, formatDate, formatNumber, Table } from "@/components/ui";
import { type CountedMove, listPendingMoves, type PlanCount } from "@/lib/admin/catalog/plan-counts";
import { previewMove } from "@/lib/admin/catalog/preview-move";
import type { UserContext } from "@/lib/auth";
import type { Actions } from "@/lib/auth/form-state";
import { samePrice } from "@/lib/billing/timeline/prices";
import type { PlanTerms } from "@/lib/catalog/types";
import type { Runtime } from "@/lib/runtime";
import { planName, TextLink } from "../cells";
import { MoveOutcome } from "./move-outcome";

export function OlderTermsCard({
  runtime,
  counts,
  moveAccounts,
}: {
  runtime: Runtime;
  counts: ReadonlyMap<string, PlanCount>;
} & Actions<"moveAccounts">): ReactNode {
  const rows = [...runtime.catalogs.current.plans.values()].flatMap((plan) => {
    const accounts = counts.get(plan.id)?.onOtherTerms;
    return accounts ? { plan, accounts } : [];
  });
  if (rows.length === 0) return null;
  return (
    <Card
      flush
      title="Accounts on older terms"
      description="Their plan has changed since they joined it. They keep its old terms and price until you move them."
    >
      <Table
        label="Plans with accounts on older terms"
        rows={rows}
        rowKey={({ plan }) => plan.id}
        columns={[
          { header: "Plan", cell: ({ plan }) => <span className="font-medium">{plan.name}</span> },
          { header: "Accounts", align: "right", cell: ({ accounts }) => formatNumber(accounts) },
          {
            header: "Actions",
            hideHeader: true,
            align: "right",
            cell: ({ plan }) => (
              <div className="flex flex-wrap justify-end gap-2">
                <MoveDialog keepPrice {...{ runtime, plan, moveAccounts }} />
                <MoveDialog {...{ runtime, plan, moveAccounts }} />
              </div>
            ),
          },
        ]}
      />
    </Card>
  );
}

async function MoveDialog({
  runtime,
  plan,
  keepPrice = false,
  moveAccounts,
}: { runtime: Runtime; plan: PlanTerms; keepPrice?: boolean } & Actions<"moveAccounts">): Promise<ReactNode> {
  const { version } = runtime.catalogs.current;
  const usual = await previewMove(runtime, plan.id, plan.id);
  if (keepPrice && usual.groups.every(({ before, after }) => !after || samePrice(before, after))) return null;
  const preview = keepPrice ? await previewMove(runtime, plan.id, plan.id, true) : usual;
  const trigger = keepPrice ? "Keep the old price on the live terms" : "Move to the live terms";
  const unpriced = plan.priceCents === null ? " These have no price, so subscribers keep the price that they pay." : "";
  return (
    <ConfirmDialog
      trigger={trigger}
      triggerProps={{ size: "sm", "aria-label": `${trigger} of ${plan.name}` }}
      title={`Move ${formatCount(preview.accounts, "account")}?`}
      description={`Each takes the live terms of ${plan.name} when its next cycle starts.${unpriced} Negotiated terms and bought credits stay. Owners whose terms change get a mail with the date.`}
      confirmLabel="Move at their next cycle"
      action={moveAccounts}
      hidden={{ plan: plan.id, version: `${version}`, keepPrice: keepPrice ? "true" : "" }}
    >
      <MoveOutcome {...{ preview, plan }} />
    </ConfirmDialog>
  );
}

export async function PendingMovesCard({
  runtime,
  user,
  callOffMove,
}: UserContext & Actions<"callOffMove">): Promise<ReactNode> {
  const moves = await listPendingMoves(runtime);
  const live = runtime.catalogs.current;
  if (moves.length === 0) return null;
  return (
    <Card flush title="Moves to come" description="Until an account has moved, its move can be called off.">
      <Table
        label="Accounts that are to move"
        rows={moves}
        rowKey={({ plan, to, version }) => `${plan} ${to} ${version}`}
        columns={[
          { header: "From", cell: ({ plan }) => <span className="font-medium">{planName(live, plan)}</span> },
          {
            header: "To",
            cell: (move) => (
              <>
                {planName(live, move.to)}, as in{" "}
                <TextLink href={`/admin/catalog/history/${move.version}`}>version {move.version}</TextLink>{" "}
                {!move.live && <Badge tone="warn">No longer live</Badge>}
              </>
            ),
          },
          { header: "Accounts", align: "right", cell: ({ accounts }) => formatNumber(accounts) },
          {
            header: "The first moves",
            className: "whitespace-nowrap",
            cell: ({ firstAt }) => formatDate(firstAt, user.timeZone),
          },
          {
            header: "Actions",
            hideHeader: true,
            align: "right",
            cell: (move) => <CallOffDialog move={move} name={planName(live, move.plan)} callOffMove={callOffMove} />,
          },
        ]}
      />
    </Card>
  );
}

function CallOffDialog({
  move,
  name,
  callOffMove,
}: { move: CountedMove; name: string } & Actions<"callOffMove">): ReactNode {
  const { plan, to, version, accounts } = move;
  return (
    <ConfirmDialog
      trigger="Call off"
      triggerProps={{ size: "sm", "aria-label": `Call off the move from ${name}` }}
      title={`Call off the move of ${formatCount(accounts, "account")}?`}
      description={`Each stays on ${name}, with the terms and price that it has now. Accounts that have already moved are not moved back.`}
      confirmLabel="Call the move off"
      action={callOffMove}
      hidden={{ plan, to, version: `${version}` }}
    />
  );
}
