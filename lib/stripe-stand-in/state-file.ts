import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { Records } from "./records";
import { netOf } from "./render-invoice";
import { find } from "./world";

export function loadRecords(file: string): Records {
  if (!existsSync(file)) return new Records();
  const stored: Partial<Records> = JSON.parse(readFileSync(file, "utf8"));
  const records = { ...new Records(), ...stored };
  if (stored.numbered === undefined) fillIn(records);
  return records;
}

export function saveRecords(file: string, records: Records): void {
  writeFileSync(`${file}.new`, JSON.stringify(records));
  renameSync(`${file}.new`, file);
}

/** Works out the fields that a file from Farebox 0.1.0 lacks. */
function fillIn(records: Records): void {
  for (const subscription of Object.values(records.subscriptions)) subscription.billingMode = "classic";
  for (const invoice of Object.values(records.invoices)) {
    if (invoice.status === "draft") continue;
    const { id, currency, created, intent } = invoice;
    const added = invoice.due - netOf(invoice) - invoice.tax;
    invoice.balance = { starting: Math.max(added, 0), ending: Math.max(-added, 0) };
    invoice.finalizedAt = created;
    records.numbered += 1;
    if (intent) Object.assign(find(records.intents, intent), { invoice: id, currency, created });
  }
  for (const reversal of [...Object.values(records.refunds), ...Object.values(records.disputes)]) {
    reversal.created = find(records.intents, reversal.intent).created;
  }
}
