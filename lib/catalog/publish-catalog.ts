import type { Tx } from "@/lib/kit/database";
import { FareboxError } from "@/lib/kit/errors";
import { formatDateTime } from "@/lib/kit/format";
import type { Kit } from "@/lib/kit/kit";
import { sqlIn } from "@/lib/kit/sql";
import { isoTime } from "@/lib/kit/time";
import { checkSuccession } from "./format/check-succession";
import { invalidCatalog } from "./format/parse-catalog";
import { countsIn, poolsLeaving } from "./leaving";
import type { CatalogStore } from "./store";
import type { Catalog, Mistake, PlanTerms } from "./types";

type Parts = Kit & { catalogs: CatalogStore };

export interface Publication {
  source: string;
  by: string;
  note?: string | null;
  /** The version that the author was looking at. If another has been published since, this one is refused. */
  basedOn?: number;
}

/**
 * Makes `source` the live catalog when `tx` commits, unless it is that already. Call `catalogs.fresh()` afterwards,
 * and not inside `tx`, which might still be rolled back. Call `catalogs.prepare(source)` before `tx` begins, since a large
 * catalog takes longer to judge than a transaction may stay idle.
 */
export async function publishCatalog(
  parts: Parts,
  tx: Tx,
  { source, by, note = null, basedOn }: Publication,
): Promise<{ catalog: Catalog; changed: boolean }> {
  const live = await lockForPublishing(parts, tx, basedOn);
  if (live?.source === source) return { catalog: live, changed: false };
  const { catalog: draft, mistakes: ownMistakes } = await parts.catalogs.check(source);
  if (!draft) throw invalidCatalog(ownMistakes);
  if (live) {
    const mistakes = await checkAgainstLive(parts, tx, draft);
    if (mistakes.length > 0) throw invalidCatalog(mistakes);
  }
  const version = (live?.version ?? 0) + 1;
  const data = { version, source, note, publishedBy: by, publishedAt: parts.clock.date() };
  await tx.catalogVersion.createMany({ data });
  await tx.installation.updateMany({ data: { catalogVersion: version } });
  return { catalog: { ...draft, version }, changed: true };
}

/** Gives the live catalog, which a new database lacks. It stays live, with none scheduled, until `tx` ends. */
export async function lockForPublishing({ catalogs }: Parts, tx: Tx, basedOn?: number): Promise<Catalog | null> {
  const live = (await lockInstallation(tx)) > 0 ? await catalogs.fresh(sqlIn(tx)) : null;
  const version = live?.version ?? 0;
  if (live?.next) {
    const { at } = live.next;
    const message = `Version ${version + 1} is scheduled for ${formatDateTime(at, "UTC")}, and no other can be published while it waits. Call it off first, in the console or with \`farebox catalog call-off\`.`;
    throw new FareboxError("conflict", message, { effective_at: isoTime(at) });
  }
  if (basedOn !== undefined && basedOn !== version) {
    const message = `Version ${version} has been published since this was begun. Compare with it, and publish again.`;
    throw new FareboxError("conflict", message, { version });
  }
  return live;
}

/** Gives the live version, which is 0 in a new database. Others who publish wait until `tx` ends. */
export async function lockInstallation(tx: Tx): Promise<number> {
  const [row] = await tx.$queryRaw<{ version: number }[]>`
    SELECT catalog_version AS version FROM installation FOR UPDATE`;
  return row?.version ?? 0;
}

/** What would stop `next` from being published now: it gives up a currency, a plan or a pool that is in use. */
export async function checkAgainstLive({ catalogs }: Parts, db: Tx, next: Catalog): Promise<Mistake[]> {
  const live = catalogs.current;
  const plansGone = [...live.plans.keys()].some((id) => !next.plans.has(id));
  const poolsChanged = poolsLeaving(live, next);
  const newCurrency = next.currency !== live.currency;
  const pinned = plansGone || newCurrency || poolsChanged.length > 0 ? await pinnedPlans(catalogs, db) : [];
  const pools = new Set<string>();
  for (const pool of poolsChanged) {
    if (pinned.some((plan) => countsIn(live, plan, pool)) || (await hasHistory(db, pool.id))) pools.add(pool.id);
  }
  const currency = newCurrency ? await keptInCurrency(db, pinned) : null;
  return checkSuccession(live, next, { plans: new Set(pinned.map(({ id }) => id)), pools, currency });
}

/** The amounts of money that another currency would falsify, in words. */
async function keptInCurrency(db: Tx, pinned: readonly PlanTerms[]): Promise<string | null> {
  const [row] = await db.$queryRaw<Record<"paid" | "capped" | "negotiated", boolean>[]>`
    SELECT EXISTS (SELECT FROM payments) OR EXISTS (SELECT FROM subscriptions) OR EXISTS (SELECT FROM checkouts WHERE open) AS paid,
      EXISTS (SELECT FROM accounts WHERE closed_at IS NULL AND controls->>'autoTopUp' IS NOT NULL) AS capped,
      EXISTS (SELECT FROM accounts, jsonb_object_keys(overrides) term
        WHERE closed_at IS NULL AND term IN ('price', 'yearly_price', 'top_up_rate', 'overage')) AS negotiated`;
  if (row?.paid) return "payments";
  if (row?.capped) return "customers' spending caps";
  if (row?.negotiated) return "negotiated prices";
  const priced = pinned.find((plan) => plan.priceCents || plan.topUpRate.size + plan.overage.size > 0);
  return priced ? `the prices of the accounts on ${priced.name}` : null;
}

/** The terms that open accounts are on, are due to move to, or are about to pay for. */
async function pinnedPlans(catalogs: CatalogStore, db: Tx): Promise<PlanTerms[]> {
  const rows = await db.$queryRaw<{ plan: string; version: number }[]>`
    SELECT plan, plan_version AS version FROM accounts WHERE closed_at IS NULL
    UNION SELECT phase->>'plan', (phase->>'version')::int FROM accounts, jsonb_array_elements(timeline->'coming') phase
    UNION SELECT purchase->'to'->>'plan', (purchase->'to'->>'version')::int FROM checkouts WHERE open AND purchase IS NOT NULL`;
  const plans: PlanTerms[] = [];
  for (const { plan, version } of rows) {
    const terms = (await catalogs.plansAt(version, sqlIn(db))).plans.get(plan);
    if (terms) plans.push(terms);
  }
  return plans;
}

async function hasHistory(db: Tx, pool: string): Promise<boolean> {
  const [row] = await db.$queryRaw<{ used: boolean }[]>`
    SELECT EXISTS (SELECT FROM rollups WHERE pool = ${pool}) OR EXISTS (SELECT FROM grants WHERE pool = ${pool})
      OR EXISTS (SELECT FROM entries WHERE kind <> 'charge' AND kind = 'opening' AND pool = ${pool})
      OR EXISTS (SELECT FROM holds WHERE ended_at IS NULL AND detail::json->>'pool' = ${pool})
      OR EXISTS (SELECT FROM accounts WHERE closed_at IS NULL AND overrides->'allowance'->${pool}::text IS NOT NULL) AS used`;
  return row?.used === true;
}
