import { autoTopUpState, type Forecast, sentences, whenCreditsRunOut } from "@/lib/billing/spending";
import { sellsCredits } from "@/lib/catalog/packs";
import { formatCredits, formatLongDay, formatMoney } from "@/lib/kit/format";
import type { Instant } from "@/lib/kit/time";
import { overageRoom } from "@/lib/ledger/core/balance";
import { trialEndOf } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import { localDate } from "@/lib/usage/calendar";
import type { Outlook } from "@/lib/usage/read-outlook";

export interface Verdict {
  tone: "ok" | "info" | "warn" | "danger" | "neutral";
  text: string;
}

/** Answers "will it last?" in a sentence. */
export function verdictOf(
  view: AccountView,
  { balance, pace }: Outlook,
  forecast: Forecast | undefined,
  timeZone: string,
): Verdict {
  const { pool, remaining, limit, held } = balance;
  if (view.standing.closedAt !== null) return { tone: "neutral", text: "Credits ended when the account closed." };
  if (!forecast) return { tone: "ok", text: "Your plan has no limit on these credits." };
  const { runsOutAt, stop, topUps, overage } = forecast;
  const money = (cents: bigint): string => formatMoney(cents, view.catalog.currency, { trim: true });
  const when = (at: Instant): string =>
    localDate(at, timeZone) === localDate(view.now, timeZone) ? "today" : `on ${formatLongDay(at, timeZone)}`;
  const isUsedUp = remaining === 0n && held === 0n;
  const inPacks =
    view.catalog.packs.size > 0 && view.paymentsOn && sellsCredits(view.catalog, view.standing.terms, pool.id);
  if (isUsedUp && limit === 0n && !balance.overage && !inPacks)
    return { tone: "neutral", text: "These credits are not in your plan." };
  if (isUsedUp && (pace.units === 0n || (stop && stop.at <= view.now) || !view.catalog.enforce)) {
    const isServed =
      !view.catalog.enforce || overageRoom(balance) > 0n || autoTopUpState(view, pool.id).status === "on";
    // The alert above the card says what to do about refused calls.
    if (!isServed) return { tone: "danger", text: "Used up, so calls that cost credits are refused." };
    return { tone: "info", text: `Used up. ${whenCreditsRunOut(view, balance)}` };
  }
  if (pace.units === 0n) return { tone: "neutral", text: "No credits were used in the last 7 days." };

  const cap = money(BigInt(view.standing.controls.autoTopUp?.capCents ?? 0));
  if (stop?.cause === "cap" && topUps.units > 0n) {
    return { tone: "warn", text: `Auto top-up reaches your ${cap} cap ${when(stop.at)}; then calls stop.` };
  }
  if (stop?.cause === "ceiling")
    return { tone: "warn", text: `Overage reaches its ceiling ${when(stop.at)}; then calls stop.` };
  if (stop) return { tone: "warn", text: `At this pace, credits run out ${when(stop.at)}; then calls stop.` };
  const about = ({ units, cents }: Forecast["topUps"]): string =>
    `${formatCredits(units, pool.decimals)} more for ${money(cents)}`;
  if (topUps.units > 0n || overage.units > 0n) {
    const text = sentences(
      isUsedUp
        ? "Your credits are used up."
        : runsOutAt !== null && `At this pace, credits run out ${when(runsOutAt)}.`,
      topUps.units > 0n && `Auto top-up will buy about ${about(topUps)}, within your ${cap} cap.`,
      overage.units > 0n && `Overage will cover about ${about(overage)}.`,
    );
    return { tone: "info", text };
  }
  if (runsOutAt !== null)
    return { tone: "info", text: `At this pace, credits run out ${when(runsOutAt)}. Calls are still served.` };
  if (trialEndOf(view.standing.timeline))
    return { tone: "ok", text: "At this pace, credits last until the trial ends." };
  if (balance.allowance === 0n && balance.cycle === "monthly") {
    return { tone: "ok", text: `At this pace, credits last past ${formatLongDay(view.cycle.end, timeZone)}.` };
  }
  return {
    tone: "ok",
    text: balance.cycle === "monthly" ? "At this pace, credits last until the reset." : "At this pace, credits last.",
  };
}
