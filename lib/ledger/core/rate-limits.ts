import { RATE_WINDOW_MS, RATE_WINDOWS } from "@/lib/catalog/rate-windows";
import type { RateLimits, RateWindow } from "@/lib/catalog/types";
import { maxOf } from "@/lib/kit/amounts";
import { floorTo, type Instant, SECOND_MS } from "@/lib/kit/time";
import type { Counter } from "../types";
import type { WorkingState } from "./working-state";

/** The longest window is checked first, so that the wait which a refusal names is enough for every window. */
const WINDOWS = RATE_WINDOWS.toReversed();

export interface RateExcess {
  window: RateWindow;
  limit: bigint;
  retryAfterSeconds: number;
}

function sameWindow(window: RateWindow, a: Instant, b: Instant): boolean {
  return floorTo(a, RATE_WINDOW_MS[window]) === floorTo(b, RATE_WINDOW_MS[window]);
}

export function countIn(counter: Counter | undefined, window: RateWindow, now: Instant): bigint {
  return counter && sameWindow(window, counter.at, now) ? counter[window] : 0n;
}

/** The limit that `amount` more would pass, if any. */
export function rateExcess(
  state: WorkingState,
  name: string,
  limits: RateLimits<number | bigint>,
  amount: bigint,
): RateExcess | null {
  const { now } = state;
  for (const window of WINDOWS) {
    const limit = limits[window];
    if (limit === undefined) continue;
    const counter = state.meter.counters.find((each) => each.name === name);
    if (countIn(counter, window, now) + amount <= limit) continue;
    const endsAt = floorTo(now, RATE_WINDOW_MS[window]) + RATE_WINDOW_MS[window];
    return { window, limit: BigInt(limit), retryAfterSeconds: Math.ceil((endsAt - now) / SECOND_MS) };
  }
  return null;
}

/** A negative `amount` is given back only in windows that contain `countedAt`, since later ones never had it. */
export function addToCounter(state: WorkingState, name: string, amount: bigint, countedAt: Instant = state.now): void {
  const { meter, now } = state;
  const counter = meter.counters.find((each) => each.name === name);
  const total = (window: RateWindow): bigint =>
    maxOf(0n, countIn(counter, window, now) + (sameWindow(window, countedAt, now) ? amount : 0n));
  const others = meter.counters.filter((each) => each !== counter && sameWindow("day", each.at, now));
  meter.counters = [...others, { name, at: now, second: total("second"), minute: total("minute"), day: total("day") }];
  state.changed = true;
}

export const CALLS = "calls";
export const CUSTOMER_API = "customer-api";
export const operationCounter = (operationId: string): string => `operation:${operationId}`;
export const creditCounter = (poolId: string): string => `credits:${poolId}`;
