import type { Pool } from "@/lib/catalog/types";
import { MAX_UNITS, maxOf, minOf, type Units } from "@/lib/kit/amounts";
import type { Instant } from "@/lib/kit/time";
import type { Balance, Grant, PoolMeter, Standing } from "../types";
import { owedIn } from "./backlog";
import { comesBackAt } from "./cycles";
import { emptyPool, type WorkingState } from "./working-state";

/** The plan's allowance in a pool. Null means unlimited, and a pool that the plan does not name has 0. */
export function allowanceOf({ terms }: Standing, poolId: string): Units | null {
  const allowance = terms.allowance.get(poolId);
  return allowance === undefined ? 0n : allowance;
}

export function isLive(grant: Grant, now: Instant): boolean {
  return grant.frozenAt === null && (grant.expiresAt === null || now < grant.expiresAt);
}

export function balanceOf(state: WorkingState, pool: Pool): Balance {
  const { meter, standing } = state;
  const totals = meter.pools.find(({ id }) => id === pool.id) ?? emptyPool(pool.id);
  const allowance = allowanceOf(standing, pool.id);
  let grants = 0n;
  for (const grant of state.grants) if (grant.pool === pool.id && isLive(grant, state.now)) grants += grant.unspent;
  const owed = owedIn(totals);
  const { cycle } = standing.terms;
  return {
    pool,
    plan: standing.terms.id,
    cycle,
    allowance,
    drawn: totals.drawn,
    used: totals.drawn + totals.granted + totals.overage,
    grants,
    held: totals.held,
    owed,
    limit: allowance === null ? null : allowance + totals.granted + grants,
    remaining: allowance === null ? null : maxOf(0n, maxOf(0n, allowance - totals.drawn) + grants - totals.held - owed),
    windowStart: cycle === "monthly" ? meter.cycleStart : meter.from,
    resetsAt: cycle === "monthly" ? meter.cycleEnd : totals.firstDrawnAt && comesBackAt(totals.firstDrawnAt),
    overage: overageOf(state, totals),
    rates: {
      at: state.now,
      limits: state.context.catalog.enforce ? standing.terms : null,
      counters: meter.counters,
      inFlight: meter.inFlight,
    },
  };
}

function overageOf({ standing, context }: WorkingState, totals: PoolMeter): Balance["overage"] {
  const { terms, controls, closedAt } = standing;
  const offered = terms.overage.get(totals.id);
  if (!offered) return null;
  const own = controls.overageCeilings.find(({ pool }) => pool === totals.id);
  const needsCard = context.payments && !controls.hasCard && !mayOweWithoutCard(standing);
  return {
    used: totals.overage,
    max: own ? minOf(offered.max ?? MAX_UNITS, BigInt(own.units)) : offered.max,
    rate: offered.rate,
    blocked: controls.overageBlocked || needsCard || closedAt !== null,
    needsCard,
    unbilled: totals.unbilled,
  };
}

/** Negotiated or invoiced overage needs no card, since the admin has chosen to trust the customer. */
export function mayOweWithoutCard({ controls, timeline }: Standing): boolean {
  return (
    controls.overageWithoutCard === true ||
    controls.byInvoice === true ||
    timeline.present.overrides.overage !== undefined
  );
}

export function overageRoom({ overage }: Balance): Units {
  return overage && !overage.blocked ? maxOf(0n, (overage.max ?? MAX_UNITS) - overage.used) : 0n;
}

/** Whether overage has no ceiling and can be drawn, so that no call is refused for credits. */
export function hasEndlessOverage({ overage }: Balance): boolean {
  return overage?.max === null && !overage.blocked;
}

/** The credits left, which go below 0 when debts or holds exceed them. `remaining` is the same, but at least 0. */
export function netCredits({ allowance, drawn, grants, held, owed }: Balance): Units | null {
  return allowance === null ? null : maxOf(0n, allowance - drawn) + grants - held - owed;
}

/** The most that a new call can take, overage included. Null is unlimited. */
export function spendable(balance: Balance): Units | null {
  const net = netCredits(balance);
  return net === null ? null : maxOf(0n, net + overageRoom(balance));
}
