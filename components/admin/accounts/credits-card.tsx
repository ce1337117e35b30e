import type { ReactNode } from "react";
import { percentOf } from "@/components/portal/usage/words";
import {
  Card,
  type Column,
  ConfirmDialog,
  formatCredits,
  formatDate,
  Meter,
  optionsOf,
  SelectField,
  Table,
  TextField,
} from "@/components/ui";
import { may } from "@/lib/access/permissions";
import { readGrantRoom } from "@/lib/accounts/support-limit";
import type { Actions } from "@/lib/auth/form-state";
import { newId } from "@/lib/kit/ids";
import type { AccountView, Balance } from "@/lib/ledger/types";
import { creditsLeft } from "@/lib/usage/balance-parts";
import { Muted } from "../cells";
import { Permitted } from "../permitted";
import type { AccountPage } from "./account-page";

export function CreditsCard({
  view,
  page,
  grant,
  takeBack,
}: { view: AccountView; page: AccountPage } & Actions<"grant" | "takeBack">): ReactNode {
  const balances = [...view.balances.values()];
  const amount = (header: string, read: (balance: Balance) => bigint | null): Column<Balance> => ({
    header,
    align: "right",
    cell: (balance) => {
      const units = read(balance);
      return units === null ? "Unlimited" : formatCredits(units, balance.pool.decimals);
    },
  });
  const columns: Column<Balance>[] = [
    { header: "Pool", cell: ({ pool }) => <span className="font-medium">{pool.name}</span> },
    { header: "Allowance used", cell: (balance) => <AllowanceUsed balance={balance} /> },
    amount("Used", ({ used }) => used),
    amount("Allowance", ({ allowance }) => allowance),
    amount("In grants", ({ grants }) => grants),
    ...(balances.some(({ overage }) => overage) ? [amount("Overage", ({ overage }) => overage?.used ?? 0n)] : []),
    amount("Held", ({ held }) => held),
    amount("Remaining", (balance) => creditsLeft(view, balance)),
    {
      header: "Resets",
      align: "right",
      cell: ({ resetsAt }) => view.standing.closedAt === null && resetsAt && formatDate(resetsAt, page.user.timeZone),
    },
  ];
  return (
    <Card
      flush
      title="Credits"
      actions={view.standing.closedAt === null && <Adjustments {...{ view, page, grant, takeBack }} />}
    >
      <Table label="Balances" columns={columns} rows={balances} rowKey={({ pool }) => pool.id} />
    </Card>
  );
}

export function AllowanceUsed({ balance: { pool, drawn, allowance } }: { balance: Balance }): ReactNode {
  if (!allowance) return <Muted>{allowance === null ? "No limit" : "No allowance"}</Muted>;
  return (
    <div className="flex items-center gap-2">
      <Meter compact label={`${pool.name} used`} percent={percentOf(drawn, allowance)} />
      {percentOf(drawn, allowance)}%
    </div>
  );
}

/** What someone in support may still grant, in words. Other roles have no limit to be told of. */
async function describeRoom({ runtime, user }: AccountPage, { catalog, now }: AccountView): Promise<string> {
  if (!may(user, "grant") || may(user, "grant_without_limit")) return "";
  const left = [...catalog.pools.values()].map(
    async (pool) =>
      `${formatCredits(await readGrantRoom(runtime.prisma, user.email, pool, now), pool.decimals)} ${pool.name}`,
  );
  return ` Of the limit that admins set for 24 hours, you have ${(await Promise.all(left)).join(", ")} left.`;
}

async function Adjustments({
  view,
  page,
  grant,
  takeBack,
}: { view: AccountView; page: AccountPage } & Actions<"grant" | "takeBack">): Promise<ReactNode> {
  const pools = optionsOf(view.catalog.pools.values());
  const hidden = { accountId: view.id, requestId: newId("req") };
  const fields = (
    <>
      {pools.length > 1 && <SelectField name="pool" label="Pool" options={pools} />}
      <TextField required name="credits" label="Credits" inputMode="decimal" autoComplete="off" />
      <TextField required name="reason" label="Reason" autoComplete="off" hint="The customer sees it." />
    </>
  );
  return (
    <>
      <Permitted to="manage_billing">
        <ConfirmDialog
          danger
          trigger="Take back"
          triggerProps={{ size: "sm" }}
          title="Take back credits"
          description="They come out of unspent grants, gifts before bought credits. No money is refunded."
          confirmLabel="Take them back"
          action={takeBack}
          hidden={hidden}
        >
          {fields}
        </ConfirmDialog>
      </Permitted>
      <Permitted to="grant">
        <ConfirmDialog
          trigger="Grant credits"
          triggerProps={{ size: "sm", variant: "primary" }}
          title="Grant credits"
          description={`They are free, and are spent once the allowance is.${await describeRoom(page, view)}`}
          confirmLabel="Grant"
          action={grant}
          hidden={hidden}
        >
          {fields}
          <TextField
            name="expires_at"
            type="date"
            label="Last day"
            hint="Optional. They expire when this day ends, in UTC."
          />
        </ConfirmDialog>
      </Permitted>
    </>
  );
}
