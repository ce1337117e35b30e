import { listed, quoted, suggestName } from "@/lib/catalog/words";
import { BadCell, type Problem } from "./bad-cell";
import { type DecimalMark, findDecimalMark, readAmount } from "./read-amount";
import { type DateOrder, readDate } from "./read-date";
import { readId, readKey } from "./read-id";
import { COLUMNS, type Column, type Row, type Table } from "./read-table";

/** One row, with every value as the seller API takes it. */
export type Customer = Row["cells"] & {
  row: number;
  name: string;
  /** In Stripe's export, a price that no plan lists. That is right only for a subscription that is here already. */
  unlistedPrice?: string;
};

export interface ReadOptions {
  plans: readonly { id: string; name: string; stripePrices?: readonly string[] }[];
  /** Of the pool that `used` and `credits` count in. */
  decimals: number;
  dates?: DateOrder;
  decimalMark?: DecimalMark;
}

const UNIQUE: readonly Column[] = ["external_id", "api_key", "stripe_customer", "stripe_subscription"];

/** The rows that are right, and everything that is wrong with the others. */
export function readCustomers(table: Table, options: ReadOptions): { customers: Customer[]; problems: Problem[] } {
  const readers = readersFor(table, options);
  const firstRows = new Map<string, number>();
  const customers: Customer[] = [];
  const problems = [...table.problems];

  function readCell({ number, cells }: Row, column: Column): string | undefined {
    const cell = cells[column];
    if (cell === undefined && table.required.includes(column)) throw new BadCell("This cell cannot be empty.");
    if (cell === undefined) return undefined;
    const value = readers[column](cell);
    if (!UNIQUE.includes(column)) return value;
    const first = firstRows.get(`${column} ${value}`);
    if (first !== undefined) throw new BadCell(`Row ${first} has the same ${column}. Each customer needs their own.`);
    firstRows.set(`${column} ${value}`, number);
    return value;
  }

  for (const row of table.rows) {
    if (row.surplus > 0) {
      const message = `It has more cells than the header. Put quotes around any value with ${quoted(table.separator)} in it.`;
      problems.push({ row: row.number, message });
      continue;
    }
    if (row.spill) {
      const { column, text } = row.spill;
      const message = `${text} may be one amount or two cells. Put quotes around the amount: ${quoted(text)}, or ${quoted(text.split(",")[0] ?? "")}.`;
      problems.push({ row: row.number, column, message });
      continue;
    }
    const before = problems.length;
    const values: Partial<Customer> = {};
    for (const column of COLUMNS) {
      try {
        values[column] = readCell(row, column);
      } catch (error) {
        if (!(error instanceof BadCell)) throw error;
        if (column === "plan" && table.fromStripe) values.unlistedPrice = row.cells.plan;
        else problems.push({ row: row.number, column, message: error.message });
      }
    }
    if (problems.length === before) customers.push({ ...values, row: row.number } as Customer);
  }
  return { customers, problems };
}

function readersFor({ rows, separator }: Table, options: ReadOptions): Record<Column, (cell: string) => string> {
  const amounts = rows.flatMap(({ cells }) => [cells.used ?? [], cells.credits ?? []].flat());
  const style = { decimals: options.decimals, separator, mark: options.decimalMark ?? findDecimalMark(amounts) };
  return {
    external_id: readId,
    name: readName,
    email: (cell) => cell,
    plan: (cell) => readPlan(cell, options.plans),
    created_at: (cell) => readDate(cell, options.dates),
    api_key: readKey,
    used: (cell) => readAmount(cell, style),
    credits: (cell) => readAmount(cell, style),
    stripe_customer: readId,
    stripe_subscription: readId,
  };
}

function readName(cell: string): string {
  return cell.normalize("NFC").replace(/\s+/g, " ");
}

export function unlistedPrice(price: string): string {
  return `No plan has the price ${quoted(price)}. Add it to a plan's stripe_prices in the catalog, and publish that.`;
}

/** By one of its prices at Stripe, or by its id or its name in any case and spacing. */
function readPlan(cell: string, plans: ReadOptions["plans"]): string {
  const listing = plans.find(({ stripePrices }) => stripePrices?.includes(cell));
  if (listing) return listing.id;
  if (plans.some(({ id }) => id === cell)) return cell;
  const fold = (text: string): string =>
    text
      .normalize("NFKC")
      .toLowerCase()
      .replace(/[\s_-]/g, "");
  const ids = plans.flatMap(({ id, name }) => ([fold(id), fold(name)].includes(fold(cell)) ? id : []));
  if (ids.length > 1) throw new BadCell(`${quoted(cell)} is ambiguous. Write ${listed(ids)}.`);
  if (ids[0] !== undefined) return ids[0];
  if (cell.startsWith("price_")) throw new BadCell(unlistedPrice(cell));
  throw new BadCell(
    `There is no plan ${quoted(cell)}. ${suggestName(
      cell,
      plans.map(({ id }) => id),
    )}`,
  );
}
