import type { Counter, KeyMeter, Meter, PoolMeter } from "../types";

/** JSON has no bigint, so amounts are stored as text. */
type Stored<T> = { [Field in keyof T]: T[Field] extends bigint ? string : T[Field] };

interface StoredMeter extends Omit<Meter, "pools" | "keys" | "counters"> {
  pools: Stored<PoolMeter>[];
  keys: Stored<KeyMeter>[];
  counters: Stored<Counter>[];
}

export function meterToText(meter: Meter): string {
  const stored: StoredMeter = {
    ...meter,
    pools: meter.pools.map((pool) => ({
      ...pool,
      drawn: `${pool.drawn}`,
      granted: `${pool.granted}`,
      overage: `${pool.overage}`,
      held: `${pool.held}`,
      heldOnRoom: `${pool.heldOnRoom}`,
    })),
    keys: meter.keys.map((key) => ({ ...key, spent: `${key.spent}`, held: `${key.held}` })),
    counters: meter.counters.map((counter) => ({
      ...counter,
      second: `${counter.second}`,
      minute: `${counter.minute}`,
      day: `${counter.day}`,
    })),
  };
  return JSON.stringify(stored);
}

export function meterFromText(text: string): Meter {
  const stored = JSON.parse(text) as StoredMeter;
  return {
    ...stored,
    hasRecords: stored.hasRecords ?? false,
    pools: stored.pools.map((pool) => ({
      ...pool,
      drawn: BigInt(pool.drawn),
      granted: BigInt(pool.granted),
      overage: BigInt(pool.overage),
      held: BigInt(pool.held),
      // Release 0.1.0 stored neither these two fields nor `hasRecords`.
      heldOnRoom: BigInt(pool.heldOnRoom ?? 0),
      debts: pool.debts ?? [],
    })),
    keys: stored.keys.map((key) => ({ ...key, spent: BigInt(key.spent), held: BigInt(key.held) })),
    counters: stored.counters.map((counter) => ({
      ...counter,
      second: BigInt(counter.second),
      minute: BigInt(counter.minute),
      day: BigInt(counter.day),
    })),
  };
}
