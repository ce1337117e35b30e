import { FareboxError } from "@/lib/kit/errors";
import type { InputOf } from "../commands";
import type { AccountView, Quota } from "../types";
import { balanceOf, isLive } from "./balance";
import { checkKey, rateLimited } from "./checks";
import { touchKey } from "./key-meters";
import { unbilledLines } from "./overage";
import { customerApiQuotas } from "./quotas";
import { addToCounter, CUSTOMER_API, rateExcess } from "./rate-limits";
import { spentOfCap } from "./top-ups";
import type { WorkingState } from "./working-state";

export function read(state: WorkingState, { key }: InputOf<"read">): AccountView {
  const { before, standing, meter, context } = state;
  let readQuotas: Quota[] = [];
  if (key) {
    if (key.id !== null) checkKey(state, key.id);
    else if (standing.closedAt !== null) throw new FareboxError("invalid_api_key", "This token's account is closed.");
    const excess = rateExcess(state, CUSTOMER_API, { minute: key.perMinute }, 1n);
    if (!excess) addToCounter(state, CUSTOMER_API, 1n);
    const balance = balanceOf(state, context.catalog.defaultPool);
    readQuotas = customerApiQuotas(balance, key.perMinute);
    if (excess) {
      const refusal = rateLimited(excess, "usage requests", 0, balance);
      refusal.hints.quotas = readQuotas;
      throw refusal;
    }
    if (key.id !== null) touchKey(state, key.id, context.catalog.defaultPool.id);
  }
  return {
    id: before.id,
    externalId: before.externalId,
    now: state.now,
    catalog: context.catalog,
    standing,
    cycle: { start: meter.cycleStart, end: meter.cycleEnd },
    window: { era: meter.era, from: meter.from },
    paymentsOn: context.payments,
    grants: state.grants.filter((grant) => isLive(grant, state.now)),
    unbilled: unbilledLines(meter),
    balances: new Map([...context.catalog.pools.values()].map((pool) => [pool.id, balanceOf(state, pool)])),
    keys: meter.keys,
    keyTerms: before.keys,
    refusing: new Map(
      meter.pools.flatMap(({ id, refusedUnits }) => (refusedUnits ? [[id, BigInt(refusedUnits)]] : [])),
    ),
    peaks: meter.peaks ?? [],
    readQuotas,
    autoTopUpSpentCents: spentOfCap(state),
  };
}
