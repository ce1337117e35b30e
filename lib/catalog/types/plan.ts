// What a plan gives, and what an account may have in its place.

import type { Units } from "@/lib/kit/amounts";

export type RateWindow = "second" | "minute" | "day";
export type RateLimits<Limit = number> = Partial<Record<RateWindow, Limit>>;

/** What a plan gives. The maps other than `inputCaps` are keyed by pool. */
export interface PlanTerms {
  id: string;
  name: string;
  currency: string;
  /** A month's price in the currency's minor units; null for a negotiated plan. */
  priceCents: bigint | null;
  yearlyPriceCents: bigint | null;
  apiAccess: boolean;
  cycle: "monthly" | "rolling-30d";
  /** Null is unlimited. A pool that is not listed has 0. */
  allowance: ReadonlyMap<string, Units | null>;
  /** Major units of money for one credit, as a decimal string. */
  topUpRate: ReadonlyMap<string, string>;
  rateLimits: RateLimits;
  inputCaps: ReadonlyMap<string, number>;
  /** The most that can be carried into a cycle. */
  rollover: ReadonlyMap<string, Units>;
  /** A `max` of null is unlimited. */
  overage: ReadonlyMap<string, { rate: string; max: Units | null }>;
  creditRateLimits: ReadonlyMap<string, RateLimits<Units>>;
  concurrency: number | null;
  description: string | null;
  /** An `https:` or `mailto:` link by which to ask about the plan. */
  contact: string | null;
  /** Not offered to anyone who is not on it. The live catalog decides, whichever version an account is on. */
  hidden: boolean;
  features: readonly string[];
  stripePrices: readonly string[];
  /** The free trial that the plan offers. With a null `allowance`, the trial has the plan's. */
  trial: { days: number; allowance: PlanTerms["allowance"] | null } | null;
  /** Set on the terms of an account that is on trial. No catalog says this. */
  isTrial?: true;
}

/** Whole fields of a plan, replaced for one account: checked JSON in the catalog's own spelling. */
export type Overrides = Readonly<Record<string, unknown>>;
