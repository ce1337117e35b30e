import type { ImportChange } from "@/lib/accounts/import-changes";
import { listed, quoted } from "@/lib/catalog/words";
import { formatCount } from "@/lib/kit/format";
import type { Step } from "./plan-steps";

function nameOf({ customer, match }: Step): string {
  const id = match
    ? (match.account.external_id ?? match.account.id)
    : (customer.external_id ?? customer.stripe_customer);
  return quoted(id ?? "");
}

/** Shows how each value was read, so that it can be compared with the source. */
export function describeStep(step: Step, signupPlan: string): string {
  const { customer, match, changes } = step;
  const { row, name, plan = signupPlan, email, created_at: since, used, credits } = customer;
  if (match) {
    const applied = changes.filter((change) => change.applied);
    const notes = applied.flatMap(({ note }) => (note ? `. ${note.replace(/\.$/, "")}` : [])).join("");
    const found = match.byAddress ? ", found by its address," : "";
    return `Row ${row}: ${nameOf(step)}${found} gets ${listed(applied.map(describeChange), "and")}${notes}`;
  }
  const facts = [
    `plan ${plan}`,
    email,
    since && `since ${since.replace("T00:00:00Z", "")}`,
    customer.api_key && "a key",
    used && `${used} used`,
    credits && `${credits} credits`,
    customer.stripe_customer,
    customer.stripe_subscription,
  ];
  return `Row ${row}: ${nameOf(step)} ${quoted(name)}, ${facts.filter(Boolean).join(", ")}`;
}

function describeChange({ field, from, to }: ImportChange): string {
  const instead = from === null || from === "0" ? "" : ` in place of ${field === "name" ? quoted(from) : from}`;
  if (field === "keys") return "its key";
  if (field === "used" || field === "credits") return `${to} ${field}${instead}`;
  if (field === "stripe_customer" || field === "stripe_subscription") return to + instead;
  return `the ${field} ${field === "name" ? quoted(to) : to}${instead}`;
}

/** Where an account differs from its row and stays as it is, or null. */
export function describeWhatStays(step: Step): string | null {
  const left = step.changes.filter(({ applied }) => !applied);
  const differences = step.match?.account.closed_at ? ["it is closed"] : left.map(describeDifference);
  if (differences.length === 0) return null;
  const notes = new Set(left.flatMap(({ note }) => note ?? []));
  const opening = `Row ${step.customer.row}: The account ${nameOf(step)} is there already, and ${listed(differences, "and")}.`;
  return [opening, "That stays.", ...notes].join(" ");
}

function describeDifference({ field, from }: ImportChange): string {
  return field === "used" || field === "credits"
    ? `it came with ${from} ${field}`
    : `its ${field} is ${from ?? "not set"}`;
}

export function summarise(steps: readonly Step[], mood: string): string {
  const made = steps.filter(({ match }) => !match).length;
  const updated = steps.filter(({ match, write }) => match && write).length;
  const changed = updated > 0 ? `, ${updated} ${mood}updated` : "";
  return `${formatCount(made, "account")} ${mood}made${changed}, ${steps.length - made - updated} there already.`;
}
