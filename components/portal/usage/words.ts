import type { CostKind } from "@/lib/billing";
import { sentences } from "@/lib/billing/spending";
import { NO_CHARGE } from "@/lib/catalog/labels";
import type { Units } from "@/lib/kit/amounts";
import { formatCredits, formatDate, formatDateTime, formatNumber } from "@/lib/kit/format";
import { trialEndOf } from "@/lib/ledger/timeline";
import type { AccountView, Balance, Entry, Grant, Returned } from "@/lib/ledger/types";
import { isDate, type Span } from "@/lib/usage/calendar";
import type { Range } from "@/lib/usage/ranges";
import type { Receipt } from "@/lib/usage/read-receipt";
import { spanParams } from "./read-filters";

export const GRANT_KINDS: Record<Grant["kind"], string> = {
  gift: "Gifted",
  top_up: "Bought",
  rollover: "Rolled over",
};

export const COST_KINDS: readonly { id: CostKind; name: string; short: string }[] = [
  { id: "plan", name: "Plan", short: "plan" },
  { id: "credits", name: "Bought credits", short: "top-ups" },
  { id: "overage", name: "Overage", short: "overage" },
];

/** Names the period that a range is compared with. */
export function nameBefore(range: Range | undefined, { standing }: AccountView): string {
  if (standing.terms.cycle !== "monthly" || !range?.endsWith("cycle")) return "The period before";
  return range === "cycle" ? "Last cycle" : "The cycle before";
}

/** Such as "Up 12% on last cycle", over as many days. Empty where there is nothing to compare with. */
export function changeText(now: bigint, before: bigint, beforeName: string): string {
  if (before <= 0n) return "";
  const percent = percentOf(now > before ? now - before : before - now, before);
  const change = percent === 0 ? "Level with" : `${now > before ? "Up" : "Down"} ${formatNumber(percent)}% on`;
  return `${change} ${beforeName === "Last cycle" ? "this point in " : ""}${beforeName.toLowerCase()}`;
}

/** Rounded down, as for alerts, so that 100% means all of it. */
export function percentOf(part: Units, whole: Units): number {
  return whole > 0n ? Number((part * 100n) / whole) : 0;
}

export function spanText(span: Span, timeZone: string): string {
  const ends = isDate(spanParams(span, timeZone).from)
    ? [formatDate(span.from, timeZone), formatDate(span.to - 1, timeZone)]
    : [formatDateTime(span.from, timeZone), formatDateTime(span.to, timeZone)];
  return [...new Set(ends)].join(" – ");
}

/** The price's own words, without the operation's name that they usually start with. */
export function arithmeticOf({ detail, operation }: Entry, operationName: string | null): string {
  const description = detail.description ?? "";
  // A direct charge has no arithmetic, and its words may end in its amount.
  if (operation === null) return description.replace(/^(Direct charge): [\d.]+$/, "$1");
  return description.startsWith(`${operationName}: `) ? description.slice(`${operationName}: `.length) : description;
}

/** Why a call cost nothing, or null where it was priced. */
export function whyFree({ outcome, status, detail }: Entry): string | null {
  if (outcome === "duplicate") return "A repeat of a call that was already paid for";
  if (outcome !== "failed") return null;
  if (detail.withheld) return "The answer was withheld, as it could not be paid for";
  const why = detail.description?.split(`: ${NO_CHARGE}as `)[1];
  if (why) return `Free, as ${why}`;
  if (status && status < 300) return "The answer held nothing that is charged for";
  return status ? `Answered ${status}, which is not charged` : "The call failed, so it is not charged";
}

/** What a charge drew on, in the order of drawing. */
export function sourcesOf({ entry, grants }: Receipt): { id: string; name: string; units: Units; grant?: Grant }[] {
  const drawn = (entry.detail.grants ?? []).map(({ id, units }) => {
    const grant = grants.find((one) => one.id === id);
    return { id, name: `${GRANT_KINDS[grant?.kind ?? "gift"].toLowerCase()} credits`, units: BigInt(-units), grant };
  });
  return [
    { id: "allowance", name: "the allowance", units: entry.fromAllowance },
    ...drawn,
    { id: "overage", name: "overage", units: entry.fromOverage },
  ].filter(({ units }) => units > 0n);
}

/** Such as "40 base + 5 comps = 45, from the allowance, 4,955 left". */
export function receiptSentence(receipt: Receipt): string {
  const { entry, pool } = receipt;
  const credits = (units: Units): string => formatCredits(units, pool.decimals);
  const free = whyFree(entry);
  const arithmetic = arithmeticOf(entry, receipt.operationName);
  const sources = new Intl.ListFormat("en-US").format(new Set(sourcesOf(receipt).map(({ name }) => name)));
  const price = entry.credits + entry.unpaid;
  return [
    free ? `${free}: 0` : [arithmetic, credits(price)].filter(Boolean).join(entry.operation ? " = " : ": "),
    entry.unpaid > 0n && `of which ${credits(entry.credits)} fitted`,
    entry.detail.debt && `${credits(entry.unpaid)} became a debt`,
    sources && `from ${sources}`,
    entry.remaining !== null && `${credits(entry.remaining)} left`,
  ]
    .filter(Boolean)
    .join(", ");
}

/** What became of a reversed charge's credits, but for those that went back to the balance. */
export function returnedNotes(returned: Returned, decimals: number): string {
  const { ended, regranted, overageDropped, overageRefunded } = returned;
  const credits = (units: number): string => formatCredits(BigInt(units), decimals);
  return sentences(
    ended > 0 && `${credits(ended)} could not come back, since their cycle or grant had ended.`,
    regranted > 0 && "They were given as a gift instead.",
    overageDropped > 0 && `${credits(overageDropped)} of overage will not be invoiced.`,
    overageRefunded > 0 && `${credits(overageRefunded)} of overage had been invoiced, and that money is given back.`,
  );
}

export function returnedSentences(returned: Returned, decimals: number): string {
  const back = formatCredits(BigInt(returned.credits), decimals);
  return sentences(returned.credits > 0 && `${back} came back to the balance.`, returnedNotes(returned, decimals));
}

/** What happens at a monthly balance's `resetsAt`. Null where nothing does, since the account lives on grants alone. */
export function resetLabel({ standing }: AccountView, { allowance, grants, used, overage }: Balance): string | null {
  if (trialEndOf(standing.timeline)) return "Trial ends";
  return allowance === 0n && !overage && grants + used > 0n ? null : "Resets";
}
