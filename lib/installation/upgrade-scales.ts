import { addScales } from "@/lib/catalog/format/add-scales";
import { loadCatalog } from "@/lib/catalog/format/parse-catalog";
import { lockInstallation } from "@/lib/catalog/publish-catalog";
import { sqlIn } from "@/lib/kit/sql";
import type { Runtime } from "@/lib/runtime";

/**
 * Release 0.1.0 counted a fraction in an output as the next whole number, which now takes `scale: 1`. This publishes,
 * once, a version that says so. The version is not judged: the live catalog may break rules that came after it.
 */
export async function upgradeScales({ prisma, catalogs, clock, log }: Runtime): Promise<void> {
  await prisma.$transaction(async (tx) => {
    const liveVersion = await lockInstallation(tx);
    const { count } = await tx.installation.updateMany({ where: { needsScales: true }, data: { needsScales: false } });
    if (count === 0) return;
    const live = await catalogs.at(liveVersion, sqlIn(tx));
    const version = liveVersion + 1;
    const { source } = loadCatalog(addScales(live), version);
    if (source === live.source) return;
    const note = "Adds scale: 1 to outputs, so that a fraction still counts as the next whole number";
    await tx.catalogVersion.createMany({
      data: { version, source, note, publishedBy: "The upgrade", publishedAt: clock.date() },
    });
    await tx.installation.updateMany({ data: { catalogVersion: version } });
    // The new version is still the file's, so an edit of that file is published as before.
    await tx.installation.updateMany({
      where: { catalogFileVersion: liveVersion },
      data: { catalogFileVersion: version },
    });
    log.warn(
      { version },
      "the catalog's outputs were given scale: 1. Copy that into your file with `farebox catalog pull`",
    );
  });
}
