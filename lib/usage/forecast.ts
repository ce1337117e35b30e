import { maxOf, minOf, type Units } from "@/lib/kit/amounts";
import type { Instant } from "@/lib/kit/time";

/** So many units in so much time. */
export interface Pace {
  units: Units;
  ms: number;
}

export interface Prospects {
  now: Instant;
  until: Instant;
  pace: Pace;
  /** Negative where it is overdrawn. */
  allowanceLeft: Units;
  held: Units;
  /** Live grants, the soonest to expire first. */
  grants: readonly { unspent: Units; expiresAt: Instant | null }[];
  /** What comes back to a rolling allowance. */
  returns: readonly { at: Instant; units: Units }[];
}

export function spentAtPace({ units, ms }: Pace, durationMs: number): Units {
  return (units * BigInt(durationMs)) / BigInt(ms);
}

export interface Foreseen {
  /** The first moment at which nothing is left, if that comes. */
  runsOutAt: Instant | null;
  /** What the calls need beyond the credits that there are. */
  short: Units;
  /** What is left at the end. */
  left: Units;
}

/** Spends at an even pace, in the ledger's order. */
export function foresee({ now, until, pace, allowanceLeft, held, grants, returns }: Prospects): Foreseen {
  let allowance = allowanceLeft;
  const live = grants.map((grant) => ({ ...grant }));
  let granted = live.reduce((sum, { unspent }) => sum + unspent, 0n);

  function spend(units: Units): void {
    const fromAllowance = minOf(units, maxOf(0n, allowance));
    allowance -= fromAllowance;
    let rest = units - fromAllowance;
    for (let grant = live[0]; grant && rest > 0n; grant = live[0]) {
      const taken = minOf(rest, grant.unspent);
      grant.unspent -= taken;
      granted -= taken;
      rest -= taken;
      if (grant.unspent === 0n) live.shift();
    }
  }

  const expiries = grants.flatMap(({ expiresAt }) => (expiresAt === null ? [] : { at: expiresAt, units: 0n }));
  const events = [...returns, ...expiries].filter(({ at }) => at > now && at < until).sort((a, b) => a.at - b.at);
  spend(held);
  let time = now;
  let runsOutAt: Instant | null = null;
  let short = 0n;
  for (const { at, units } of [...events, { at: until, units: 0n }]) {
    const there = maxOf(0n, allowance) + granted;
    const needed = spentAtPace(pace, at - now) - spentAtPace(pace, time - now);
    if (needed > there) {
      runsOutAt ??= time + Number((there * BigInt(pace.ms)) / pace.units);
      short += needed - there;
    }
    spend(needed);
    allowance += units;
    while ((live[0]?.expiresAt ?? Number.POSITIVE_INFINITY) <= at) granted -= live.shift()?.unspent ?? 0n;
    time = at;
  }
  return { runsOutAt, short, left: maxOf(0n, allowance) + granted };
}
