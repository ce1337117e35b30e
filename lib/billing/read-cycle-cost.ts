import { maxOf, minOf } from "@/lib/kit/amounts";
import type { Kit } from "@/lib/kit/kit";
import type { Instant } from "@/lib/kit/time";
import { rollingStart } from "@/lib/ledger/core/cycles";
import { blocksWithin, centsOfBlocks } from "@/lib/ledger/core/top-up-blocks";
import type { AccountView } from "@/lib/ledger/types";
import type { Outlook } from "@/lib/usage/read-outlook";
import type { Billing } from "./read-billing";
import { type CostKind, readSpanCosts, sumCosts } from "./read-costs";
import {
  autoTopUpState,
  comingInvoices,
  forecastSpending,
  mostOverageCents,
  openOverageCents,
  topUpRules,
} from "./spending";

/** What the present cycle costs. On a rolling plan that is the month from one billing day to the next. */
export interface CycleCost {
  /** What is paid, and what is owed already: unpaid invoices, a renewal that is being collected, and overage. */
  soFarCents: bigint;
  /** The same, by what it is for. */
  parts: Record<CostKind, bigint>;
  paidCents: bigint;
  /** What is owed already, a renewal before the cycle ends, and `expectedCents`. */
  comingCents: bigint;
  /** The further top-ups and overage that the present pace would need. */
  expectedCents: bigint;
  /** With overage at its ceiling and auto top-up at its cap. Only a purchase by hand can pass it. Null with no ceiling. */
  mostCents: bigint | null;
  /** Payments are off, so the seller bills the plan and its overage by other means. */
  billedElsewhere: boolean;
  renewal: { at: Instant; cents: bigint } | null;
}

export async function readCycleCost(kit: Kit, billing: Billing, outlooks: readonly Outlook[]): Promise<CycleCost> {
  const { account: view, subscription } = billing;
  const { cycle, standing } = view;
  const costs = await readSpanCosts(kit, billing, { from: cycle.start, to: cycle.end });
  const part = (kind: CostKind): bigint => sumCosts(costs.filter((cost) => cost.kind === kind));
  const paidCents = sumCosts(costs.filter(({ paid }) => paid));

  const toCycleEnd = outlooks.map(({ balance, prospects }) => ({
    balance,
    prospects: prospects && { ...prospects, until: cycle.end },
  }));
  const expected = [...forecastSpending(view, toCycleEnd).values()].flatMap(({ overage, topUps }) => [overage, topUps]);
  const furtherCents = standing.closedAt === null ? mostFurtherCents(view) : 0n;
  // Overage is rounded once for the whole invoice, so a forecast that is rounded by itself may be a cent above it.
  const expectedCents = furtherCents === null ? sumCosts(expected) : minOf(sumCosts(expected), furtherCents);
  const bill = subscription?.nextBill;
  // Where cycles start on the day of signing up, the plan renews in the middle of one.
  const renewsCents = bill && bill.at < cycle.end ? bill.priceCents : 0n;
  const soFarCents = sumCosts(costs);
  return {
    soFarCents,
    paidCents,
    expectedCents,
    parts: { plan: part("plan"), credits: part("credits"), overage: part("overage") },
    comingCents: soFarCents - paidCents + renewsCents + expectedCents,
    mostCents: furtherCents === null ? null : soFarCents + renewsCents + furtherCents,
    billedElsewhere: !billing.paymentsOn && soFarCents > paidCents,
    renewal: bill ? { at: bill.at, cents: comingInvoices(billing).renewalCents } : null,
  };
}

function mostFurtherCents(view: AccountView): bigint | null {
  const overage = mostOverageCents(view);
  return overage === null ? null : overage - openOverageCents(view) + mostTopUpCents(view);
}

/** The most that auto top-up can still buy before the cycle ends. */
function mostTopUpCents(view: AccountView): bigint {
  const { standing, cycle, catalog } = view;
  const { autoTopUp, topUps } = standing.controls;
  const state = autoTopUpState(view);
  if (!autoTopUp || !(state.status === "on" || (state.status === "stopped" && state.cause === "cap"))) return 0n;
  // On a rolling plan, a top-up that turns 30 days old makes room under the cap again.
  const [from, until] = [rollingStart(view.now), rollingStart(cycle.end)];
  const freed = topUps.filter(
    ({ at, pending }) => standing.terms.cycle !== "monthly" && !pending && at >= from && at < until,
  );
  const free = maxOf(0n, BigInt(autoTopUp.capCents) - view.autoTopUpSpentCents);
  const twice = standing.terms.cycle !== "monthly" && view.now < until ? free : 0n;
  const room = freed.reduce((sum, { cents }) => sum + BigInt(cents), free + twice);
  const [rule, ...others] = topUpRules(view);
  if (!rule || others.length > 0) return room;
  return centsOfBlocks(rule, blocksWithin(rule, 2n ** 52n, room, catalog.currency), catalog.currency);
}
