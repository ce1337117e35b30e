// Reads Stripe's own exports of subscriptions and of customers, as its dashboard saves them.
import { quoted } from "@/lib/catalog/words";
import type { Problem } from "./bad-cell";
import { foldHeading, tidyCell } from "./read-sheet";
import type { Column, Row } from "./read-table";

export type StripeExport = "subscriptions" | "customers";
/** A row's `status` decides whether its subscription is adopted. A `description` stands in for a missing name. */
export type StripeColumn = Column | "status" | "description";

const SHARED: Record<string, StripeColumn> = { createdutc: "created_at", createddateutc: "created_at" };
/** By folded heading. The export of customers has a `Plan` and a `Status` too, but Stripe is asked for those. */
const HEADINGS: Record<StripeExport, Record<string, StripeColumn>> = {
  subscriptions: {
    ...SHARED,
    id: "stripe_subscription",
    customerid: "stripe_customer",
    plan: "plan",
    status: "status",
    customeremail: "email",
    customername: "name",
    customerdescription: "description",
  },
  customers: { ...SHARED, id: "stripe_customer", description: "description" },
};
/** What a seller may add to an export, as columns or as metadata at Stripe. */
export const SELLERS_COLUMNS: readonly Column[] = ["external_id", "api_key", "used", "credits"];

const RUNNING = ["active", "trialing", "pastdue"];
const ENDED = ["canceled", "cancelled", "incompleteexpired"];
/** A subscription in one of these states may run again, and is then adopted like any that a known customer starts. */
const DORMANT = ["unpaid", "paused", "incomplete"];

export function isRunningStatus(status: string): boolean {
  return RUNNING.includes(foldHeading(status));
}

export function isStripeHeading(heading: string): boolean {
  return Object.hasOwn(HEADINGS.subscriptions, foldHeading(heading));
}

/** An export is known by what its column `id` holds. */
export function stripeExportOf(header: readonly string[], records: readonly string[][]): StripeExport | null {
  const place = header.findIndex((heading) => foldHeading(heading) === "id");
  const holds = (prefix: string): boolean => records.some((record) => tidyCell(record[place] ?? "").startsWith(prefix));
  return holds("sub_") ? "subscriptions" : holds("cus_") ? "customers" : null;
}

/** `own` is what each heading would be in a seller's own file. Such a column wins over Stripe's for the same thing. */
export function stripeColumns(
  kind: StripeExport,
  header: readonly string[],
  own: readonly (Column | null)[],
): (StripeColumn | null)[] {
  const columns = own.map((column) => (kind === "customers" && column === "plan" ? null : column));
  return header.map((heading, place) => {
    const name = foldHeading(heading);
    const tagged = SELLERS_COLUMNS.find((column) => `${foldHeading(column)}metadata` === name);
    const meant = Object.hasOwn(HEADINGS[kind], name) ? HEADINGS[kind][name] : tagged;
    return columns[place] ?? (meant && !columns.some((column) => column === meant) ? meant : null);
  });
}

export interface StripeRow extends Omit<Row, "cells"> {
  cells: Partial<Record<StripeColumn, string>>;
}

/**
 * One row for each customer, with a subscription only if the file shows it to be running. An export of subscriptions
 * has a row for each that a customer ever had.
 */
export function customerRows(rows: readonly StripeRow[]): { rows: Row[]; problems: Problem[]; notices: string[] } {
  const customers = new Map<string, Row>();
  const problems: Problem[] = [];
  const notices: string[] = [];
  for (const given of rows) {
    const { status = "", description, stripe_subscription: subscription, plan, ...cells } = given.cells;
    const [row, state] = [given.number, foldHeading(status)];
    if (given.surplus === 0 && status && ![...RUNNING, ...ENDED, ...DORMANT].includes(state)) {
      const message = `${quoted(status)} is not a status of Stripe's, such as active, trialing, past_due or canceled.`;
      problems.push({ row, column: "status", message });
      continue;
    }
    if (given.surplus === 0 && cells.stripe_customer?.startsWith("cus_") === false) {
      const message = `${quoted(cells.stripe_customer)} is not the id of a Stripe customer. If this row is a total or a note, remove it.`;
      problems.push({ row, column: "stripe_customer", message });
      continue;
    }
    if (DORMANT.includes(state)) notices.push(`Row ${row}: ${subscription} is ${status}, so it is not adopted.`);
    const name = cells.name ?? description ?? cells.email ?? cells.stripe_customer;
    const running = isRunningStatus(status) && subscription && plan && { stripe_subscription: subscription, plan };
    const own: Row = { ...given, cells: { ...cells, name, ...running } };
    // A row that is broken is kept apart, so that it is refused.
    const key = (given.surplus === 0 && !given.spill && cells.stripe_customer) || `row ${row}`;
    const first = customers.get(key);
    const problem = first && clash(first, own);
    if (problem) problems.push({ row, ...problem });
    const [main, other] = first && !running ? [first, own] : [own, first];
    customers.set(key, { ...main, cells: { ...other?.cells, ...main.cells } });
  }
  return { rows: [...customers.values()].sort((a, b) => a.number - b.number), problems, notices };
}

function clash(first: Row, { cells }: Row): Omit<Problem, "row"> | null {
  const differs = (column: Column): boolean =>
    !!first.cells[column] && !!cells[column] && first.cells[column] !== cells[column];
  if (differs("stripe_subscription")) {
    const message = `Row ${first.number} has another running subscription of this customer, and an account has one. Cancel one at Stripe, or remove its row.`;
    return { column: "stripe_subscription", message };
  }
  const column = SELLERS_COLUMNS.find(differs);
  return column ? { column, message: `Row ${first.number} is the same customer's, and has another ${column}.` } : null;
}
