import { maxOf, minOf, type Units } from "@/lib/kit/amounts";
import type { Instant } from "@/lib/kit/time";
import { overageRoom } from "@/lib/ledger/core/balance";
import { blocksWithin, centsOfBlocks } from "@/lib/ledger/core/top-up-blocks";
import type { AccountView, Balance } from "@/lib/ledger/types";
import { foresee, type Prospects } from "@/lib/usage/forecast";
import { autoTopUpState, topUpRules } from "./auto-top-up-state";
import { overageCents } from "./overage";

/** What a pool will need beyond its credits at the present pace, and where that ends. */
export interface Forecast {
  /** When the credits that the account has now are gone. */
  runsOutAt: Instant | null;
  overage: { units: Units; cents: bigint };
  topUps: { units: Units; cents: bigint };
  /** When calls start to be refused, and what is used up last. */
  stop: { at: Instant; cause: "credits" | "cap" | "ceiling" } | null;
}

const ANY_SHORTFALL = 2n ** 52n;

/** By pool. The pools share one spending cap, of which each leaves the next what it is not expected to need. */
export function forecastSpending(
  view: AccountView,
  pools: readonly { balance: Balance; prospects: Prospects | null }[],
): Map<string, Forecast> {
  let room = BigInt(view.standing.controls.autoTopUp?.capCents ?? 0) - view.autoTopUpSpentCents;
  const forecasts = new Map<string, Forecast>();
  for (const { balance, prospects } of pools) {
    if (!prospects) continue;
    const forecast = forecastPool(view, balance, prospects, room);
    forecasts.set(balance.pool.id, forecast);
    room -= forecast.topUps.cents;
  }
  return forecasts;
}

function forecastPool(view: AccountView, balance: Balance, prospects: Prospects, roomCents: bigint): Forecast {
  const { catalog } = view;
  const { pool } = balance;
  const state = autoTopUpState(view, pool.id);
  const rule = state.status === "on" ? topUpRules(view).find((each) => each.pool.id === pool.id) : undefined;
  const blocksFor = (shortfall: Units): bigint =>
    rule ? blocksWithin(rule, shortfall, roomCents, catalog.currency) : 0n;
  const ceiling = catalog.enforce ? overageRoom(balance) : 0n;
  const { runsOutAt, short, left } = foresee(prospects);
  // With a threshold, auto top-up buys before overage is drawn. Without one, it buys only at the ceiling.
  const buysFirst = rule !== undefined && rule.threshold !== null;
  const blocks = prospects.pace.units > 0n ? blocksFor(buysFirst ? short - left : short - ceiling) : 0n;
  const bought = blocks * (rule?.block ?? 0n);
  const overage = minOf(ceiling, buysFirst ? maxOf(0n, short - bought) : short);
  const extra = { unspent: ceiling + blocksFor(ANY_SHORTFALL) * (rule?.block ?? 0n), expiresAt: null };
  const stopsAt = catalog.enforce ? foresee({ ...prospects, grants: [...prospects.grants, extra] }).runsOutAt : null;
  const capped = rule !== undefined || (state.status === "stopped" && state.cause === "cap");
  const cause = ceiling > 0n && (buysFirst || !rule) ? "ceiling" : capped ? "cap" : "credits";
  const rate = balance.overage?.rate;
  return {
    runsOutAt,
    overage: { units: overage, cents: rate ? overageCents(catalog, [{ pool: pool.id, units: overage, rate }]) : 0n },
    topUps: { units: bought, cents: rule ? centsOfBlocks(rule, blocks, catalog.currency) : 0n },
    stop: stopsAt === null ? null : { at: stopsAt, cause },
  };
}
