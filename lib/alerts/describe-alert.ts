import {
  autoTopUpState,
  haltSentences,
  overageHalt,
  PAUSE_CAUSES,
  sentences,
  whenCreditsRunOut,
} from "@/lib/billing/spending";
import { sellsCredits } from "@/lib/catalog/packs";
import { toUnits } from "@/lib/kit/amounts";
import { formatCount, formatCredits, formatDate, formatDateTime, formatMoney, formatNumber } from "@/lib/kit/format";
import type { Instant } from "@/lib/kit/time";
import { hasEndlessOverage, overageRoom, spendable } from "@/lib/ledger/core/balance";
import type { AlertNotice } from "@/lib/ledger/events";
import { trialEndOf } from "@/lib/ledger/timeline";
import type { AccountView, Balance } from "@/lib/ledger/types";

export interface AlertWords {
  title: string;
  /** What follows from it, and what to do. */
  message: string;
  tone: "ok" | "warn" | "danger";
  /** The figures as they were when it was raised. */
  facts: { label: string; value: string }[];
  /** Where an owner can act on it. */
  page: "usage" | "billing";
  /** Why auto top-up does not buy, where that bears on the alert. A mail or a page says so once for all its alerts. */
  halt: string | null;
}

/** One wording for the portal and the mail. The facts are the alert's, and the advice fits the account as it is now. */
export function describeAlert(alert: AlertNotice, view: AccountView, timeZone = "UTC"): AlertWords {
  const saysEnough = ["auto_top_up_paused", "spending_cap_reached", "billing_problem", "spike"].includes(alert.kind);
  return {
    ...wordsOf(alert, view, timeZone),
    halt: saysEnough ? null : haltSentences(autoTopUpState(view, alert.pool)),
  };
}

function wordsOf(alert: AlertNotice, view: AccountView, timeZone: string): Omit<AlertWords, "halt"> {
  const { catalog } = view;
  const balance = view.balances.get(alert.pool ?? "");
  const pool = (alert.pool && (catalog.pools.get(alert.pool)?.name ?? alert.pool)) ?? "credits";
  const money = (cents: number): string => formatMoney(BigInt(cents), catalog.currency);
  switch (alert.kind) {
    case "threshold": {
      const { drawn, allowance } = alert.data;
      const spent = alert.percent >= 100;
      const othersLeft = balance?.remaining !== 0n;
      const advice = spent
        ? "Calls now draw on your other credits."
        : "The dashboard says whether the rest will last at your present pace.";
      return {
        title: `${pool}: ${alert.percent}% of your allowance is used`,
        message: spent && !othersLeft ? whenCreditsRunOut(view, balance) : advice,
        tone: spent && !othersLeft ? "danger" : "warn",
        facts: [
          { label: "Allowance used", value: `${formatNumber(drawn)} of ${formatNumber(allowance)}` },
          ...balanceFacts(alert.data, view, timeZone),
        ],
        page: "usage",
      };
    }
    case "credits_low": {
      const { remaining } = alert.data;
      return {
        title: `${pool}: ${remaining === "0" ? "your credits are used up" : "your credits are running low"}`,
        message: sentences(
          remaining !== "0" && `A call left you with ${formatCount(remaining, "credit")}.`,
          balance && afterLastCredit(view, balance),
        ),
        tone: "warn",
        facts: [{ label: "Credits left", value: formatNumber(remaining) }],
        page: "billing",
      };
    }
    case "calls_refused":
      return {
        title: `${pool}: calls are being refused`,
        message: sentences(
          `A call needed ${formatCount(alert.data.required, "credit")}, with ${formatNumber(alert.data.remaining)} left.`,
          "Refused calls cost nothing.",
          balance && afterRefusal(view, balance, alert.data.required),
        ),
        tone: "danger",
        facts: [
          { label: "The call needed", value: formatNumber(alert.data.required) },
          ...balanceFacts(alert.data, view, timeZone, balance?.allowance),
        ],
        page: "usage",
      };
    case "key_budget_reached": {
      const { keyName, spent, budget } = alert.data;
      const until = view.standing.terms.cycle === "monthly" ? "the next cycle" : "its earlier calls are 30 days old";
      return {
        title: `${pool}: the key “${keyName}” has reached its budget`,
        message: sentences(
          `It has spent ${formatNumber(spent)} of ${formatCount(budget, "credit")}, and calls that would pass that are refused.`,
          `Raise its budget on the Keys page, or wait until ${until}. Your other keys still work.`,
        ),
        tone: "warn",
        facts: [{ label: "Key", value: keyName }],
        page: "usage",
      };
    }
    case "spike": {
      const { at, lastHour, busiestHour, keyName, keySpent } = alert.data;
      const share = keySpent === lastHour ? "all of them" : `${formatNumber(keySpent)} of them`;
      return {
        title: `${pool}: a sudden rise in spending${keyName === null ? "" : `, by the key “${keyName}”`}`,
        message: sentences(
          `Calls cost ${formatCount(lastHour, "credit")} in one hour, while your busiest hour of the 14 days before cost ${formatNumber(busiestHour)}.`,
          keyName === null
            ? `Charges with no key made up ${share}. Check that you expected them.`
            : `The key “${keyName}” spent ${share}. If you did not expect that, look for a loop in your code, or roll the key in case it has leaked.`,
        ),
        tone: "danger",
        facts: [{ label: "The hour ended", value: formatDateTime(at, timeZone) }],
        page: "usage",
      };
    }
    case "top_up_bought":
      return {
        title: `${pool}: ${formatNumber(alert.data.credits)} bought for ${money(alert.data.cents)}`,
        message: sentences(
          alert.data.automatic && "Auto top-up bought them with your saved card.",
          balance?.remaining === 0n ? "Your calls have spent them." : "They are ready to use.",
        ),
        tone: "ok",
        facts: [],
        page: "billing",
      };
    case "top_up_failed":
      return {
        title: `${pool}: a top-up of ${formatNumber(alert.data.credits)} for ${money(alert.data.cents)} failed`,
        message: sentences(alert.data.message, "No credits were added."),
        tone: "danger",
        facts: [],
        page: "billing",
      };
    case "spending_cap_reached":
      return {
        title: "Auto top-up has met its spending cap",
        message: sentences(
          "Another top-up would pass the cap.",
          balance && whetherServed(balance),
          "Raise the cap, or buy credits by hand.",
        ),
        tone: "warn",
        facts: [{ label: "Spent", value: `${money(alert.data.spentCents)} of ${money(alert.data.capCents)}` }],
        page: "billing",
      };
    case "auto_top_up_paused": {
      const state = autoTopUpState(view);
      return {
        title: "Auto top-up is paused",
        message: "why" in state ? `${state.why} ${state.cure}` : PAUSE_CAUSES[alert.data.reason],
        tone: "warn",
        facts: [],
        page: "billing",
      };
    }
    case "trial_ending": {
      const { planName, nextPlanName, endsAt } = alert.data;
      return {
        title: `Your trial of ${planName} ends on ${formatDate(endsAt, timeZone)}`,
        message: `The account then moves to ${nextPlanName}, and nothing is charged. To keep ${planName}, ${howToSubscribe(view)}.`,
        tone: "warn",
        facts: [{ label: "Trial ends", value: formatDateTime(endsAt, timeZone) }],
        page: "billing",
      };
    }
    case "trial_ended": {
      const { planName, nextPlanName } = alert.data;
      return {
        title: `Your trial of ${planName} has ended`,
        message: sentences(
          `The account has moved to ${nextPlanName}, and nothing was charged.`,
          !view.standing.terms.apiAccess && "That plan has no API access, so calls with your keys are refused.",
          `To go back to ${planName}, ${howToSubscribe(view)}.`,
        ),
        tone: "warn",
        facts: [],
        page: "billing",
      };
    }
    case "billing_problem":
      return { title: alert.data.title, message: alert.data.message, tone: "danger", facts: [], page: "billing" };
  }
}

function howToSubscribe({ paymentsOn }: AccountView): string {
  return paymentsOn ? "subscribe on the Billing page" : "contact us";
}

function afterLastCredit(view: AccountView, balance: Balance): string {
  const goesOn =
    !view.catalog.enforce || overageRoom(balance) > 0n || autoTopUpState(view, balance.pool.id).status === "on";
  const then = goesOn ? "Calls go on when none are left." : "With none left, calls that cost credits are refused.";
  return sentences(then, view.catalog.enforce && whenCreditsRunOut(view, balance));
}

/** What a customer can do about a call that did not fit. */
function afterRefusal(view: AccountView, balance: Balance, required: string): string {
  const room = spendable(balance);
  if (room === null || room >= (toUnits(required, balance.pool.decimals) ?? 0n)) return "Such a call fits now.";
  if (room === 0n) return whenCreditsRunOut(view, balance);
  const buy = view.paymentsOn && sellsCredits(view.catalog, view.standing.terms, balance.pool.id) ? "top up " : "";
  const more = `Smaller calls are still served. Ask for less in each call, ${buy}or move to a larger plan.`;
  return sentences(overageHalt(balance), more);
}

function whetherServed(balance: Balance): string {
  const room = spendable(balance);
  if (room === null || hasEndlessOverage(balance)) return "Calls are still served.";
  if (room === 0n) return "No credits are left, so calls that cost any are refused.";
  const source = room > (balance.remaining ?? 0n) ? ", counting overage" : "";
  return `Calls are still served while they fit what is left, which is ${formatCredits(room, balance.pool.decimals)}${source}.`;
}

function balanceFacts(
  { remaining, resetsAt }: { remaining: string; resetsAt: Instant | null },
  { standing }: AccountView,
  timeZone: string,
  allowance?: bigint | null,
): AlertWords["facts"] {
  const left = { label: "Credits left", value: formatNumber(remaining) };
  if (resetsAt === null) return [left];
  if (trialEndOf(standing.timeline)) return [left, { label: "Trial ends", value: formatDateTime(resetsAt, timeZone) }];
  if (allowance === 0n) return [left];
  const label = standing.terms.cycle === "rolling-30d" ? "Credits start to come back" : "Allowance resets";
  return [left, { label, value: formatDateTime(resetsAt, timeZone) }];
}
