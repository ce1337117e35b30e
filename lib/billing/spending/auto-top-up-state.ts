import { packsFor } from "@/lib/catalog/packs";
import { pow10 } from "@/lib/kit/amounts";
import { formatMoney } from "@/lib/kit/format";
import { centsOfBlocks, type TopUpRule } from "@/lib/ledger/core/top-up-blocks";
import { topUpRuleOf } from "@/lib/ledger/core/top-up-rules";
import type { AccountView, PauseReason } from "@/lib/ledger/types";

/** `paused` waits for an owner to resume. `stopped` starts again by itself once its cause is gone. */
export type AutoTopUpState =
  | { status: "off" | "on" }
  | { status: "paused" | "stopped"; cause: PauseReason | "not_sold" | "cap"; why: string; cure: string };

export const PAUSE_CAUSES: Record<PauseReason, string> = {
  declined: "The last payment from the card did not go through.",
  authentication_required: "The bank wants each payment from this card to be confirmed.",
  refund: "A payment was refunded.",
  dispute: "A payment was disputed.",
  rate_rise: "The price of credits has risen above the one that was agreed.",
  no_card: "No card was saved when credits were needed.",
  spike: "Spending rose suddenly, and an owner chose to pause it in that case.",
  debt: "An amount that is still owed would take the next payment past the spending cap.",
};

const RESUME = "It buys nothing until an owner resumes it.";

const PAUSE_CURES: Partial<Record<PauseReason, string>> = {
  declined: "It buys nothing until an owner checks the card and resumes it.",
  authentication_required: "It buys nothing until an owner saves another card and resumes it.",
  rate_rise: "It buys nothing until an owner agrees to the new price, or the price falls again.",
  spike: "It buys nothing until an owner has checked the calls and resumes it.",
  debt: "It buys nothing until an owner resumes it with a higher cap.",
};

/** Whether auto top-up would buy now, in any pool or in one, and if not, why. Every page and mail asks this. */
export function autoTopUpState(view: AccountView, poolId?: string): AutoTopUpState {
  const { standing, catalog } = view;
  const { autoTopUp, hasCard } = standing.controls;
  if (!autoTopUp?.pools.some(({ pool }) => pool === (poolId ?? pool))) return { status: "off" };
  const stopped = (cause: "not_sold" | "no_card" | "cap", why: string, cure: string): AutoTopUpState => {
    return { status: "stopped", cause, why, cure };
  };
  if (!view.paymentsOn) return stopped("not_sold", "Payments are off.", "Nothing is bought meanwhile.");
  if (!catalog.enforce) return stopped("not_sold", "Calls are served at any balance.", "Nothing is bought meanwhile.");
  if (standing.suspended) return stopped("not_sold", "The account is suspended.", "Nothing is bought meanwhile.");
  const rules = topUpRules(view).filter(({ pool }) => pool.id === (poolId ?? pool.id));
  if (rules.length === 0 && autoTopUp.pools.some(({ pool, pack }) => pack && pool === (poolId ?? pool))) {
    const why = `The pack that was chosen is no longer sold on the ${standing.terms.name} plan.`;
    return stopped("not_sold", why, "It buys nothing until an owner chooses something else.");
  }
  if (rules.length === 0) {
    const why = `The ${standing.terms.name} plan does not sell these credits.`;
    return stopped("not_sold", why, "It buys nothing until the account is on a plan that does.");
  }
  if (!hasCard) return stopped("no_card", "No card is saved.", "It buys nothing until an owner saves one.");
  const { paused } = autoTopUp;
  if (paused)
    return { status: "paused", cause: paused, why: PAUSE_CAUSES[paused], cure: PAUSE_CURES[paused] ?? RESUME };
  const room = BigInt(autoTopUp.capCents) - view.autoTopUpSpentCents;
  if (rules.some((rule) => centsOfBlocks(rule, 1n, catalog.currency) <= room)) return { status: "on" };
  const cap = formatMoney(BigInt(autoTopUp.capCents), catalog.currency, { trim: true });
  const renewal = standing.terms.cycle === "monthly" ? "the next cycle starts" : "earlier top-ups are 30 days old";
  const why = `Another ${rules.every(({ pack }) => pack) ? "pack" : "block"} would pass the spending cap of ${cap}.`;
  return stopped("cap", why, `It buys nothing until an owner raises the cap, or ${renewal}.`);
}

/** "Auto top-up is paused. A payment was refunded. It buys nothing until…"; null while it is on or off. */
export function haltSentences(state: AutoTopUpState): string | null {
  return "why" in state ? `${haltTitle(state.status)}. ${state.why} ${state.cure}` : null;
}

export function haltTitle(status: "paused" | "stopped"): string {
  return status === "paused" ? "Auto top-up is paused" : "Auto top-up has stopped";
}

/** The owner's settings, in the pools where the plan sells credits. */
export function topUpRules({ standing, catalog }: AccountView): TopUpRule[] {
  return (standing.controls.autoTopUp?.pools ?? []).flatMap(
    (agreed) => topUpRuleOf(catalog, standing.terms, agreed) ?? [],
  );
}

/** Every block and pack that an owner could choose for auto top-up, pool by pool, as rules with no threshold. */
export function topUpOffers(view: AccountView): TopUpRule[] {
  const { catalog } = view;
  const { terms } = view.standing;
  // The pack that is agreed stays a choice while a catalog that removes it waits.
  const onOffer = new Set([...packsFor(catalog, terms), ...topUpRules(view).flatMap(({ pack }) => pack ?? [])]);
  return [...catalog.pools.values()].flatMap((pool) => {
    const rate = terms.topUpRate.get(pool.id);
    const blocks = rate
      ? catalog.topUps.blocks.map((credits) => ({ rate, block: BigInt(credits) * pow10(pool.decimals) }))
      : [];
    const packs = [...onOffer]
      .filter((pack) => pack.pool.id === pool.id)
      .map((pack) => ({ rate: null, pack, block: pack.units }));
    return [...blocks, ...packs].map((size) => ({ ...size, pool, threshold: null }));
  });
}
