import type { ReactNode } from "react";
import { Badge, formatDate, formatDateTime, formatMoney } from "@/components/ui";
import { Link } from "@/components/ui/link";
import { findAccount } from "@/lib/accounts";
import {
  addressLines,
  type Cost,
  type PaidStatement,
  readInvoiceDetails,
  readPaidStatements,
  statedPeriods,
  sumCosts,
} from "@/lib/billing";
import type { Period } from "@/lib/usage/periods";
import { FilterProblems } from "../filter-controls";
import { Filters } from "../read-filters";
import { orNotFound, seesMoney, type ViewProps } from "../viewer";
import { PoolStatement, Sheet } from "./pool-statement";
import { StatementControls } from "./statement-controls";

/** One period's statement, laid out as the sheet that it prints as. */
export async function StatementsView({ viewer, query }: ViewProps): Promise<ReactNode> {
  const { runtime, timeZone, base, role } = viewer;
  const filters = await orNotFound(() => Filters.read(viewer, query));
  const { view, labels } = filters;
  const periods = statedPeriods(view, filters.periods);
  const asked = filters.take(
    "period",
    (text) => periods.some(({ id }) => id === text),
    "is not one of this account's periods",
  );
  const period = periods.find(({ id }) => id === asked) ?? periods[0] ?? filters.periods[0];
  const [statements, details, account] = await Promise.all([
    readPaidStatements(runtime, view, filters.periods, [period], [...view.catalog.pools.values()]),
    readInvoiceDetails(runtime, view.id),
    findAccount(runtime.prisma, view.id),
  ]);
  const isOver = period !== filters.periods[0] || view.standing.closedAt !== null;
  const costs = seesMoney(viewer) ? statements.flatMap(({ costs }) => costs).sort((a, b) => a.at - b.at) : [];
  const facts = [
    ["From", formatDateTime(period.from, timeZone)],
    ["To", formatDateTime(period.to, timeZone)],
    ["Plan", period.terms.planName],
    ["Account", view.id],
  ];
  return (
    <>
      <FilterProblems filters={filters} />
      <StatementControls
        path={`${base}/statements`}
        chosen={period.id}
        periods={periods.map((each) => ({ value: each.id, label: periodName(each, timeZone) }))}
      />
      <article className="space-y-6 rounded-xl border bg-surface p-5 shadow-card sm:p-10 print:border-0 print:p-0 print:shadow-none">
        <div className="flex flex-wrap items-start justify-between gap-x-6 gap-y-2">
          <div>
            <h2 className="font-semibold text-xl tracking-tight">Statement</h2>
            <p className="mt-0.5 text-muted">
              <span className="mr-1">{periodName(period, timeZone)}</span>{" "}
              {!isOver && <Badge tone="info">In progress</Badge>}
            </p>
          </div>
          <p className="wrap-anywhere font-semibold text-[15px] tracking-tight">{runtime.settings.brand.name}</p>
        </div>
        <div className="grid gap-x-10 gap-y-4 text-[13px] leading-6 md:grid-cols-2 print:grid-cols-2">
          <div className="wrap-anywhere">
            <p className="font-medium">{details?.name ?? account?.name}</p>
            <p className="whitespace-pre-line text-muted">{details && addressLines(details).join("\n")}</p>
            {details?.taxId && <p className="text-muted">Tax id {details.taxId}</p>}
            {role === "owner" && (
              <Link className="link print:hidden" href={`${base}/billing#invoice-details`}>
                {details ? "Change these details" : "Add an address and tax id"}
              </Link>
            )}
          </div>
          <dl className="grid grid-cols-[5rem_1fr] content-start">
            {facts.map(([label, value]) => (
              <div key={label} className="contents">
                <dt className="text-muted">{label}</dt>
                <dd className="wrap-anywhere tabular-nums">{value}</dd>
              </div>
            ))}
          </dl>
        </div>
        {costs.length > 0 && <Payments costs={costs} currency={view.catalog.currency} timeZone={timeZone} />}
        {statements
          .filter((statement, place) => place === 0 || hasFigures(statement))
          .map((statement) => (
            <PoolStatement key={statement.id} {...{ statement, labels, isOver }} />
          ))}
        <p className="border-t pt-4 text-muted text-xs">
          This statement is not an invoice. A reversed charge is given back in the period of its call. Figures are as of{" "}
          {formatDateTime(view.now, timeZone)}.
        </p>
      </article>
    </>
  );
}

function periodName({ from, to, terms }: Period, timeZone: string): string {
  if (terms.cycle === "monthly") return `${formatDate(from, timeZone)} – ${formatDate(to, timeZone)}`;
  return `${formatDate(from, "UTC")} – ${formatDate(Math.max(from, to - 1), "UTC")}`;
}

function hasFigures({ opening, added, byKey }: PaidStatement): boolean {
  return byKey.length > 0 || [opening, ...Object.values(added)].some((units) => units !== 0n);
}

function Payments({
  costs,
  currency,
  timeZone,
}: {
  costs: readonly Cost[];
  currency: string;
  timeZone: string;
}): ReactNode {
  const rows = costs.map(({ paid, cents, payment }) => {
    const { id, kind, description, paidAt, invoiceNumber, refundedCents, taxCents, dispute, status } = payment;
    const notes = [
      paidAt && paid
        ? `Paid ${formatDate(paidAt, timeZone)}`
        : status === "external"
          ? "Billed separately"
          : "Not yet paid",
      invoiceNumber && `invoice ${invoiceNumber}`,
      taxCents > 0n && `with ${formatMoney(taxCents, currency)} tax`,
      refundedCents > 0n && `after ${formatMoney(refundedCents, currency)} was refunded`,
      dispute === "lost" && "charged back",
    ];
    const what = (
      <span key={id}>
        {kind === "auto_top_up" ? `Auto top-up: ${description}` : description}{" "}
        <span className="block text-muted text-xs">{notes.filter(Boolean).join(", ")}</span>
      </span>
    );
    return [what, formatMoney(cents, currency)];
  });
  return (
    <section className="space-y-5 border-t pt-6">
      <h3 className="font-semibold text-[15px] tracking-tight">Payments</h3>
      <Sheet
        label="Payments"
        headers={["For", "Amount"]}
        rows={rows}
        total={["Total", formatMoney(sumCosts(costs), currency)]}
      />
    </section>
  );
}
