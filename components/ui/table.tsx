import clsx from "clsx";
import type { ReactNode } from "react";

export interface Column<Row> {
  header: string;
  cell: (row: Row) => ReactNode;
  /** Numbers go on the right. */
  align?: "right";
  /** For a column of buttons: only screen readers get its header. */
  hideHeader?: boolean;
  /** Left out on a phone, in a table that scrolls. */
  wideOnly?: boolean;
  className?: string;
}

interface TableProps<Row> {
  /** Names the table for screen readers; unique on its page. */
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  /** By default a row is known by its `id`, or by its place if it has none. */
  rowKey?: (row: Row, index: number) => string;
  /** Each row's buttons, which make a last column. */
  actions?: (row: Row) => ReactNode;
  /** Shown in place of a table with no rows. */
  empty?: ReactNode;
  /** On a phone, rows become labelled cards or two unlabelled lines, or the table scrolls sideways. */
  narrow?: "stack" | "list" | "scroll";
  className?: string;
}

const NARROW = { stack: "table-stack", list: "table-list", scroll: "" };
const CELL = "px-3 first:pl-4 last:pr-4 sm:first:pl-5 sm:last:pr-5";

function idOrPlace(row: unknown, index: number): string {
  return String((row as { id?: unknown }).id ?? index);
}

export function Table<Row>(props: TableProps<Row>): ReactNode {
  const { label, columns, rows, rowKey = idOrPlace, actions, empty, narrow = "stack", className } = props;
  if (rows.length === 0 && empty) return empty;
  const buttons: Column<Row>[] = actions
    ? [{ header: "Actions", hideHeader: true, align: "right", cell: actions }]
    : [];
  // Headers can repeat, where they are the names of keys or plans.
  const keyed = [...columns, ...buttons].map((column, key) => ({ ...column, key }));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard
    <section aria-label={label} tabIndex={0} className={clsx("relative overflow-auto -outline-offset-2", className)}>
      <table aria-label={label} className={clsx("w-full text-left text-[13px]", NARROW[narrow])}>
        <thead>
          <tr className="border-b">
            {keyed.map(({ key, header, align, hideHeader, wideOnly }) => (
              <th
                key={key}
                scope="col"
                className={clsx(
                  CELL,
                  "whitespace-nowrap py-2 font-medium text-muted text-xs",
                  align && "text-right",
                  wideOnly && "max-sm:hidden",
                )}
              >
                {hideHeader ? <span className="sr-only">{header}</span> : header}
              </th>
            ))}
          </tr>
        </thead>
        <tbody className="divide-y">
          {rows.map((row, index) => (
            <tr key={rowKey(row, index)} className="hover:bg-subtle/40">
              {keyed.map((column) => (
                <td
                  key={column.key}
                  data-label={column.hideHeader ? "" : column.header}
                  className={clsx(
                    CELL,
                    // Figures and times never wrap. Words keep their own spacing, since steady digits also widen hyphens.
                    "py-2.5 [&.whitespace-nowrap]:tabular-nums",
                    // A stacked row leaves out a label that has nothing beside it.
                    narrow === "stack" && "max-sm:has-[>div:empty]:hidden!",
                    column.align && "whitespace-nowrap text-right",
                    column.wideOnly && "max-sm:hidden",
                    column.className,
                  )}
                >
                  <div className="min-w-0">{column.cell(row)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
