import { compareTerms, type TermDifference } from "@/lib/catalog/terms/compare-terms";
import type { PlanTerms, Pool } from "@/lib/catalog/types";
import { compareDecimals, maxOf, type Units } from "@/lib/kit/amounts";
import type { Instant } from "@/lib/kit/time";
import { allowanceOf } from "@/lib/ledger/core/balance";
import { topUpRuleOf } from "@/lib/ledger/core/top-up-rules";
import type { Interval, Phase } from "@/lib/ledger/timeline";
import { trialEndOf } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import { choiceOf } from "../timeline/phases";
import { listPrice } from "../timeline/prices";
import type { Change } from "./change";

/** What a change does beside its price. Whoever confirms it has been shown each of these. */
export interface Effects {
  apiAccessEnds: boolean;
  negotiatedTermsEnd: boolean;
  /** An admin's change ends the subscription now. */
  subscriptionEnds: boolean;
  /** The change ends a trial, and so starts with nothing used. */
  trialEnds: boolean;
  /** The new terms have no price, so the subscription goes on at its present price. */
  priceIsKept: boolean;
  /** The new billing interval, if the change alters the interval. */
  intervalBecomes: Interval | null;
  /** The customer's earlier change or cancellation, which this one drops. */
  drops: (Pick<Phase, "source" | "from" | "price"> & { planName: string }) | null;
  /** The terms that get worse. */
  losses: TermDifference[];
  /** Auto top-up pauses when the change begins, unless the owner agrees to these rates. */
  topUpRates: { pool: Pool; agreed: string; rate: string }[];
  /** The pools for which auto top-up is on and the new plan sells nothing. */
  topUpsStop: Pool[];
}

/** One pool on both sides of a change. Null is unlimited. */
export interface PoolChange {
  pool: Pool;
  allowanceBefore: Units | null;
  allowanceAfter: Units | null;
  leftBefore: Units | null;
  /** The credits left when the change begins, supposing that no more are used until then. */
  leftAfter: Units | null;
  /** The bought credits that are left, by when they end. Null is never. */
  bought: { units: Units; endsAt: Instant | null }[];
}

export function effectsOf(account: AccountView, { kind, phase, timeline }: Change, terms: PlanTerms): Effects {
  const { catalog, standing } = account;
  const { present } = standing.timeline;
  const [choice, choiceAfter] = [choiceOf(standing.timeline), choiceOf(timeline)];
  const stands = choiceAfter && (kind === "terms" || kind === "current");
  const agreed = (standing.controls.autoTopUp?.pools ?? []).flatMap((own) => {
    const rule = topUpRuleOf(catalog, standing.terms, own);
    return rule ? { pool: rule.pool, agreed: own.rate, after: topUpRuleOf(catalog, terms, own) } : [];
  });
  const interval = phase.price?.interval;
  return {
    apiAccessEnds: standing.terms.apiAccess && !terms.apiAccess,
    negotiatedTermsEnd: Object.keys(present.overrides).length > 0 && Object.keys(phase.overrides).length === 0,
    subscriptionEnds: kind === "terms" && present.price !== null && phase.price === null,
    trialEnds: trialEndOf(standing.timeline) !== null && trialEndOf(timeline) === null,
    priceIsKept: interval !== undefined && listPrice(catalog, phase, interval) === null,
    intervalBecomes: interval && present.price && interval !== present.price.interval ? interval : null,
    drops:
      choice && !stands
        ? { source: choice.source, from: choice.from, price: choice.price, planName: choice.plan.base.name }
        : null,
    losses: compareTerms(catalog, standing.terms, terms).filter(({ better }) => !better),
    topUpRates: agreed.flatMap(({ pool, agreed, after }) =>
      agreed && after?.rate && compareDecimals(after.rate, agreed) > 0 ? { pool, agreed, rate: after.rate } : [],
    ),
    topUpsStop: agreed.flatMap(({ pool, after }) => (after ? [] : pool)),
  };
}

/** `unusedFrom` is when the new terms start with nothing used, or null if what the cycle has used still counts. */
export function poolChangesOf(account: AccountView, terms: PlanTerms, unusedFrom: Instant | null): PoolChange[] {
  return [...account.balances.values()].map(({ pool, allowance, remaining, drawn, held, owed }) => {
    const grants = account.grants.filter((grant) => grant.pool === pool.id && grant.unspent > 0n);
    const lasting = grants.filter(({ expiresAt }) => expiresAt === null || expiresAt > (unusedFrom ?? account.now));
    const granted = lasting.reduce((sum, { unspent }) => sum + unspent, 0n);
    const allowanceAfter = allowanceOf({ ...account.standing, terms }, pool.id);
    const used = unusedFrom === null ? drawn : 0n;
    const inFlight = (unusedFrom ?? account.now) > account.now ? 0n : held;
    // New credits pay debts first. A change that begins after the next reset finds the debts paid by that reset.
    const taken = inFlight + ((unusedFrom ?? account.now) > account.cycle.end ? 0n : owed);
    return {
      pool,
      allowanceBefore: allowance,
      allowanceAfter,
      leftBefore: remaining,
      leftAfter: allowanceAfter === null ? null : maxOf(0n, maxOf(0n, allowanceAfter - used) + granted - taken),
      bought: grants.flatMap(({ kind, unspent, expiresAt }) =>
        kind === "top_up" ? { units: unspent, endsAt: expiresAt } : [],
      ),
    };
  });
}
