import type { ReactNode } from "react";
import { formatCount } from "@/components/ui";
import type { MoveGroup, MovePreview } from "@/lib/admin/catalog/preview-move";
import type { PlanTerms } from "@/lib/catalog/types";
import { describePrice } from "../accounts/billing-words";

const GROUPS = 12;

/** What a plan's accounts will pay on `plan`, a line for each group that pays the same. */
export function MoveOutcome({ preview, plan }: { preview: MovePreview; plan: PlanTerms }): ReactNode {
  const { groups, accounts, withOwnChange, leftOut } = preview;
  const others = groups.slice(GROUPS).reduce((sum, group) => sum + group.accounts, 0);
  const lines = [
    accounts + leftOut === 0 && "No account is affected.",
    ...groups.slice(0, GROUPS).map((group) => describeGroup(group, plan)),
    others > 0 && `${formatCount(others, "other account")} with other prices, by the same rules.`,
    withOwnChange > 0 &&
      `${formatCount(withOwnChange, "customer has", "customers have")} asked for a change or cancelled, which stands and decides what they pay next.`,
    leftOut > 0 &&
      `${formatCount(leftOut, "account is", "accounts are")} not moved, since a negotiated price would buy no API access.`,
    accounts > 0 && !plan.apiAccess && `${plan.name} has no API access.`,
  ].filter((line) => typeof line === "string");
  return (
    <ul className="list-disc space-y-1 pl-5">
      {lines.map((line) => (
        <li key={line}>{line}</li>
      ))}
    </ul>
  );
}

function describeGroup({ accounts, before, after, priced }: MoveGroup, { name, currency }: PlanTerms): string {
  if (!before) {
    return `${formatCount(accounts, "account")} with no subscription: ${priced ? `nobody is billed for ${name}` : "nothing is billed"}.`;
  }
  const subscribers = `${formatCount(accounts, "subscriber")} at ${describePrice(before, currency)}`;
  if (!after) return `${subscribers}: the subscription ends, since ${name} is free.`;
  const kept = after.cents === before.cents && after.interval === before.interval;
  return `${subscribers}: ${kept ? "that price is kept" : `${describePrice(after, currency)} from the next renewal`}.`;
}
