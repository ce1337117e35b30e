import type { ReactNode } from "react";
import { ButtonLink, formatCount, Notice } from "@/components/ui";
import { listFailingAccounts } from "@/lib/admin/health/billing-health";
import { listLedgerChecks } from "@/lib/admin/health/ledger-checks";
import { countFailedJobs } from "@/lib/admin/health/troubled-jobs";
import { listOverdueInvoices } from "@/lib/billing";
import type { Runtime } from "@/lib/runtime";

/** What needs an admin now. Unlike the figures, it is read on every visit. */
export async function Warnings({ runtime }: { runtime: Runtime }): Promise<ReactNode> {
  const [[check], failedJobs] = await Promise.all([listLedgerChecks(runtime, 1), countFailedJobs(runtime)]);
  const { total: failing } = await listFailingAccounts(runtime, 0);
  const { total: overdue } = await listOverdueInvoices(runtime, 1);
  const link = (path: string, label: string): ReactNode => (
    <ButtonLink size="sm" href={`/admin/health${path}`}>
      {label}
    </ButtonLink>
  );
  return (
    <>
      {check && check.problems.length > 0 && (
        <Notice tone="danger" action={link("", "See the problems")}>
          The last ledger check found {formatCount(check.problems.length, "problem")}.
        </Notice>
      )}
      {failing > 0 && (
        <Notice tone="warn" action={link("#billing", "See the accounts")}>
          Billing is failing for {formatCount(failing, "account")}.
        </Notice>
      )}
      {overdue > 0 && (
        <Notice tone="warn" action={link("#overdue", "See the invoices")}>
          {formatCount(overdue, "invoice is", "invoices are")} overdue.
        </Notice>
      )}
      {failedJobs > 0 && (
        <Notice tone="warn" action={link("#jobs", "See the jobs")}>
          {formatCount(failedJobs, "job has", "jobs have")} given up, and will not run again until you retry.
        </Notice>
      )}
      {!runtime.catalogs.current.enforce && (
        <Notice action={link("/waived", "See what would be refused")}>
          The catalog is not enforced: no call is refused for credits, caps or rate.
        </Notice>
      )}
    </>
  );
}
