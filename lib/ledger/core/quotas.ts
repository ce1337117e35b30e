import { RATE_WINDOW_MS, RATE_WINDOWS } from "@/lib/catalog/rate-windows";
import type { Operation, RateLimits } from "@/lib/catalog/types";
import { pow10 } from "@/lib/kit/amounts";
import { SECOND_MS } from "@/lib/kit/time";
import type { Call } from "../commands";
import type { Balance, Quota, RateUse } from "../types";
import { CALLS, CUSTOMER_API, countIn, creditCounter, operationCounter } from "./rate-limits";

/** Every limit that `checkRates` holds a call with a key to, as it stood when `balance` was read. */
export function callQuotas({ rates, pool }: Balance, operation: Operation | null, items?: Call["items"]): Quota[] {
  const { limits, inFlight } = rates;
  if (!limits) return [];
  const quotas = windowsOf(rates, CALLS, limits.rateLimits, "");
  const own = items ? new Set([operation, ...items.keys()]) : [operation];
  for (const each of own) {
    if (each && Object.keys(each.rateLimits).length > 0)
      quotas.push(...windowsOf(rates, operationCounter(each.id), each.rateLimits, `${each.id}:`));
  }
  const creditLimits = limits.creditRateLimits.get(pool.id);
  if (creditLimits) {
    quotas.push(...windowsOf(rates, creditCounter(pool.id), creditLimits, "credits-", pow10(pool.decimals)));
  }
  if (limits.concurrency !== null) {
    const [limit, left] = [limits.concurrency, Math.max(0, limits.concurrency - inFlight)];
    quotas.push({ name: "concurrency", unit: "calls in flight", limit, left, windowSeconds: 0, resetSeconds: 0 });
  }
  return quotas;
}

/** The customer API has a limit of its own, which holds even where the catalog is not enforced. */
export function customerApiQuotas({ rates }: Balance, perMinute: number): Quota[] {
  return windowsOf(rates, CUSTOMER_API, { minute: perMinute }, "usage-");
}

/** With `unitsPerCredit` the limits are in credits, and fractions are dropped. */
function windowsOf(
  { counters, at }: RateUse,
  counterName: string,
  limits: RateLimits<number | bigint>,
  prefix: string,
  unitsPerCredit?: bigint,
): Quota[] {
  const counter = counters.find(({ name }) => name === counterName);
  const quotas: Quota[] = [];
  for (const window of RATE_WINDOWS) {
    const limit = limits[window];
    if (limit === undefined) continue;
    const [used, lengthMs] = [countIn(counter, window, at), RATE_WINDOW_MS[window]];
    const left = unitsPerCredit ? Number((BigInt(limit) - used) / unitsPerCredit) : Number(limit) - Number(used);
    quotas.push({
      name: prefix + window,
      unit: unitsPerCredit ? "credits" : "calls",
      limit: Number(unitsPerCredit ? BigInt(limit) / unitsPerCredit : limit),
      left: Math.max(0, left),
      windowSeconds: lengthMs / SECOND_MS,
      resetSeconds: Math.ceil((lengthMs - (at % lengthMs)) / SECOND_MS),
    });
  }
  return quotas;
}
