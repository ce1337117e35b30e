import { sellsCredits } from "@/lib/catalog/packs";
import { formatCredits, formatMoney, formatRate } from "@/lib/kit/format";
import { whenUpgradeStarts } from "@/lib/ledger/core/advice";
import { netCredits, overageRoom } from "@/lib/ledger/core/balance";
import { trialEndOf } from "@/lib/ledger/timeline";
import type { AccountView, Balance } from "@/lib/ledger/types";
import { autoTopUpState, topUpRules } from "./auto-top-up-state";
import { mostOverageCents } from "./overage";
import type { SpendingFacts } from "./quote-auto-top-up";

export function spendingFacts(view: AccountView): SpendingFacts {
  const { catalog, standing, balances } = view;
  return {
    currency: catalog.currency,
    monthly: standing.terms.cycle === "monthly",
    spentCents: view.autoTopUpSpentCents,
    overageCents: mostOverageCents(view),
    pools: [...balances.values()].map((balance) => ({
      pool: balance.pool,
      net: netCredits(balance),
      overageRoom: overageRoom(balance),
      pending: standing.controls.topUps.some(({ pool, pending }) => pending && pool === balance.pool.id),
    })),
  };
}

/** What becomes of calls once nothing is left in a pool. The sentences promise only what would happen now. */
export function whenCreditsRunOut(view: AccountView, balance: Balance): string {
  const { catalog, standing } = view;
  if (!catalog.enforce) return "Your calls are still served.";
  const { pool, overage } = balance;
  const state = autoTopUpState(view, pool.id);
  const money = (cents: bigint): string => formatMoney(cents, catalog.currency, { trim: true });
  const buys = `up to your spending cap of ${money(BigInt(standing.controls.autoTopUp?.capCents ?? 0))}`;
  if (overage && overageRoom(balance) > 0n) {
    const most = mostOverageCents(view, pool.id);
    const limit =
      overage.max === null || most === null
        ? "with no ceiling"
        : `up to your ceiling of ${formatCredits(overage.max, pool.decimals)} credits (${money(most)})`;
    const billed = `billed as overage at ${formatRate(overage.rate, catalog.currency)} a credit, ${limit}`;
    if (state.status !== "on") return `Further calls are ${billed}.`;
    if (topUpRules(view).some((rule) => rule.pool.id === pool.id && rule.threshold !== null))
      return `Auto top-up buys more first, ${buys}. What it does not cover is ${billed}.`;
    return overage.max === null
      ? `Further calls are ${billed}.`
      : `Further calls are first ${billed}. Only then does auto top-up buy more, ${buys}.`;
  }
  if (state.status === "on")
    return sentences(overageHalt(balance), `Auto top-up buys more as calls need them, ${buys}.`);
  const buy = view.paymentsOn && sellsCredits(catalog, standing.terms, pool.id) ? "top up, " : "";
  if (trialEndOf(standing.timeline)) return `To make more calls, ${buy && "top up or "}subscribe.`;
  // With no allowance and no overage, a reset brings nothing.
  if (balance.allowance === 0n && !overage) {
    const more = buy ? "buy more credits" : "move to a larger plan or ask us for more credits";
    return whenUpgradeStarts(standing, view.now) ?? `To make more calls, ${more}.`;
  }
  const wait = standing.terms.cycle === "rolling-30d" ? "wait for credits to come back" : "wait for the reset";
  return sentences(
    overageHalt(balance),
    whenUpgradeStarts(standing, view.now) ?? `To make more calls, ${buy}move to a larger plan or ${wait}.`,
  );
}

/** Why no more overage can be drawn, where the plan has some and the customer has not turned it off. */
export function overageHalt({ overage }: Balance): string | null {
  if (!overage || overage.max === 0n) return null;
  if (overage.needsCard) return "Overage needs a saved card, which an owner can add on the Billing page.";
  if (overage.blocked) return "Overage is stopped while an invoice is unpaid or disputed.";
  return overage.max !== null && overage.used >= overage.max ? "Overage has reached its ceiling for this cycle." : null;
}

export function sentences(...parts: (string | null | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}
