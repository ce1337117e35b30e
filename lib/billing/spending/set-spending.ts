import { type Actor, auditAccount } from "@/lib/audit";
import { creditsText, decimalsOf } from "@/lib/catalog/by-id";
import { compareDecimals, MAX_UNITS, toUnits } from "@/lib/kit/amounts";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { formatMoney, formatNumber } from "@/lib/kit/format";
import type { TopUpRule } from "@/lib/ledger/core/top-up-blocks";
import type { AccountView } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { stripeSettings } from "../stripe/client";
import { quotePack, quoteTopUp, requireActive } from "../top-up-terms";
import { topUpRules } from "./auto-top-up-state";
import { quoteAutoTopUp } from "./quote-auto-top-up";
import { spendingFacts } from "./read-spending";
import { comingTerms } from "./what-is-coming";

export interface AutoTopUpChoice {
  accountId: string;
  /** Per cycle, over all pools, before tax. */
  capCents: bigint;
  pools: readonly {
    pool: string;
    /** One of the catalog's block sizes, or else the id of a `pack`. */
    block?: number;
    pack?: string;
    /** Credits as decimal text. Without it, only a call that does not fit buys. */
    threshold?: string | null;
  }[];
  /** The id of the quote that the owner was shown. */
  quote?: string;
}

/** Turns auto top-up on at today's rates, which is also how an owner resumes it after a pause. */
export async function setAutoTopUp(runtime: Runtime, actor: Actor, choice: AutoTopUpChoice): Promise<void> {
  stripeSettings(runtime);
  const { accountId, capCents } = choice;
  await runtime.ledger.transact(accountId, async (account) => {
    const view = await account.view();
    requireActive(view);
    if (capCents > MAX_UNITS) throw invalidRequest("cap", "The spending cap is too large.");
    const named = new Set(choice.pools.map(({ pool }) => pool));
    if (named.size === 0 || named.size < choice.pools.length) {
      throw invalidRequest("pool", "Choose one block size for each kind of credits to top up.");
    }
    const rules = choice.pools.map((each) => checkedRule(view, each, capCents));
    if (!view.standing.controls.hasCard)
      throw new FareboxError("conflict", "Save a card before turning on auto top-up.");
    if (choice.quote !== undefined && choice.quote !== quoteAutoTopUp(spendingFacts(view), rules, capCents).id) {
      const message =
        "The amounts have changed since they were shown, so nothing was saved. Check the new ones, and agree again.";
      throw new FareboxError("conflict", message);
    }
    const pools = rules.map(({ pool, rate, pack, block, threshold }) => {
      return {
        pool: pool.id,
        rate: rate && agreedRate(view, pool.id, rate),
        ...(pack && { pack: { id: pack.id, cents: Number(pack.cents) } }),
        blockUnits: Number(block),
        thresholdUnits: threshold === null ? null : Number(threshold),
      };
    });
    await account.apply({ type: "configure", autoTopUp: { capCents: Number(capCents), pools, paused: null } });
    const summary = `Turned auto top-up on, with a cap of ${formatMoney(capCents, view.catalog.currency)}`;
    await auditAccount(account, actor, { action: "payment.auto_top_up_set", summary });
  });
}

export async function turnOffAutoTopUp(runtime: Runtime, actor: Actor, accountId: string): Promise<void> {
  await runtime.ledger.transact(accountId, async (account) => {
    await account.apply({ type: "configure", autoTopUp: null });
    await auditAccount(account, actor, { action: "payment.auto_top_up_off", summary: "Turned auto top-up off" });
  });
}

/** Sets the customer's own limit on a pool's overage, in credits as decimal text. Null leaves only the seller's. */
export async function setOverageCeiling(
  runtime: Runtime,
  actor: Actor,
  { accountId, pool, credits }: { accountId: string; pool: string; credits: string | null },
): Promise<void> {
  await runtime.ledger.transact(accountId, async (account) => {
    const { catalog, standing } = await account.view();
    const overage = standing.terms.overage.get(pool);
    if (!overage) throw invalidRequest("pool", "Your plan has no overage for these credits.");
    const overageCeilings = standing.controls.overageCeilings.filter((ceiling) => ceiling.pool !== pool);
    if (credits !== null) {
      const units = toUnits(credits, decimalsOf(catalog, pool));
      if (units === null || units > (overage.max ?? units)) {
        const most = overage.max === null ? "up" : `to ${formatNumber(creditsText(catalog, pool, overage.max))}`;
        throw invalidRequest("credits", `Give a number of credits from 0 ${most}.`);
      }
      overageCeilings.push({ pool, units: Number(units) });
    }
    await account.apply({ type: "configure", overageCeilings });
    const summary = credits === null ? "Removed the overage ceiling" : `Set the overage ceiling to ${credits} credits`;
    await auditAccount(account, actor, { action: "payment.overage_ceiling_set", summary, data: { pool } });
  });
}

function checkedRule(view: AccountView, choice: AutoTopUpChoice["pools"][number], capCents: bigint): TopUpRule {
  const isAgreed = topUpRules(view).some(({ pack }) => pack?.id === choice.pack);
  const { pool, rate, pack, units, cents } =
    choice.pack === undefined
      ? quoteTopUp(view, choice.pool, choice.block ?? 0)
      : quotePack(view, choice.pack, isAgreed);
  if (pool.id !== choice.pool) throw invalidRequest("pack", `That pack has ${pool.name}. Choose one of this pool.`);
  if (capCents < cents) {
    throw invalidRequest(
      "cap",
      `The cap must cover one ${pack ? "pack" : "block"}, which is ${formatMoney(cents, view.catalog.currency)}.`,
    );
  }
  const threshold = choice.threshold ? toUnits(choice.threshold, pool.decimals) : undefined;
  if (threshold === null)
    throw invalidRequest(`threshold:${pool.id}`, "The threshold must be a number of credits, 0 or more.");
  return { pool, rate, pack, block: units, threshold: threshold ?? null };
}

/** Changing the settings does not take back an agreement to the higher rate of a plan that is to come. */
function agreedRate(view: AccountView, pool: string, rate: string): string {
  const agreed = view.standing.controls.autoTopUp?.pools.find((each) => each.pool === pool)?.rate;
  const isComing = comingTerms(view).some(({ terms }) => terms.topUpRate.get(pool) === agreed);
  return agreed && isComing && compareDecimals(agreed, rate) > 0 ? agreed : rate;
}
