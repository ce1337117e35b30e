import { normalize, resolve } from "node:path";
import { isPresetName, readCatalogSource } from "@/lib/catalog/presets";
import { lockInstallation, publishCatalog } from "@/lib/catalog/publish-catalog";
import type { Tx } from "@/lib/kit/database";
import { isFareboxError, messageOf, StartError } from "@/lib/kit/errors";
import type { Runtime } from "@/lib/runtime";

/** How the file that FAREBOX_CATALOG names differs from the live catalog. */
export interface CatalogFileGap {
  /** The file's text, where a start would publish it. */
  publishable: string | null;
  /** Names both, and the cure. */
  message: string;
}

/** At the start: fills an empty database, publishes an edit of the file that is live, and reports any other gap. */
export async function followCatalogFile(runtime: Runtime): Promise<void> {
  const { settings, prisma, log } = runtime;
  // A scheduled catalog that fell due while no process ran goes live before the file is compared with anything.
  await runtime.catalogs.catchUp();
  const edit = (await prisma.catalogVersion.count()) > 0 && (await findCatalogFileGap(runtime, prisma))?.publishable;
  if (edit) await runtime.catalogs.prepare(edit);
  const publishing = prisma.$transaction(async (tx) => {
    // The file is read and judged under the lock, which for a large one takes longer than a transaction may stay idle.
    await tx.$executeRaw`SET LOCAL idle_in_transaction_session_timeout = '30s'`;
    const isEmpty = (await lockInstallation(tx)) === 0;
    const gap = isEmpty ? null : await findCatalogFileGap(runtime, tx);
    const source = isEmpty
      ? readCatalogSource(settings.catalog, settings.root, settings.limits.catalogBytes)
      : gap?.publishable;
    if (typeof source !== "string") return gap && log.warn(gap.message);
    if (runtime.clock.problem) throw new StartError(runtime.clock.problem);
    const note = `From ${settings.catalog}`;
    const { version } = (await publishCatalog(runtime, tx, { source, by: "FAREBOX_CATALOG", note })).catalog;
    await tx.installation.updateMany({
      data: { catalogFile: normalize(settings.catalog), catalogFileVersion: version },
    });
    log.info({ catalog: settings.catalog, version }, "FAREBOX_CATALOG was published");
  });
  await publishing.catch((error: unknown) => {
    throw isFareboxError(error, "invalid_catalog") ? new StartError(`FAREBOX_CATALOG: ${error.message}`) : error;
  });
}

/** Null where there is nothing to tell: a preset, the live text, or text that an admin has since published over. */
export async function findCatalogFileGap({ settings }: Runtime, db: Tx): Promise<CatalogFileGap | null> {
  const { catalog: file, root } = settings;
  if (isPresetName(file)) return null;
  const { catalogVersion, catalogFile, catalogFileVersion, scheduledId } = await db.installation.findFirstOrThrow();
  const { publishedBy } = await db.catalogVersion.findUniqueOrThrow({ where: { version: catalogVersion } });
  const live = `version ${catalogVersion}, published by ${publishedBy}`;
  const push = `\`farebox catalog push ${file}\` publishes the file`;
  const pull = `\`farebox catalog pull ${file}\` writes the live catalog over it`;
  let source: string;
  try {
    source = readCatalogSource(file, root, settings.limits.catalogBytes);
  } catch (error) {
    return { publishable: null, message: `${messageOf(error)} The live catalog is ${live}.` };
  }
  // Release 0.1.0 did not record the file's name.
  const isLiveFromFile = catalogFileVersion === catalogVersion && resolve(catalogFile ?? file) === resolve(file);
  const stored = (await db.catalogVersion.aggregate({ where: { source }, _max: { version: true } }))._max.version;
  if (stored === catalogVersion || (stored !== null && !isLiveFromFile)) return null;
  if (stored !== null) {
    const message = `FAREBOX_CATALOG names ${file}, which has the text of version ${stored} again. The live catalog stays ${live}. ${push}, and ${pull}.`;
    return { publishable: null, message };
  }
  const dated = await db.scheduledCatalog.findMany({ where: { source }, select: { id: true } });
  if (dated.some(({ id }) => id === scheduledId)) return null;
  if (scheduledId !== null || dated.length > 0) {
    const why = scheduledId === null ? "its text was scheduled and called off" : "another version is scheduled";
    const message = `FAREBOX_CATALOG names ${file}, which a start does not publish, since ${why}. The live catalog stays ${live}. While none is scheduled, ${push}.`;
    return { publishable: null, message };
  }
  if (isLiveFromFile) {
    const message = `FAREBOX_CATALOG names ${file}, which has been edited since ${live}. The next start publishes it, or ${push} now.`;
    return { publishable: source, message };
  }
  const message = `FAREBOX_CATALOG names ${file}, whose text has never been published. The live catalog is ${live}, so a start does not publish the file over it. ${push}, and ${pull}.`;
  return { publishable: null, message };
}
