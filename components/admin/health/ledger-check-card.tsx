import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/portal/usage/overview/auto-refresh";
import { ActionButton, Badge, Card, formatCount, formatNumber, Table } from "@/components/ui";
import { accountNames } from "@/lib/admin/accounts/search-accounts";
import { isMoneyProblem } from "@/lib/admin/health/billing-health";
import { isCheckUnderWay, listLedgerChecks, type PastCheck } from "@/lib/admin/health/ledger-checks";
import type { UserContext } from "@/lib/auth";
import type { Actions } from "@/lib/auth/form-state";
import { AccountLink, AllClear, Note, When } from "../cells";
import { Permitted } from "../permitted";
import { CompareButton } from "./billing-cards";

const CHECKS = 5;

export async function LedgerCheckCard({
  runtime,
  user,
  checkLedger,
  compareWithStripe,
}: UserContext & Actions<"checkLedger" | "compareWithStripe">): Promise<ReactNode> {
  const running = await isCheckUnderWay(runtime);
  const checks = await listLedgerChecks(runtime, CHECKS);
  const problems = checks[0]?.problems ?? [];
  const names = await accountNames(
    runtime.prisma,
    problems.map(({ account }) => ({ accountId: account })),
  );
  const [inMoney, inCredits] = [problems.filter(isMoneyProblem), problems.filter((each) => !isMoneyProblem(each))];
  const action = running ? (
    <Badge tone="info">Checking now</Badge>
  ) : (
    <Permitted to="manage_system">
      <ActionButton size="sm" action={checkLedger}>
        Check now
      </ActionButton>
    </Permitted>
  );
  return (
    <>
      <Card
        flush
        title="Ledger check"
        description="On a schedule, every balance, hold and chart total is worked out afresh from the ledger's entries, and every payment and subscription is compared with what it bought."
        actions={action}
      >
        {running && <AutoRefresh everyMs={1500} />}
        <Table
          label="The latest ledger checks"
          rows={checks}
          empty={<AllClear>No check has finished yet.</AllClear>}
          columns={[
            { header: "When", cell: ({ at }) => <When at={at} timeZone={user.timeZone} /> },
            { header: "Result", cell: (check) => <CheckResult {...check} /> },
            { header: "Accounts checked", align: "right", cell: ({ accounts }) => formatNumber(accounts) },
          ]}
        />
      </Card>
      {inMoney.length > 0 && (
        <Card flush title="Differences in money" description="Each comes with the way to mend it.">
          <Table
            label="Differences in money"
            rows={inMoney}
            columns={[
              {
                header: "Difference",
                cell: ({ account, message, mend }) => (
                  <>
                    {account && <AccountLink id={account} name={names.get(account)} />}
                    <p className="wrap-anywhere font-normal">{message}</p>
                    <Note>{mend}</Note>
                  </>
                ),
              },
            ]}
            actions={({ account, check }) =>
              check !== "revenue" &&
              runtime.settings.stripe && <CompareButton accountId={account} compareWithStripe={compareWithStripe} />
            }
          />
        </Card>
      )}
      {inCredits.length > 0 && (
        <Card
          flush
          title="What the last check found"
          description="The entries are the record. A stored total that differs was changed outside Farebox, or shows a fault in it."
        >
          <Table
            label="Problems in the ledger"
            rows={inCredits}
            columns={[
              { header: "Account", cell: ({ account }) => <AccountLink id={account} name={names.get(account)} /> },
              { header: "Check", cell: ({ check }) => check },
              { header: "Problem", cell: ({ message }) => message },
            ]}
          />
        </Card>
      )}
    </>
  );
}

function CheckResult({ problems }: PastCheck): ReactNode {
  if (problems.length === 0) return <Badge tone="ok">Everything adds up</Badge>;
  return <Badge tone="danger">{formatCount(problems.length, "problem")}</Badge>;
}
