import {
  type ByPool,
  type Edition,
  FIRST_EDITION,
  KEYS,
  type KeyId,
  type OperationId,
  type PlanId,
  type PoolId,
  type Terms,
  termsIn,
} from "../terms";
import { comesBackAt, DAY, monthAround } from "./calendar";

export interface Charge {
  at: number;
  pool: PoolId;
  key: KeyId | null;
  credits: number;
  allowance: number;
  grants: { grant: Grant; credits: number }[];
  overage: number;
  overageRate?: string;
  /** False for good once it has left the window or is reversed. */
  counts: boolean;
  reversed: boolean;
  invoiced: boolean;
  /** What the call still owes, and the later draws that paid the rest. */
  owes: number;
  payments: Charge[];
}

export interface Grant {
  pool: PoolId;
  kind: "gift" | "top_up" | "rollover";
  credits: number;
  unspent: number;
  expiresAt: number;
  frozenAt: number | null;
  /** The total that refunds have asked for, and the part of it that was already spent. */
  refunded: number;
  owed: number;
  /** Taken back by an admin. */
  withdrawn: number;
}

export interface Call {
  operation: OperationId;
  key: KeyId | null;
  credits: number;
  /** Calls with the same number are the same request. */
  request: number;
  max: number | null;
}

export interface Hold {
  call: Call;
  pool: PoolId;
  credits: number;
  /** The cycle's overage that open holds counted on when it was last limited. */
  overageUpTo: number;
  duplicate: boolean;
  /** The gateway's holds are charged even after their deadline, since the call was served. */
  gateway: boolean;
  /** A GET whose answer is read first, and can so be withheld. */
  readFirst: boolean;
  /** It did not fit, and went ahead on room under the spending cap. */
  onRoom: boolean;
  /** It has waited for a top-up. */
  waited: boolean;
  /** What its stream had cost when it was last heard of, and whether the deadline has charged that and rate limits counted it. */
  record: { credits: number; charged: boolean; counted?: number } | null;
  madeAt: number;
  /** The catalog's, when it was made. */
  version: number;
  deadline: number;
  ending: null | { how: "released" } | { how: "captured"; cost: number; charged: number; answer: object };
}

export interface TopUp {
  at: number;
  pool: PoolId;
  credits: number;
  cents: number;
  state: "pending" | "paid" | "failed";
}

export function sum<Item>(items: Item[], amount: (item: Item) => number): number {
  return items.reduce((total, item) => total + amount(item), 0);
}

/**
 * All that the model knows of an account: lists of what happened. It keeps no running total, so each figure is worked
 * out afresh from the lists. Unlimited and never are Infinity.
 */
export class Books {
  anchor: number;
  overrides: Partial<Terms> = {};
  suspended = false;
  closed = false;
  /** The published edition, and the one whose terms the account keeps until its plan changes. */
  live = FIRST_EDITION;
  pinned = FIRST_EDITION;
  scheduled: { at: number; plan: PlanId; edition: Edition } | null = null;
  /** While it lasts, the trial takes the place of the month. `edition` has the sign-up plan that it ends on. */
  trial: { start: number; end: number; edition: Edition } | null = null;
  charges: Charge[] = [];
  grants: Grant[] = [];
  holds: Hold[] = [];
  admitted: { at: number; operation: OperationId }[] = [];
  /** What rate limits in credits have counted. */
  rated: { at: number; pool: PoolId; credits: () => number }[] = [];
  paidFor = new Map<number, { charge: Charge; until: number }>();
  topUps: TopUp[] = [];
  autoTopUp: {
    capCents: number;
    threshold: number | null;
    rate: string;
    packCents?: number;
    paused: "declined" | "rate" | null;
  } | null = null;
  overageCeiling = Infinity;
  overageBlocked = false;
  fired = new Set<string>();
  /** What the pool with a pack had in grants after its last one, until the owners have been warned. */
  grantedLast: number | null = null;
  alertedAt = new Map<string, number>();
  /** Alerts, payments and invoices, in words. */
  effects: string[] = [];

  constructor(
    public plan: PlanId,
    public now: number,
    public version: number,
    calendar = false,
  ) {
    const date = new Date(now);
    this.anchor = calendar ? Date.UTC(date.getUTCFullYear(), date.getUTCMonth()) : now - (now % DAY);
  }

  get terms(): Terms {
    const plan = termsIn(this.pinned, this.plan);
    if (!this.trial) return { ...plan, ...this.overrides };
    const allowance = plan.trial?.allowance ?? plan.allowance;
    return { ...plan, allowance, ...this.overrides, cycle: "monthly", overage: undefined, rollover: undefined };
  }

  get rolling(): boolean {
    return this.terms.cycle === "rolling-30d";
  }

  get month(): { start: number; end: number } {
    return this.trial ?? monthAround(this.anchor, this.now);
  }

  inWindow(at: number): boolean {
    return this.rolling ? this.now < comesBackAt(at) : at >= this.month.start;
  }

  allowance(pool: PoolId): number {
    const allowance = this.terms.allowance[pool] ?? 0;
    return allowance === "unlimited" ? Infinity : allowance;
  }

  /** Nothing is sold beyond an unlimited pool. */
  sold<Term>(terms: ByPool<Term> | undefined, pool: PoolId): Term | undefined {
    return this.allowance(pool) === Infinity ? undefined : terms?.[pool];
  }

  counting(pool: PoolId): Charge[] {
    return this.charges.filter((charge) => charge.counts && charge.pool === pool);
  }

  drawn(pool: PoolId): number {
    return sum(this.counting(pool), (charge) => charge.allowance);
  }

  allowanceLeft(pool: PoolId): number {
    return Math.max(0, this.allowance(pool) - this.drawn(pool));
  }

  /** The soonest to expire first. With `since`, also those that have expired or been frozen since then. */
  liveGrants(pool: PoolId, since?: number): Grant[] {
    return this.grants
      .filter((grant) => grant.pool === pool && (since ?? this.now) < grant.expiresAt)
      .filter(({ frozenAt }) => frozenAt === null || (since !== undefined && since <= frozenAt))
      .sort((a, b) => (a.expiresAt === b.expiresAt ? 0 : a.expiresAt - b.expiresAt));
  }

  granted(pool: PoolId): number {
    return sum(this.liveGrants(pool), (grant) => grant.unspent);
  }

  openHolds(pool?: PoolId): Hold[] {
    return this.holds.filter((hold) => !hold.ending && this.now < hold.deadline && (pool ?? hold.pool) === hold.pool);
  }

  held(pool: PoolId): number {
    return sum(this.openHolds(pool), (hold) => hold.credits);
  }

  owed(pool: PoolId): number {
    return sum(this.charges, (charge) => (charge.pool === pool ? charge.owes : 0));
  }

  /** Below 0 where more is held or owed than is left. */
  net(pool: PoolId): number {
    return this.allowanceLeft(pool) + this.granted(pool) - this.held(pool) - this.owed(pool);
  }

  remaining(pool: PoolId): number {
    return Math.max(0, this.net(pool));
  }

  overageUsed(pool: PoolId): number {
    return sum(this.counting(pool), (charge) => charge.overage);
  }

  overageLeft(pool: PoolId): number {
    const offer = this.sold(this.terms.overage, pool);
    if (!offer || this.overageBlocked || this.closed) return 0;
    const max = offer.max === "unlimited" ? Infinity : offer.max;
    return Math.max(0, Math.min(max, this.overageCeiling) - this.overageUsed(pool));
  }

  available(pool: PoolId): number {
    return Math.max(0, this.net(pool) + this.overageLeft(pool));
  }

  budgetLeft(key: KeyId | null, pool: PoolId): number {
    const budget = (key && KEYS[key].budget) ?? Infinity;
    const spent = sum(this.counting(pool), (charge) => (charge.key === key ? charge.credits : 0));
    const held = sum(this.openHolds(pool), (hold) => (hold.call.key === key ? hold.credits : 0));
    return Math.max(0, budget - spent - held);
  }

  grant(pool: PoolId, kind: Grant["kind"], credits: number, expiresAt: number): Grant {
    const untouched = { unspent: credits, frozenAt: null, refunded: 0, owed: 0, withdrawn: 0 };
    const grant = { pool, kind, credits, expiresAt, ...untouched };
    this.grants.push(grant);
    if (pool === "api" && kind !== "rollover") this.grantedLast = this.granted(pool);
    return grant;
  }

  /** What a customer sees of a pool. */
  balance(pool: PoolId): object {
    const counting = this.counting(pool);
    const first = counting.find((charge) => charge.allowance > 0);
    const fromGrants = sum(counting, (charge) => charge.credits - charge.allowance - charge.overage);
    return {
      plan: this.plan,
      used: sum(counting, (charge) => charge.credits),
      drawn: this.drawn(pool),
      grants: this.granted(pool),
      held: this.held(pool),
      owed: this.owed(pool),
      limit: this.allowance(pool) + fromGrants + this.granted(pool),
      remaining: this.remaining(pool),
      resetsAt: this.rolling ? (first ? comesBackAt(first.at) : null) : this.month.end,
    };
  }
}
