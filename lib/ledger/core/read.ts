import type { InputOf } from "../commands";
import type { AccountView } from "../types";
import { balanceOf, isLive } from "./balance";
import { checkKey, rateLimited } from "./checks";
import { unbilledLines } from "./overage";
import { CUSTOMER_API, count, rateExcess } from "./rate-limits";
import { spentOfCap } from "./top-ups";
import type { Draft } from "./working-state";

export function read(draft: Draft, { key }: InputOf<"read">): AccountView {
  const { state, standing, meter, context } = draft;
  if (key) {
    checkKey(draft, key.id);
    const excess = rateExcess(draft, CUSTOMER_API, { minute: key.perMinute }, 1n);
    if (excess) throw rateLimited(excess, "usage requests", 0, balanceOf(draft, context.catalog.defaultPool));
    count(draft, CUSTOMER_API, 1n);
  }
  return {
    id: state.id,
    externalId: state.externalId,
    now: draft.now,
    catalog: context.catalog,
    standing,
    cycle: { start: meter.cycleStart, end: meter.cycleEnd },
    window: { era: meter.era, from: meter.from },
    paymentsOn: context.payments,
    grants: draft.grants.filter((grant) => isLive(grant, draft.now)),
    unbilled: unbilledLines(meter),
    balances: new Map([...context.catalog.pools.values()].map((pool) => [pool.id, balanceOf(draft, pool)])),
    keys: meter.keys,
    autoTopUpSpentCents: spentOfCap(draft),
  };
}
