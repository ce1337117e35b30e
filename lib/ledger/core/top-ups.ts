import { ceilDiv, compareDecimals, maxOf, type Units } from "@/lib/kit/amounts";
import { costCents } from "@/lib/kit/money";
import type { InputOf, Waited } from "../commands";
import { TOP_UP_REQUESTED } from "../events";
import type { AutoTopUp, Balance, PauseReason, TopUpAttempt } from "../types";
import { isDailyAlertDue, raise } from "./alerts";
import { balanceOf, netCredits } from "./balance";
import { rollingStart } from "./cycles";
import { blocksWithin } from "./top-up-blocks";
import type { Draft } from "./working-state";

export interface TopUpState {
  /** Why auto top-up has not made the call fit; null where it is off. */
  reason: "top_up_pending" | "top_up_failed" | "spending_cap_reached" | null;
  /** The payment to wait for. */
  topUpId?: string;
}

/** Auto top-up as it applies to one pool. */
interface Offer {
  settings: AutoTopUp;
  block: Units;
  threshold: Units | null;
  rate: string;
}

function offerFor(draft: Draft, poolId: string): Offer | null {
  const { controls, terms } = draft.standing;
  const own = controls.autoTopUp?.pools.find(({ pool }) => pool === poolId);
  const rate = terms.topUpRate.get(poolId);
  if (!controls.autoTopUp || !own || !rate || !draft.context.payments || !draft.context.catalog.enforce) return null;
  const threshold = own.thresholdUnits === null ? null : BigInt(own.thresholdUnits);
  return { settings: controls.autoTopUp, block: BigInt(own.blockUnits), threshold, rate };
}

function pendingIn(draft: Draft, poolId: string): TopUpAttempt | undefined {
  return draft.standing.controls.topUps.find(({ pool, pending }) => pending && pool === poolId);
}

/**
 * For a call that passed every other check and does not fit. Calls that waited together may need more than was bought
 * for the first of them, so after a payment that succeeded a call may start another.
 */
export function topUpForCall(draft: Draft, balance: Balance, units: Units, waited?: Waited): TopUpState {
  const waitFor = (id: string): TopUpState => ({
    reason: "top_up_pending",
    topUpId: waited === undefined || waited === "paid" ? id : undefined,
  });
  const pending = pendingIn(draft, balance.pool.id);
  if (pending) return pending.slow ? { reason: "top_up_pending" } : waitFor(pending.id);
  const offer = offerFor(draft, balance.pool.id);
  if (!offer) return { reason: null };
  if (offer.settings.paused || waited === "failed") return { reason: "top_up_failed" };
  const shortfall = units - (netCredits(balance) ?? 0n);
  const blocks = blocksToBuy(draft, offer, balance, shortfall);
  if (blocks * offer.block < shortfall) {
    alertCap(draft, offer, balance);
    return { reason: "spending_cap_reached" };
  }
  return waitFor(request(draft, offer, balance, blocks));
}

/**
 * Whether a hold that does not fit can go ahead without a purchase. All that the account's holds lack must be within
 * the one purchase that this hold could need by itself, and that purchase within the cap.
 */
export function hasRoomFor(draft: Draft, balance: Balance, units: Units): boolean {
  const { pool, owed } = balance;
  const offer = offerFor(draft, pool.id);
  if (!offer || offer.settings.paused || owed > 0n || pendingIn(draft, pool.id)) return false;
  if (draft.meter.pools.some(({ id, heldOnRoom }) => id !== pool.id && heldOnRoom > 0n)) return false;
  const shortfall = units - (netCredits(balance) ?? 0n);
  if (shortfall > ceilDiv(units, offer.block) * offer.block) return false;
  return blocksToBuy(draft, offer, balance, shortfall) * offer.block >= shortfall;
}

/** The part of the cap that holds in other pools have gone ahead on. */
function reservedCents(draft: Draft, exceptPoolId: string): bigint {
  let cents = 0n;
  for (const { id, heldOnRoom } of draft.meter.pools) {
    const offer = heldOnRoom > 0n && id !== exceptPoolId && offerFor(draft, id);
    if (!offer) continue;
    const pool = draft.pool(id);
    const blocks = ceilDiv(maxOf(0n, -(netCredits(balanceOf(draft, pool)) ?? 0n)), offer.block);
    cents += costCents(blocks * offer.block, pool.decimals, offer.rate, draft.context.catalog.currency);
  }
  return cents;
}

/** After a charge: buys ahead if it took the balance down to the owner's threshold. */
export function topUpAtThreshold(draft: Draft, balance: Balance): void {
  const offer = offerFor(draft, balance.pool.id);
  const net = netCredits(balance);
  if (!offer || offer.threshold === null || net === null || net > offer.threshold) return;
  if (offer.settings.paused || draft.standing.suspended || pendingIn(draft, balance.pool.id)) return;
  const blocks = blocksToBuy(draft, offer, balance, -net);
  if (blocks > 0n) request(draft, offer, balance, blocks);
  else alertCap(draft, offer, balance);
}

function blocksToBuy(draft: Draft, offer: Offer, { pool }: Balance, shortfall: Units): bigint {
  const room = BigInt(offer.settings.capCents) - spentOfCap(draft) - reservedCents(draft, pool.id);
  return blocksWithin({ ...offer, pool }, shortfall, room, draft.context.catalog.currency);
}

function countingAttempts(draft: Draft): TopUpAttempt[] {
  const from = draft.standing.terms.cycle === "monthly" ? draft.meter.cycleStart : rollingStart(draft.now);
  return draft.standing.controls.topUps.filter(({ at, pending }) => pending || at >= from);
}

export function spentOfCap(draft: Draft): bigint {
  return countingAttempts(draft).reduce((sum, { cents }) => sum + BigInt(cents), 0n);
}

function request(draft: Draft, { block, rate }: Offer, { pool }: Balance, blocks: bigint): string {
  const id = draft.context.newId("top");
  const units = blocks * block;
  const cents = Number(costCents(units, pool.decimals, rate, draft.context.catalog.currency));
  // Attempts are kept for as long as either kind of cycle could count them, since the plan may change.
  const keepFrom = Math.min(draft.meter.cycleStart, rollingStart(draft.now));
  const kept = draft.standing.controls.topUps.filter(({ at, pending }) => pending || at >= keepFrom);
  draft.setControls({ topUps: [...kept, { id, pool: pool.id, cents, at: draft.now, pending: true }] });
  draft.enqueue(TOP_UP_REQUESTED, { accountId: draft.state.id, id, pool: pool.id, units: Number(units), cents, rate });
  return id;
}

function alertCap(draft: Draft, { settings }: Offer, { pool }: Balance): void {
  if (!isDailyAlertDue(draft, draft.standing.controls.capAlertAt)) return;
  draft.setControls({ capAlertAt: draft.now });
  const data = { capCents: settings.capCents, spentCents: Number(spentOfCap(draft)) };
  raise(draft, { kind: "spending_cap_reached", pool: pool.id, data });
}

/** A paid attempt counts in the cycle in which it was settled, so one that crosses a reset cannot dodge both caps. */
export function settleTopUp(draft: Draft, { id, paid, cents = 0 }: InputOf<"settle_top_up">): null {
  const topUps = draft.standing.controls.topUps.flatMap((attempt) => {
    if (attempt.id !== id || !attempt.pending) return attempt;
    return paid ? { ...attempt, cents: Math.max(attempt.cents, cents), at: draft.now, pending: false } : [];
  });
  draft.setControls({ topUps });
  return null;
}

export function delayTopUp(draft: Draft, { id }: InputOf<"delay_top_up">): null {
  const { topUps } = draft.standing.controls;
  draft.setControls({
    topUps: topUps.map((each) => (each.id === id && each.pending ? { ...each, slow: true } : each)),
  });
  return null;
}

/** A pause for a risen rate can end by itself, so a cause that needs an owner replaces that pause. */
export function pauseTopUps(draft: Draft, { reason }: { reason: PauseReason }): boolean {
  const { autoTopUp } = draft.standing.controls;
  if (!autoTopUp || autoTopUp.paused === reason || (autoTopUp.paused && autoTopUp.paused !== "rate_rise")) return false;
  draft.setControls({ autoTopUp: { ...autoTopUp, paused: reason } });
  return true;
}

/** The owner agreed to a rate, so auto top-up is paused for as long as the plan's rate is above that one. */
export function pauseIfRateRose(draft: Draft): void {
  const { controls, terms } = draft.standing;
  const { autoTopUp } = controls;
  const risen = autoTopUp?.pools.find(({ pool, rate }) => compareDecimals(terms.topUpRate.get(pool) ?? rate, rate) > 0);
  if (!risen && autoTopUp?.paused === "rate_rise") draft.setControls({ autoTopUp: { ...autoTopUp, paused: null } });
  if (risen && pauseTopUps(draft, { reason: "rate_rise" })) {
    raise(draft, { kind: "auto_top_up_paused", pool: risen.pool, data: { reason: "rate_rise" } });
  }
}
