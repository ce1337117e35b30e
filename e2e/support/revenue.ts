import { loadRecords } from "@/lib/stripe-stand-in/state-file";
import type { Client } from "./client";
import { expected } from "./http";

/** A report's amounts that are not 0, with the parts of `earned` beside the others. Recurring revenue is left out. */
export function amountsOf({ earned, ...report }: Record<string, unknown> = {}) {
  const amounts = Object.entries({ ...report, ...(earned as object) });
  return Object.fromEntries(
    amounts.filter(([name, value]) => name !== "total" && /^-?(?!0\.00$)\d+\.\d\d$/.test(`${value}`)),
  );
}

/** Every account of the month, from all pages. */
export async function revenueByAccount(farebox: Client, month: string, limit = 100) {
  const rows = [];
  for (let cursor = ""; cursor !== null; ) {
    const path = `/reports/revenue?month=${month}&by=account&limit=${limit}${cursor && `&cursor=${cursor}`}`;
    const page = expected(200, await farebox.seller("GET", path));
    rows.push(...page.data);
    cursor = page.next_cursor;
  }
  return rows;
}

/** The cents that a stand-in collected in a month, by its own records. An invoice may be paid long after it is made. */
export function collectedIn(stateFile: string, month: string): number {
  const { intents, invoices } = loadRecords(stateFile);
  return Object.values(intents).reduce((sum, { status, amount, invoice, created }) => {
    const paidAt = new Date((invoices[invoice]?.paidAt ?? created) * 1000).toISOString();
    return status === "succeeded" && paidAt.startsWith(month) ? sum + amount : sum;
  }, 0);
}
