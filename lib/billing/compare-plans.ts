import { averageCents, costOnPlan } from "@/lib/catalog/describing/calculate-month";
import type { PlanTerms } from "@/lib/catalog/types";
import type { Units } from "@/lib/kit/amounts";
import type { Kit } from "@/lib/kit/kit";
import { floorTo, ROLLUP_MS } from "@/lib/kit/time";
import { ROLLING_MS } from "@/lib/ledger/core/cycles";
import { readOpenings } from "@/lib/ledger/openings";
import { trialEndOf } from "@/lib/ledger/timeline";
import type { Billing } from "./read-billing";
import { centsPer } from "./timeline/prices";

/** What the last 30 days' usage costs in a month on one plan, with the top-ups and overage that it needs. */
export interface PlanPrice {
  plan: PlanTerms;
  cents: bigint;
  isPresent: boolean;
  /** Why the plan could not have served those calls. */
  problems: string[];
}

export interface CheaperPlan {
  plan: PlanTerms;
  cents: bigint;
  /** On the account's present terms. */
  presentCents: bigint;
}

export interface PlanComparison {
  /** In the catalog's order. Empty where there is no usage to price, or nothing to compare. */
  prices: PlanPrice[];
  cheaper: CheaperPlan | null;
}

const NOTHING: PlanComparison = { prices: [], cheaper: null };

/** Prices the account's last 30 days on each plan that it could choose, as the calculator would. */
export async function comparePlans({ prisma }: Kit, billing: Billing): Promise<PlanComparison> {
  const { id: accountId, catalog, standing, now } = billing.account;
  const { subscription, offers } = billing;
  const paying = standing.timeline.present.price;
  const presentPrice = paying ? centsPer("month", paying) : standing.terms.priceCents;
  // A trial costs nothing and will not last, so no plan can be weighed against it.
  if (presentPrice === null || standing.closedAt !== null || trialEndOf(standing.timeline)) return NOTHING;
  const from = new Date(floorTo(now - ROLLING_MS, ROLLUP_MS));
  const sums = await prisma.rollup.groupBy({
    by: ["pool", "operation"],
    where: { accountId, at: { gte: from } },
    _sum: { credits: true, calls: true },
  });
  const credits = new Map<string, Units>();
  for (const { pool, _sum } of sums) credits.set(pool, (credits.get(pool) ?? 0n) + (_sum.credits ?? 0n));
  for (const opening of await readOpenings(prisma, accountId, { from: from.getTime() })) {
    if (!opening.detail.carried) credits.set(opening.pool, (credits.get(opening.pool) ?? 0n) + opening.credits);
  }
  const lines = sums.flatMap(({ operation: id, _sum }) => {
    const operation = catalog.operations.get(id);
    return operation ? { operation, calls: _sum.calls ?? 0, sizes: {} } : [];
  });
  // Where a price reads the plan, these sums do not say what the same calls would cost on another plan.
  if (sums.length === 0 || lines.some(({ operation }) => operation.byPlan)) return NOTHING;

  const priced = (plan: PlanTerms, monthlyCents: bigint): PlanPrice => {
    const cost = costOnPlan(catalog, plan, lines, credits);
    const cents = averageCents({ ...cost, monthlyCents: monthlyCents + cost.extraCents });
    return { plan, cents, isPresent: plan.id === standing.terms.id, problems: cost.problems };
  };
  const present = priced(standing.terms, presentPrice);
  const others = offers
    .filter(({ plan, interval }) => plan.id !== standing.terms.id && interval === (paying?.interval ?? "month"))
    .map(({ quote, priceCents: cents, interval }) => ({
      quote,
      price: priced(quote.terms, centsPer("month", { cents, interval })),
    }));
  if (others.length === 0) return NOTHING;

  // An adopted account's earlier calls were counted elsewhere, so its age is that of its billing here.
  const opened =
    (await prisma.billingAccount.findUnique({ where: { accountId } })) ??
    (await prisma.account.findUniqueOrThrow({ where: { id: accountId } }));
  const hasWholeMonth = opened.createdAt.getTime() <= now - ROLLING_MS;
  // Part of a month makes a smaller plan look better than it is. A larger plan only gains from the rest.
  const [best] = others
    .filter(({ quote, price }) => !quote.blocked && quote.kind !== "cancel" && price.problems.length === 0)
    .filter(({ quote, price }) => price.cents < present.cents && (hasWholeMonth || quote.kind === "upgrade"))
    .map(({ price }) => price)
    .sort((a, b) => Number(a.cents - b.cents));
  const order = [...catalog.plans.keys()];
  return {
    prices: [present, ...others.map(({ price }) => price)].sort(
      (a, b) => order.indexOf(a.plan.id) - order.indexOf(b.plan.id),
    ),
    cheaper:
      best && subscription && !subscription.change
        ? { plan: best.plan, cents: best.cents, presentCents: present.cents }
        : null,
  };
}
