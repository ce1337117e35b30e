import clsx from "clsx";
import type { ReactNode } from "react";
import { formatCredits, formatNumber } from "@/components/ui";
import type { Labels } from "@/lib/usage/read-labels";
import type { Grouping } from "@/lib/usage/read-series";
import type { Statement } from "@/lib/usage/read-statements";

interface PoolStatementProps {
  statement: Statement;
  labels: Labels;
  isOver: boolean;
}

/** One pool's sum from opening to closing, and its usage by operation and by key. */
export function PoolStatement({ statement, labels, isOver }: PoolStatementProps): ReactNode {
  const { pool, period, added, unlimited } = statement;
  const credits = (units: bigint): string => formatCredits(units, pool.decimals);
  const allowance = period.terms.cycle === "monthly" ? "Allowance" : "Allowance given or come back";
  const changes: [string, bigint][] = [
    [unlimited ? "Covered by the unlimited allowance" : allowance, added.allowance],
    ["Bought", added.bought],
    ["Gifted", added.gifted],
    ["Overage", added.overage],
    ["Used before the account moved here", -statement.earlierUsage],
    ["Used by calls", statement.earlierUsage - statement.charged],
    ["Given back for reversed charges", statement.givenBack],
    ["Taken back", -statement.takenBack],
    ["Expired", -statement.expired],
  ];
  const lines = changes.filter(([, units]) => units !== 0n);
  const groups = (by: Grouping, rows: Statement["byKey"]): ReactNode => (
    <Sheet
      label={`${pool.name} by ${by}`}
      headers={[by === "key" ? "By key" : "By operation", "Calls", "Credits"]}
      rows={rows.map(({ id, calls, units }) => [labels[by](id), formatNumber(calls), credits(units)])}
      total={["Total used", formatNumber(rows.reduce((sum, { calls }) => sum + calls, 0)), credits(statement.used)]}
    />
  );
  return (
    <section className="space-y-5 border-t pt-6">
      <h3 className="font-semibold text-[15px] tracking-tight">{pool.name}</h3>
      <Sheet
        label={`Balance of ${pool.name}`}
        headers={["Balance", "Credits"]}
        rows={[
          ["At the start", credits(statement.opening)],
          ...lines.map(([name, units]) => [name, units > 0n ? `+${credits(units)}` : `−${credits(-units)}`]),
        ]}
        total={[isOver ? "Left at the end" : "Left now", credits(statement.closing)]}
      />
      {statement.byKey.length > 0 && (
        <div className="grid items-start gap-x-10 gap-y-5 md:grid-cols-2 print:grid-cols-2">
          {groups("operation", statement.byOperation)}
          {groups("key", statement.byKey)}
        </div>
      )}
    </section>
  );
}

interface SheetProps {
  label: string;
  headers: readonly string[];
  rows: readonly (readonly ReactNode[])[];
  total: readonly string[];
}

/** A table for paper: names on the left, figures on the right, and a total under a rule. */
export function Sheet({ label, headers, rows, total }: SheetProps): ReactNode {
  const cell = (place: number): string =>
    clsx(
      "py-1.5 align-top",
      place === 0 ? "wrap-anywhere w-full text-left" : "whitespace-nowrap pl-5 text-right tabular-nums",
    );
  const line = (cells: readonly ReactNode[]): ReactNode =>
    headers.map((header, place) => (
      <td key={header} className={cell(place)}>
        {cells[place]}
      </td>
    ));
  return (
    <table aria-label={label} className="w-full text-[13px]">
      <thead>
        <tr className="border-b text-muted text-xs">
          {headers.map((header, place) => (
            <th key={header} scope="col" className={clsx(cell(place), "font-medium")}>
              {header}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((cells, place) => (
          <tr key={place} className="break-inside-avoid border-line/60 border-b last:border-0">
            {line(cells)}
          </tr>
        ))}
      </tbody>
      <tbody>
        <tr className="break-before-avoid border-line-strong border-t font-semibold">{line(total)}</tr>
      </tbody>
    </table>
  );
}
