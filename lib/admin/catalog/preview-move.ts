import { priceAfterMove } from "@/lib/billing/timeline/prices";
import { findPlan } from "@/lib/catalog/by-id";
import { checkedPlan, resolveTerms } from "@/lib/catalog/overrides";
import type { Overrides } from "@/lib/catalog/types";
import { notFound } from "@/lib/kit/errors";
import { loadedPhase, type PinnedPlan, type RenewalPrice, type StoredPhase } from "@/lib/ledger/timeline";
import type { Runtime } from "@/lib/runtime";
import { isMovable, needsMove } from "./move-accounts";

/** Accounts that pay alike before and after. A null price is no subscription. */
export interface MoveGroup {
  accounts: number;
  before: RenewalPrice | null;
  after: RenewalPrice | null;
  /** The new terms have a price above 0. */
  priced: boolean;
}

export interface MovePreview {
  /** The largest first. */
  groups: MoveGroup[];
  accounts: number;
  /** Accounts with a change or cancellation of their own to come. That decides their next bill, so they are in no group. */
  withOwnChange: number;
  /** Not moved, since their negotiated price would buy no API access. */
  leftOut: number;
}

interface Row {
  version: number;
  overrides: Overrides;
  price: StoredPhase["price"];
  move: Pick<StoredPhase, "plan" | "version"> | null;
  chosen: boolean;
  accounts: number;
}

/** What a plan's accounts pay now, and would pay on the live terms of `to`. Without `to`, every one stays as it is. */
export async function previewMove(runtime: Runtime, plan: string, to?: string, keepPrice?: true): Promise<MovePreview> {
  const { prisma, catalogs } = runtime;
  const catalog = catalogs.current;
  const target = to === undefined ? null : { version: catalog.version, base: checkedPlan(catalog, to) };
  const pin = async (id: string, version: number): Promise<PinnedPlan> => {
    const pinned = await findPlan((each) => catalogs.plansAt(each), id, version);
    if (!pinned) throw notFound("plan");
    return pinned;
  };
  const rows = await prisma.$queryRaw<Row[]>`
    SELECT plan_version AS version, timeline->'price' AS price,
      (SELECT coalesce(jsonb_object_agg(key, value), '{}') FROM jsonb_each(overrides)
        WHERE key IN ('price', 'yearly_price', 'api_access')) AS overrides,
      (SELECT jsonb_build_object('plan', phase->'plan', 'version', phase->'version')
        FROM jsonb_array_elements(timeline->'coming') phase WHERE phase->>'source' = 'move') AS move,
      EXISTS (SELECT FROM jsonb_array_elements(timeline->'coming') phase
        WHERE phase->>'source' NOT IN ('move', 'expiry', 'lapse')) AS chosen,
      count(*)::int AS accounts
    FROM accounts WHERE closed_at IS NULL AND plan = ${plan} GROUP BY 1, 2, 3, 4, 5`;

  const groups = new Map<string, MoveGroup>();
  const totals = { accounts: 0, withOwnChange: 0, leftOut: 0 };
  for (const { version, overrides, price, move, chosen, accounts } of rows) {
    const present = loadedPhase(
      { from: 0, source: "admin", plan, version, overrides, price },
      await pin(plan, version),
    );
    const headedFor = (move ? await pin(move.plan, move.version) : present.plan).base;
    const candidate = { plan, headedFor, overrides };
    if (target && !isMovable(catalog, candidate, target.base)) {
      if (needsMove(catalog, candidate, target.base)) totals.leftOut += accounts;
      continue;
    }
    totals.accounts += accounts;
    if (chosen) {
      totals.withOwnChange += accounts;
      continue;
    }
    const before = present.price;
    const after = target ? priceAfterMove(catalog, present, { plan: target, overrides }, keepPrice) : before;
    const priced = Boolean(resolveTerms((target ?? present.plan).base, overrides, catalog.pools).priceCents);
    const key = [before?.cents, before?.interval, after?.cents, after?.interval, !after && priced].join();
    groups.set(key, { before, after, priced, accounts: accounts + (groups.get(key)?.accounts ?? 0) });
  }
  return { ...totals, groups: [...groups.values()].sort((a, b) => b.accounts - a.accounts) };
}
