import { moveOf } from "@/lib/billing";
import { fingerprint } from "@/lib/billing/timeline/fingerprint";
import { creditsText, poolName } from "@/lib/catalog/by-id";
import { type CustomerChange, describeNewTerms, type PricedTerms } from "@/lib/catalog/describing/describe-changes";
import { termsOf } from "@/lib/ledger/core/plans";
import type { Phase } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { backtestStart } from "../backtest/replay-all";
import { mailOnce } from "./announce-prices";
import { planMoveMail } from "./notice-mails";

/** What a coming phase changes for the customer, if anything. */
export function describeComing(
  { catalog, standing }: AccountView,
  phase: Phase,
  withPrice = true,
): CustomerChange | undefined {
  const priced = ({ plan, overrides, price }: Phase): PricedTerms => ({
    terms: termsOf(catalog, plan, overrides, standing.controls),
    price: withPrice ? price : null,
  });
  return describeNewTerms(catalog, priced(standing.timeline.present), priced(phase))[0];
}

/** Mails the owners of an account that is to move to other terms. */
export async function announceMove(runtime: Runtime, { accountId }: { accountId: string }): Promise<void> {
  const view = await runtime.ledger.read(accountId);
  const move = moveOf(view.standing.timeline);
  const change = move && describeComing(view, move);
  if (!move || !change) return;
  const sums = await runtime.prisma.rollup.groupBy({
    by: ["pool"],
    where: { accountId, at: { gte: new Date(backtestStart(view.now)) } },
    _sum: { credits: true },
    orderBy: { pool: "asc" },
  });
  const usage = sums.map(({ pool, _sum }) => ({
    pool: poolName(view.catalog, pool),
    charged: creditsText(view.catalog, pool, _sum.credits ?? 0n),
  }));
  const subject = fingerprint([move.from, change]);
  await mailOnce(runtime, accountId, subject, [], (owner) => planMoveMail({ at: move.from, change, usage }, owner));
}
