import { ceilDiv, maxOf, type Units } from "@/lib/kit/amounts";
import type { InputOf, Waited } from "../commands";
import { TOP_UP_REQUESTED } from "../events";
import type { AutoTopUp, Balance, PauseReason, TopUpAttempt } from "../types";
import { isDailyAlertDue, raiseAlert } from "./alerts";
import { balanceOf, netCredits, overageRoom } from "./balance";
import { cycleAt, rollingStart } from "./cycles";
import { blocksWithin, centsOfBlocks, type TopUpRule } from "./top-up-blocks";
import { costsMore, topUpRuleOf } from "./top-up-rules";
import type { WorkingState } from "./working-state";

export interface TopUpState {
  /** Why auto top-up has not made the call fit. Null if auto top-up is off. */
  reason: "top_up_pending" | "top_up_failed" | "spending_cap_reached" | null;
  /** The payment to wait for. */
  topUpId?: string;
}

/** Auto top-up as it applies to one pool. */
interface Offer extends TopUpRule {
  settings: AutoTopUp;
}

function offerFor(state: WorkingState, poolId: string): Offer | null {
  const { controls, terms } = state.standing;
  const own = controls.autoTopUp?.pools.find(({ pool }) => pool === poolId);
  if (!controls.autoTopUp || !own || !state.context.payments || !state.context.catalog.enforce) return null;
  const rule = topUpRuleOf(state.context.catalog, terms, own);
  return rule && { ...rule, settings: controls.autoTopUp };
}

function pendingIn(state: WorkingState, poolId: string): TopUpAttempt | undefined {
  return state.standing.controls.topUps.find(({ pool, pending }) => pending && pool === poolId);
}

/**
 * Starts or joins the top-up for a call that passed every other check and does not fit. Calls that waited together may
 * need more than was bought for the first of them, so a call may start another top-up after one that was paid.
 */
export function topUpForCall(state: WorkingState, balance: Balance, units: Units, waited?: Waited): TopUpState {
  const waitFor = (id: string): TopUpState => ({
    reason: "top_up_pending",
    topUpId: waited === undefined || waited === "paid" ? id : undefined,
  });
  const pending = pendingIn(state, balance.pool.id);
  if (pending) return pending.slow ? { reason: "top_up_pending" } : waitFor(pending.id);
  const offer = offerFor(state, balance.pool.id);
  if (!offer) return { reason: null };
  if (offer.settings.paused || waited === "failed") return { reason: "top_up_failed" };
  const shortfall = units - (netCredits(balance) ?? 0n);
  const blocks = blocksToBuy(state, offer, balance, shortfall);
  if (blocks * offer.block < shortfall) {
    alertCap(state, offer, balance);
    return { reason: "spending_cap_reached" };
  }
  return waitFor(requestTopUp(state, offer, balance, blocks));
}

/**
 * Whether a hold that does not fit may go ahead before anything is bought. The purchase that this hold alone could need
 * must cover what all of the account's holds lack, and must fit under the spending cap.
 */
export function hasRoomFor(state: WorkingState, balance: Balance, units: Units): boolean {
  const { pool, owed } = balance;
  const offer = offerFor(state, pool.id);
  if (!offer || offer.settings.paused || owed > 0n || pendingIn(state, pool.id)) return false;
  if (state.meter.pools.some(({ id, heldOnRoom }) => id !== pool.id && heldOnRoom > 0n)) return false;
  const shortfall = units - (netCredits(balance) ?? 0n);
  if (shortfall > ceilDiv(units, offer.block) * offer.block) return false;
  return blocksToBuy(state, offer, balance, shortfall) * offer.block >= shortfall;
}

/** The part of the spending cap that `onRoom` holds in other pools are counting on. */
function reservedCents(state: WorkingState, exceptPoolId: string): bigint {
  let cents = 0n;
  for (const { id, heldOnRoom } of state.meter.pools) {
    const offer = heldOnRoom > 0n && id !== exceptPoolId && offerFor(state, id);
    if (!offer) continue;
    const pool = state.pool(id);
    const blocks = ceilDiv(maxOf(0n, -(netCredits(balanceOf(state, pool)) ?? 0n)), offer.block);
    cents += centsOfBlocks(offer, blocks, state.context.catalog.currency);
  }
  return cents;
}

/** Buys ahead of need once a charge has taken the balance down to the owner's threshold. */
export function topUpAtThreshold(state: WorkingState, balance: Balance): void {
  const offer = offerFor(state, balance.pool.id);
  const net = netCredits(balance);
  if (!offer || offer.threshold === null || net === null || net > offer.threshold) return;
  if (offer.settings.paused || state.standing.suspended || pendingIn(state, balance.pool.id)) return;
  const blocks = blocksToBuy(state, offer, balance, -net);
  if (blocks > 0n) requestTopUp(state, offer, balance, blocks);
  else alertCap(state, offer, balance);
}

/** Work that is recorded after the fact is never refused, so its debt sets off the top-up that a refusal would have. */
export function topUpForDebt(state: WorkingState, balance: Balance): void {
  if ((netCredits(balance) ?? 0n) + overageRoom(balance) < 0n) topUpForCall(state, balance, 0n);
}

function blocksToBuy(state: WorkingState, offer: Offer, { pool }: Balance, shortfall: Units): bigint {
  const room = BigInt(offer.settings.capCents) - spentOfCap(state) - reservedCents(state, pool.id);
  return blocksWithin(offer, shortfall, room, state.context.catalog.currency);
}

function topUpsUnderCap(state: WorkingState): TopUpAttempt[] {
  const from = state.standing.terms.cycle === "monthly" ? state.meter.cycleStart : rollingStart(state.now);
  return state.standing.controls.topUps.filter(({ at, pending }) => pending || at >= from);
}

export function spentOfCap(state: WorkingState): bigint {
  return topUpsUnderCap(state).reduce((sum, { cents }) => sum + BigInt(cents), 0n);
}

function requestTopUp(state: WorkingState, offer: Offer, { pool }: Balance, blocks: bigint): string {
  const { block, rate, pack } = offer;
  const id = state.context.newId("top");
  const units = blocks * block;
  const cents = Number(centsOfBlocks(offer, blocks, state.context.catalog.currency));
  // Attempts are kept for as long as either kind of cycle could count them, since the plan may change.
  const keepFrom = Math.min(
    state.meter.cycleStart,
    cycleAt(state.standing.anchor, state.now).start,
    rollingStart(state.now),
  );
  const kept = state.standing.controls.topUps.filter(({ at, pending }) => pending || at >= keepFrom);
  state.setControls({ topUps: [...kept, { id, pool: pool.id, cents, at: state.now, pending: true }] });
  const sold = pack && { pack: { id: pack.id, name: pack.name, expire: pack.expire } };
  state.enqueue(TOP_UP_REQUESTED, {
    accountId: state.before.id,
    id,
    pool: pool.id,
    units: Number(units),
    cents,
    rate,
    ...sold,
  });
  return id;
}

function alertCap(state: WorkingState, { settings }: Offer, { pool }: Balance): void {
  if (!isDailyAlertDue(state, state.standing.controls.capAlertAt)) return;
  state.setControls({ capAlertAt: state.now });
  const data = { capCents: settings.capCents, spentCents: Number(spentOfCap(state)) };
  raiseAlert(state, { kind: "spending_cap_reached", pool: pool.id, data });
}

/** A top-up counts against the cap of the cycle in which it is paid, or one across a reset would miss both. */
export function settleTopUp(state: WorkingState, { id, paid, cents = 0 }: InputOf<"settle_top_up">): null {
  const topUps = state.standing.controls.topUps.flatMap((attempt) => {
    if (attempt.id !== id || !attempt.pending) return attempt;
    return paid ? { ...attempt, cents: Math.max(attempt.cents, cents), at: state.now, pending: false } : [];
  });
  state.setControls({ topUps });
  return null;
}

export function delayTopUp(state: WorkingState, { id }: InputOf<"delay_top_up">): null {
  const { topUps } = state.standing.controls;
  state.setControls({
    topUps: topUps.map((each) => (each.id === id && each.pending ? { ...each, slow: true } : each)),
  });
  return null;
}

/** A `rate_rise` pause can end by itself, so any other reason replaces it. Every other pause stays as it is. */
export function pauseTopUps(state: WorkingState, { reason }: { reason: PauseReason }): boolean {
  const { autoTopUp } = state.standing.controls;
  if (!autoTopUp || autoTopUp.paused === reason || (autoTopUp.paused && autoTopUp.paused !== "rate_rise")) return false;
  state.setControls({ autoTopUp: { ...autoTopUp, paused: reason } });
  return true;
}

/** Packs are always sold at the live catalog's price, which can change with no change to the account. */
export function followPackPrices(state: WorkingState): void {
  if (state.standing.controls.autoTopUp?.pools.some(({ pack }) => pack)) pauseIfRateRose(state);
}

/** The owner agreed to a price, so auto top-up is paused for as long as the price is above that one. */
export function pauseIfRateRose(state: WorkingState): void {
  const { controls, terms } = state.standing;
  const { autoTopUp } = controls;
  const risen = autoTopUp?.pools.find((agreed) => {
    const rule = topUpRuleOf(state.context.catalog, terms, agreed);
    return rule && costsMore(rule, agreed);
  });
  if (!risen && autoTopUp?.paused === "rate_rise") state.setControls({ autoTopUp: { ...autoTopUp, paused: null } });
  if (risen && pauseTopUps(state, { reason: "rate_rise" })) {
    raiseAlert(state, { kind: "auto_top_up_paused", pool: risen.pool, data: { reason: "rate_rise" } });
  }
}
