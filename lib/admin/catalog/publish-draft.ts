import { type Actor, type Change, recordAudit } from "@/lib/audit";
import { type Publication, publishCatalog } from "@/lib/catalog/publish-catalog";
import { hasAllowance } from "@/lib/catalog/terms/per-pool";
import type { Catalog, PlanTerms } from "@/lib/catalog/types";
import type { Tx } from "@/lib/kit/database";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import type { CatalogVersion } from "@/lib/kit/generated/client";
import { checkedText } from "@/lib/kit/text";
import type { Instant } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { readDraft, replaceDraft } from "./catalog-draft";
import { queueCallOff } from "./move-accounts";
import { listPendingMoves, movesUndoneBy } from "./plan-counts";
import { scheduleCatalog } from "./schedule-catalog";

export interface PublishOrder {
  /** The draft and the live version whose difference the admin was shown. */
  revision: number;
  liveVersion: number;
  note?: string;
  /** Needed where the draft was begun before the live version. */
  replaceNewer?: boolean;
  /** Needed where the draft starts to sell a plan that gives no credits. */
  sellEmpty?: boolean;
  /** When it is to go live, if not at once. */
  at?: Instant;
}

export async function publishDraft(runtime: Runtime, actor: Actor, order: PublishOrder): Promise<Catalog> {
  const note = order.note === undefined ? null : checkedText("note", order.note);
  const { source, baseVersion, live } = await readDraft(runtime);
  if (baseVersion < order.liveVersion && !order.replaceNewer) {
    const message = `The draft was begun before version ${live.version}. Confirm that it is to replace that version.`;
    throw invalidRequest("replaceNewer", message);
  }
  const { catalog } = await runtime.catalogs.check(source);
  const empty = catalog && !order.sellEmpty ? newlyEmptyPlans(live, catalog) : [];
  if (empty.length > 0) throw invalidRequest("sellEmpty", "Confirm this, or give the plan an allowance first.");
  const publication = { source, note, basedOn: order.liveVersion };
  const endDraft = (tx: Tx): Promise<void> =>
    replaceDraft(runtime, tx, actor, { revision: order.revision, baseVersion }, null);
  if (order.at === undefined) return publish(runtime, actor, publication, "catalog.published", endDraft);
  return (await scheduleCatalog(runtime, actor, { ...publication, at: order.at }, endDraft)).catalog;
}

/** The plans that would have a price and no allowance, and are not sold so already. A forgotten field looks the same. */
export function newlyEmptyPlans(live: Catalog, draft: Catalog): PlanTerms[] {
  const isEmpty = (plan?: PlanTerms): boolean => plan !== undefined && Boolean(plan.priceCents) && !hasAllowance(plan);
  return [...draft.plans.values()].filter((plan) => isEmpty(plan) && !isEmpty(live.plans.get(plan.id)));
}

/** Publishes an earlier text as a new version, since published versions never change. The draft stays. */
export async function rollBack(
  runtime: Runtime,
  actor: Actor,
  { version, liveVersion, callOffMoves }: { version: number; liveVersion: number; callOffMoves?: boolean },
): Promise<Catalog> {
  const { source } = await runtime.catalogs.at(version);
  const publication = { source, note: `Rolled back to version ${version}`, basedOn: liveVersion };
  const undone = callOffMoves ? await movesUndoneBy(runtime, version, await listPendingMoves(runtime)) : [];
  return publish(runtime, actor, publication, "catalog.rolled_back", async (tx) => {
    for (const move of undone) await queueCallOff(runtime, tx, actor, move);
  });
}

/** `first` commits with the new version, or not at all. */
export async function publish(
  runtime: Runtime,
  actor: Actor,
  publication: Omit<Publication, "by">,
  action: Change["action"],
  first?: (tx: Tx) => Promise<void>,
): Promise<Catalog> {
  await runtime.catalogs.prepare(publication.source);
  const published = await runtime.prisma.$transaction(async (tx) => {
    await first?.(tx);
    const { catalog, changed } = await publishCatalog(runtime, tx, { ...publication, by: actor.name });
    if (!changed) throw new FareboxError("conflict", `Version ${catalog.version} is live and has this very text.`);
    const summary = `Published version ${catalog.version}${publication.note ? `: ${publication.note}` : ""}`;
    await recordAudit(tx, actor, runtime.clock.now(), { action, summary, data: { version: catalog.version } });
    return catalog;
  });
  await runtime.catalogs.fresh();
  return published;
}

export type VersionRecord = Omit<CatalogVersion, "source">;

/** Newest first. */
export function listVersions(
  { prisma }: Runtime,
  { before, limit }: { before?: number; limit: number },
): Promise<VersionRecord[]> {
  return prisma.catalogVersion.findMany({
    where: { version: { lt: before } },
    omit: { source: true },
    orderBy: { version: "desc" },
    take: limit,
  });
}

export function findVersion({ prisma }: Runtime, version: number): Promise<VersionRecord | null> {
  return prisma.catalogVersion.findUnique({ where: { version }, omit: { source: true } });
}
