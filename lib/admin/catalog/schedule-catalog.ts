import { type Actor, recordAudit } from "@/lib/audit";
import { invalidCatalog } from "@/lib/catalog/format/parse-catalog";
import { leavingOf } from "@/lib/catalog/leaving";
import { checkAgainstLive, lockForPublishing, lockInstallation, type Publication } from "@/lib/catalog/publish-catalog";
import type { Catalog, NextCatalog } from "@/lib/catalog/types";
import type { Tx } from "@/lib/kit/database";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { formatDateTime } from "@/lib/kit/format";
import { newId } from "@/lib/kit/ids";
import { jobKind } from "@/lib/kit/outbox";
import { sqlIn } from "@/lib/kit/sql";
import { type Instant, isoTime } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { plainSource } from "./catalog-draft";

export const ANNOUNCE_PRICES = jobKind<{ id: string }>("announce_prices");

/** Every commit checks the epoch, so raising it makes each process learn of the schedule before it charges again. */
const TELL_EVERY_PROCESS = { clockEpoch: { increment: 1 } };

/** Makes `source` the live catalog at `at`, and tells those whose calls it affects. `first` commits with it. */
export async function scheduleCatalog(
  runtime: Runtime,
  actor: Actor,
  { source, note = null, basedOn, at }: Omit<Publication, "by"> & { at: Instant },
  first?: (tx: Tx) => Promise<void>,
): Promise<NextCatalog> {
  const { prisma, catalogs, clock, outbox } = runtime;
  const { catalog: draft, mistakes } = await catalogs.prepare(source);
  if (!draft) throw invalidCatalog(mistakes);
  const scheduled = await prisma.$transaction(async (tx) => {
    await first?.(tx);
    await catalogs.catchUp(sqlIn(tx));
    const now = clock.now();
    if (at <= now)
      throw invalidRequest("effective_at", `The time must be in the future. It is now ${formatDateTime(now, "UTC")}.`);
    const live = (await lockForPublishing(runtime, tx, basedOn)) ?? catalogs.current;
    const next = { id: newId("sch"), at, catalog: { ...draft, version: live.version + 1 } };
    checkCanWait(live, next);
    const conflicts = await checkAgainstLive(runtime, tx, draft);
    if (conflicts.length > 0) throw invalidCatalog(conflicts);

    const effectiveAt = new Date(at);
    const row = { id: next.id, source, note, effectiveAt, scheduledAt: new Date(now), scheduledBy: actor.name };
    await tx.scheduledCatalog.createMany({ data: row });
    await tx.installation.updateMany({
      data: { scheduledId: next.id, scheduledFor: effectiveAt, ...TELL_EVERY_PROCESS },
    });
    await outbox.enqueue(tx, ANNOUNCE_PRICES, { id: next.id });
    const { version } = next.catalog;
    await recordAudit(tx, actor, now, {
      action: "catalog.scheduled",
      summary: `Scheduled version ${version} for ${isoTime(at)}${note ? `: ${note}` : ""}`,
      data: { version, effective_at: isoTime(at) },
    });
    return next;
  });
  await catalogs.fresh();
  return scheduled;
}

/** Refuses what cannot be kept out of use while the catalog waits. */
function checkCanWait(live: Catalog, next: NextCatalog): void {
  if (live.source === next.catalog.source) {
    throw new FareboxError("conflict", `Version ${live.version} is live and has this very text.`);
  }
  if (live.currency !== next.catalog.currency) {
    const message = `A change of currency cannot be scheduled, since payments in ${live.currency} may be made meanwhile. Publish it at once.`;
    throw invalidRequest("effective_at", message);
  }
  const signupPlan = live.plans.get(live.signupPlan);
  const leaving = signupPlan && leavingOf({ ...live, next }, signupPlan);
  if (leaving) {
    const message = `This catalog removes ${leaving}, which every new account takes up until then. Keep it in this version, and remove it in a later one.`;
    throw invalidRequest("effective_at", message);
  }
}

/**
 * Calls off the catalog that waits. The console names the one that it showed, and gets its text back as the draft
 * unless another draft has been begun.
 */
export async function callOffCatalog(runtime: Runtime, actor: Actor, shownId?: string): Promise<void> {
  const { prisma, catalogs, clock } = runtime;
  await catalogs.fresh();
  await prisma.$transaction(async (tx) => {
    // Publishing takes the draft's row and then the installation's, so this takes them in the same order.
    await tx.$executeRaw`SELECT FROM catalog_draft FOR UPDATE`;
    await lockInstallation(tx);
    const { next, version } = await catalogs.fresh(sqlIn(tx));
    if (!next) throw new FareboxError("not_found", `No catalog is scheduled. Version ${version} is live.`);
    if (next.id !== (shownId ?? next.id)) {
      throw new FareboxError("conflict", "Another catalog has been scheduled since you opened this page. Reload it.");
    }
    await tx.installation.updateMany({ data: { scheduledId: null, scheduledFor: null, ...TELL_EVERY_PROCESS } });
    if (shownId) {
      const draft = { source: plainSource(next.catalog.source), baseVersion: version, revision: { increment: 1 } };
      const data = { ...draft, savedBy: actor.name, savedAt: clock.date() };
      await tx.catalogDraft.updateMany({ where: { source: null }, data });
    }
    await recordAudit(tx, actor, clock.now(), {
      action: "catalog.called_off",
      summary: `Called off the version that was scheduled for ${isoTime(next.at)}`,
      data: { version: next.catalog.version, effective_at: isoTime(next.at) },
    });
  });
  await catalogs.fresh();
}
