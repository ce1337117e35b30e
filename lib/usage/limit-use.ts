import { RATE_WINDOWS } from "@/lib/catalog/rate-windows";
import type { RateLimits } from "@/lib/catalog/types";
import { IN_FLIGHT, peakName, recentPeak } from "@/lib/ledger/core/peaks";
import { CALLS, creditCounter, operationCounter } from "@/lib/ledger/core/rate-limits";
import type { AccountView } from "@/lib/ledger/types";

/** A limit, and the nearest that the account has lately come to it. */
export interface LimitUse {
  label: string;
  limit: bigint;
  peak: bigint;
  decimals: number;
}

/** The plan's rate limits, and those of the operations that the account has called. */
export function limitUse({ catalog, standing: { terms }, peaks, now }: AccountView): LimitUse[] {
  const use = (label: string, name: string, limit: number | bigint, decimals = 0): LimitUse => {
    return { label, limit: BigInt(limit), peak: BigInt(recentPeak(peaks, name, now)), decimals };
  };
  const rates = (what: string, counter: string, limits: RateLimits<number | bigint> = {}, decimals = 0): LimitUse[] =>
    RATE_WINDOWS.flatMap((window) => {
      const limit = limits[window];
      return limit === undefined ? [] : use(`${what} a ${window}`, peakName(counter, window), limit, decimals);
    });
  if (!terms.apiAccess) return [];
  return [
    ...rates("Calls", CALLS, terms.rateLimits),
    ...[...catalog.pools.values()].flatMap(({ id, name, decimals }) =>
      rates(name, creditCounter(id), terms.creditRateLimits.get(id), decimals),
    ),
    ...(terms.concurrency === null ? [] : [use("Calls in flight", IN_FLIGHT, terms.concurrency)]),
    ...[...catalog.operations.values()]
      .flatMap(({ id, name, rateLimits }) => rates(`${name}: calls`, operationCounter(id), rateLimits))
      .filter(({ peak }) => peak > 0n),
  ];
}
