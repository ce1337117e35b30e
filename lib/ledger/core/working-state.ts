import type { Pool } from "@/lib/catalog/types";
import { invalidRequest } from "@/lib/kit/errors";
import type { JobKind } from "@/lib/kit/outbox";
import type { Instant } from "@/lib/kit/time";
import { entryId } from "../entry-id";
import { SELLER_EVENT, type SellerEvent } from "../events";
import type { AccountState, Controls, Entry, Grant, Hold, KeyMeter, Meter, PoolMeter, Standing } from "../types";
import type { Context, Decision, Draw, History, HoldEnding, LedgerEvent } from "./decision";

type NewEntry = Pick<Entry, "kind" | "pool" | "credits" | "remaining" | "detail"> & Partial<Entry>;

/** One command's working copy of an account. Rules change the copy freely, since an error throws it away. */
export class WorkingState {
  standing: Standing;
  grants: readonly Grant[];
  changed = false;
  readonly meter: Meter & { pools: PoolMeter[] };
  readonly changedGrants: Grant[] = [];
  readonly holds: { hold: Hold; ending: HoldEnding | null }[] = [];
  readonly entries: Entry[] = [];
  readonly draws: Draw[] = [];
  readonly events: LedgerEvent[] = [];

  constructor(
    readonly before: AccountState,
    readonly context: Context,
    readonly history: History,
  ) {
    this.standing = before.standing;
    this.grants = before.grants;
    this.meter = copyMeter(before.meter);
  }

  get now(): Instant {
    return this.meter.at;
  }

  pool(id: string): Pool {
    const { pools } = this.context.catalog;
    const pool = pools.get(id);
    if (!pool) throw invalidRequest("pool", `There is no such pool. The pools are: ${[...pools.keys()].join(", ")}.`);
    return pool;
  }

  /** A pool's totals, to read or change. They are made on first use, so unused pools take no space. */
  totals(poolId: string): PoolMeter {
    const known = this.meter.pools.find((pool) => pool.id === poolId);
    if (known) return known;
    const added = emptyPool(poolId);
    this.meter.pools.push(added);
    return added;
  }

  key(id: string, pool: string): KeyMeter {
    const known = this.meter.keys.find((key) => key.id === id && key.pool === pool);
    return known ?? { id, pool, spent: 0n, held: 0n, usedAt: this.now };
  }

  putKey(changed: KeyMeter): void {
    const others = this.meter.keys.filter((key) => key.id !== changed.id || key.pool !== changed.pool);
    this.meter.keys = [...others, copyKey(changed)];
  }

  putGrant(changed: Grant): void {
    const others = this.grants.filter((grant) => grant.id !== changed.id);
    this.grants = changed.unspent > 0n ? [...others, changed].sort(inDrawOrder) : others;
    this.changedGrants.push(changed);
    this.changed = true;
  }

  /** Finds a grant even if it is used up or long expired. */
  findGrant(id: string): Grant | null {
    const isIt = (grant: Grant): boolean => grant.id === id;
    return this.changedGrants.findLast(isIt) ?? this.grants.find(isIt) ?? this.history.grant(id);
  }

  putHold(hold: Hold, ending: HoldEnding | null): void {
    this.holds.push({ hold, ending });
    this.changed = true;
  }

  openHold(id: string): Hold | null {
    const change = this.holds.findLast(({ hold }) => hold.id === id);
    if (change) return change.ending ? null : change.hold;
    return this.before.holds.get(id) ?? null;
  }

  holdEnding(id: string): HoldEnding | null {
    return this.holds.findLast(({ hold }) => hold.id === id)?.ending ?? this.history.ending(id);
  }

  setStanding(changes: Partial<Standing>): void {
    this.standing = { ...this.standing, ...changes };
    this.changed = true;
  }

  setControls(changes: Partial<Controls>): void {
    this.setStanding({ controls: { ...this.standing.controls, ...changes } });
  }

  append(fields: NewEntry): Entry {
    const { id: accountId } = this.before;
    const [at, seq] = [this.now, ++this.meter.seq];
    const entry: Entry = {
      id: entryId({ accountId, at, seq }),
      accountId,
      at,
      seq,
      era: fields.era ?? this.meter.era,
      kind: fields.kind,
      outcome: fields.outcome ?? null,
      pool: fields.pool,
      credits: fields.credits,
      fromAllowance: fields.fromAllowance ?? 0n,
      fromGrants: fields.fromGrants ?? 0n,
      fromOverage: fields.fromOverage ?? 0n,
      unpaid: fields.unpaid ?? 0n,
      remaining: fields.remaining,
      operation: fields.operation ?? null,
      keyId: fields.keyId ?? null,
      catalogVersion: fields.catalogVersion ?? this.context.catalog.version,
      status: fields.status ?? null,
      reverses: fields.reverses ?? null,
      detail: fields.detail,
    };
    this.entries.push(entry);
    this.changed = true;
    return entry;
  }

  emit(event: LedgerEvent): void {
    this.events.push(event);
    this.changed = true;
  }

  enqueue<Payload extends object>(kind: JobKind<Payload>, payload: Payload): void {
    this.emit({ type: "job", kind: kind.name, payload });
  }

  tellSeller(type: SellerEvent["type"], data: SellerEvent["data"]): void {
    this.enqueue(SELLER_EVENT, { id: this.context.newId("evt"), type, accountId: this.before.id, at: this.now, data });
  }

  finish<Result>(outcome: Decision<Result>["outcome"]): Decision<Result> {
    const { changed, standing, meter, grants, changedGrants, holds, entries, draws, events } = this;
    return { outcome, changed, standing, meter, grants, changedGrants, holds, entries, draws, events };
  }
}

export function emptyPool(id: string): PoolMeter {
  return {
    id,
    drawn: 0n,
    granted: 0n,
    overage: 0n,
    held: 0n,
    heldOnRoom: 0n,
    debts: [],
    backlog: undefined,
    firstDrawnAt: null,
    fired: [],
    refusalAlertAt: null,
    unbilled: [],
    refusedUnits: undefined,
    lowUnits: undefined,
    spikeWatch: undefined,
  };
}

/** Grants that expire soonest are spent first, so that the customer loses the fewest credits. Then the oldest. */
export function inDrawOrder(a: Grant, b: Grant): number {
  if (a.expiresAt === b.expiresAt) return a.seq - b.seq;
  return (a.expiresAt ?? Number.POSITIVE_INFINITY) - (b.expiresAt ?? Number.POSITIVE_INFINITY);
}

// Each command copies the meter that the last command made. Spreading such a copy gives V8 a new object shape each
// time, which slows all code that reads the meter, so the fields are named one by one.
function copyMeter(meter: Meter): Meter & { pools: PoolMeter[] } {
  return {
    at: meter.at,
    clockEpoch: meter.clockEpoch,
    seq: meter.seq,
    billedSeq: meter.billedSeq,
    era: meter.era,
    from: meter.from,
    to: meter.to,
    cycleStart: meter.cycleStart,
    cycleEnd: meter.cycleEnd,
    settledUntil: meter.settledUntil,
    firstDrawAt: meter.firstDrawAt,
    lastDrawAt: meter.lastDrawAt,
    holdsDueAt: meter.holdsDueAt,
    inFlight: meter.inFlight,
    hasRecords: meter.hasRecords,
    pools: meter.pools.map(copyPool),
    keys: meter.keys,
    counters: meter.counters,
    peaks: meter.peaks,
  };
}

function copyPool(pool: PoolMeter): PoolMeter {
  const { id, drawn, granted, overage, held, heldOnRoom, debts, firstDrawnAt, fired, refusalAlertAt, unbilled } = pool;
  const { backlog, refusedUnits, lowUnits, spikeWatch } = pool;
  return {
    id,
    drawn,
    granted,
    overage,
    held,
    heldOnRoom,
    debts,
    backlog,
    firstDrawnAt,
    fired,
    refusalAlertAt,
    unbilled,
    refusedUnits,
    lowUnits,
    spikeWatch,
  };
}

function copyKey({ id, pool, spent, held, usedAt }: KeyMeter): KeyMeter {
  return { id, pool, spent, held, usedAt };
}
