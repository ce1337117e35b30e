import { costOnPlan } from "@/lib/catalog/describing/calculate-month";
import type { PlanTerms } from "@/lib/catalog/types";
import type { Units } from "@/lib/kit/amounts";
import { floorTo, ROLLUP_MS } from "@/lib/kit/time";
import { cycleAt } from "@/lib/ledger/core/cycles";
import type { Runtime } from "@/lib/runtime";
import type { Billing } from "./read-billing";
import { yearlyCents } from "./timeline/prices";

/** What the last whole cycle's usage costs in a month, with the top-ups and overage that it needs. */
export interface CheaperPlan {
  plan: PlanTerms;
  cents: bigint;
  /** On the account's present terms. */
  presentCents: bigint;
}

/** Null where no plan would have been cheaper, or the account has not been subscribed for a whole cycle. */
export async function findCheaperPlan({ prisma }: Runtime, billing: Billing): Promise<CheaperPlan | null> {
  const { id: accountId, catalog, standing, cycle } = billing.account;
  const { subscription } = billing;
  if (!subscription?.nextBill || subscription.change) return null;
  const present = subscription.nextBill;
  const last = cycleAt(standing.anchor, cycle.start - 1);
  if (!(await prisma.subscription.count({ where: { accountId, since: { lte: new Date(last.start) } } }))) return null;

  const at = { gte: new Date(floorTo(last.start, ROLLUP_MS)), lt: new Date(floorTo(last.end, ROLLUP_MS)) };
  const sums = await prisma.rollup.groupBy({
    by: ["pool", "operation"],
    where: { accountId, at },
    _sum: { credits: true, calls: true },
  });
  // An adopted account's earlier cycles were counted elsewhere, so no record is not the same as no use.
  const { createdAt } = await prisma.billingAccount.findUniqueOrThrow({ where: { accountId } });
  if (floorTo(createdAt.getTime(), ROLLUP_MS) > at.gte.getTime()) return null;
  const credits = new Map<string, Units>();
  for (const { pool, _sum } of sums) credits.set(pool, (credits.get(pool) ?? 0n) + (_sum.credits ?? 0n));
  const lines = sums.flatMap(({ operation: id, _sum }) => {
    const operation = catalog.operations.get(id);
    return operation ? { operation, calls: _sum.calls ?? 0, sizes: {} } : [];
  });
  // Where a price reads the plan, these sums do not say what the same calls would cost on another plan.
  if (lines.some(({ operation }) => operation.byPlan)) return null;

  const monthly = (price: bigint): bigint => yearlyCents({ cents: price, interval: present.interval }) / 12n;
  const presentCents = monthly(present.priceCents) + costOnPlan(catalog, standing.terms, lines, credits).extraCents;
  let best: CheaperPlan | null = null;
  for (const { plan, interval, priceCents, quote } of billing.offers) {
    if (quote.blocked || plan.id === standing.terms.id || quote.kind === "cancel" || interval !== present.interval)
      continue;
    const { problems, extraCents } = costOnPlan(catalog, quote.terms, lines, credits);
    const cents = monthly(priceCents) + extraCents;
    if (problems.length === 0 && cents < (best?.cents ?? presentCents)) best = { plan, cents, presentCents };
  }
  return best;
}
