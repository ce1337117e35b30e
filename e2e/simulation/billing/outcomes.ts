import type { Tally } from "./play";

/** Stories that never reached these would pass without showing anything. */
const COMMON = ["subscription paid", "confirmed cancel", "ended by cancelling", "compared", "subscriptions above 0"];

const RARE = `renewal paid, a call to Stripe failed, admin,
  confirmed upgrade, confirmed upgrade_later, confirmed next_period, confirmed keep, stale quote refused,
  cancelled while Stripe fails, admin during a payment, upgrade paid, upgrade declined, upgrade refunded,
  upgrade undone by a refund, upgrade started by its renewal, subscription refunded, renewal refunded,
  renewal partly refunded, rebill paid, plan ended by a refund, lapsed, plan back after a lapse, downgraded,
  interval changed, moved to new terms, top_up paid, auto_top_up paid, overage paid, overage reversed,
  overage billed with a change, balance applied to a change, publish, close, refund, creditNote, dispute, closeDispute,
  payPage, payBill, settleDebit, deleteDraft, cancelAtStripe, events, confirmed free, landed on a free plan, trial ran out,
  trial converted, extendTrial, pack paid, started by invoice, renewal sent, overage sent, prepaid sent, prepaid paid,
  invoice overdue, lapsed for a sent invoice, plan back for a sent invoice, settled as paid, settled as void,
  settled as written_off, creditUnpaid, byCard, paidElsewhere, debit at a checkout, negotiated terms ended,
  creditsUsed above 0, creditsExpired above 0, subscriptions below 0, overage above 0, overage below 0,
  unbilledClosing above 0, receivableClosing above 0, refunded above 0`.split(/,\s+/);

/** The outcomes that the stories should have reached and did not. The one story in STORY need reach none. */
export function missed(tally: Tally, { rare }: { rare: boolean }): string[] {
  if (process.env.STORY) return [];
  return [...COMMON, ...(rare ? RARE : [])].filter((outcome) => !tally.has(outcome));
}
