import type { KeyMeter, Meter, PoolMeter } from "../types";

// Every command copies the last one's copy. With a spread, V8 gives such copies ever new shapes, which slows all code
// that reads them, so the fields are named one by one.

export function copyMeter(meter: Meter): Meter & { pools: PoolMeter[] } {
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
  };
}

function copyPool(pool: PoolMeter): PoolMeter {
  const { id, drawn, granted, overage, held, heldOnRoom, debts, firstDrawnAt, fired, refusalAlertAt, unbilled } = pool;
  return { id, drawn, granted, overage, held, heldOnRoom, debts, firstDrawnAt, fired, refusalAlertAt, unbilled };
}

export function copyKey({ id, pool, spent, held, usedAt }: KeyMeter): KeyMeter {
  return { id, pool, spent, held, usedAt };
}
