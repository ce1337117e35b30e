import { type Actor, recordAudit } from "@/lib/audit";
import { checkAgainstLive } from "@/lib/catalog/publish-catalog";
import type { Catalog, Mistake } from "@/lib/catalog/types";
import { describeTooLarge, UNSTORABLE } from "@/lib/catalog/words";
import type { Tx } from "@/lib/kit/database";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import type { Runtime } from "@/lib/runtime";

/** Identifies the draft that an edit started from. Saving is refused if the draft has changed since. */
export interface DraftMark {
  revision: number;
  /** The version that was live when the draft was begun. */
  baseVersion: number;
}

export interface Draft extends DraftMark {
  source: string;
  live: Catalog;
  /** Whether it differs from the live catalog. */
  changed: boolean;
  /** A version has been published since the draft was begun, so publishing the draft would undo that version's changes. */
  behind: boolean;
  savedBy: string | null;
  savedAt: Date | null;
}

export interface DraftCheck {
  /** Null where the text has mistakes of its own. A valid catalog that conflicts with the live one is still given. */
  catalog: Catalog | null;
  /** Everything that would stop it from being published now. */
  mistakes: Mistake[];
}

/** Browsers send a form's text with Windows line endings, and Windows editors add a byte-order mark. */
export function plainSource(source: string): string {
  return source.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
}

export async function readDraft({ prisma, catalogs }: Runtime): Promise<Draft> {
  const { revision, source, baseVersion, savedBy, savedAt } = await prisma.catalogDraft.findFirstOrThrow();
  const live = await catalogs.fresh();
  const liveSource = plainSource(live.source);
  const changed = source !== null && source !== liveSource;
  const base = changed && baseVersion !== null ? baseVersion : live.version;
  return {
    revision,
    live,
    changed,
    savedBy,
    savedAt,
    source: source ?? liveSource,
    baseVersion: base,
    behind: base !== live.version,
  };
}

export async function checkDraft(runtime: Runtime, source: string): Promise<DraftCheck> {
  const { catalogBytes } = runtime.settings.limits;
  if (Buffer.byteLength(source) > catalogBytes)
    return { catalog: null, mistakes: [{ line: 1, column: 1, path: "", message: describeTooLarge(catalogBytes) }] };
  const { catalog, mistakes } = await runtime.catalogs.check(source);
  return { catalog, mistakes: catalog ? await checkAgainstLive(runtime, runtime.prisma, catalog) : mistakes };
}

/** The draft as a catalog, for a form that edits one part of it. A draft with mistakes is refused. */
export async function compileDraft({ catalogs }: Runtime, { source }: Draft): Promise<Catalog> {
  const { catalog } = await catalogs.check(source);
  if (catalog) return catalog;
  throw new FareboxError("conflict", "The draft has mistakes. Put those right as YAML, then send this form again.");
}

/** A draft may have mistakes, so that unfinished work is never lost. Gives the mark for the next change. */
export async function saveDraft(
  runtime: Runtime,
  actor: Actor,
  mark: DraftMark,
  given: string,
  summary = "Edited the draft as YAML",
): Promise<DraftMark> {
  const source = plainSource(given);
  const { catalogBytes } = runtime.settings.limits;
  if (Buffer.byteLength(source) > catalogBytes) throw invalidRequest("source", describeTooLarge(catalogBytes));
  if (UNSTORABLE.test(source)) throw invalidRequest("source", "This is not plain text. Save the file as UTF-8.");
  const live = await runtime.catalogs.fresh();
  const changed = source !== plainSource(live.source);
  await runtime.prisma.$transaction(async (tx) => {
    await replaceDraft(runtime, tx, actor, mark, changed ? source : null);
    await recordAudit(tx, actor, runtime.clock.now(), { action: "catalog.draft_saved", summary });
  });
  return { revision: mark.revision + 1, baseVersion: changed ? mark.baseVersion : live.version };
}

export async function discardDraft(runtime: Runtime, actor: Actor, mark: DraftMark): Promise<void> {
  await runtime.prisma.$transaction(async (tx) => {
    await replaceDraft(runtime, tx, actor, mark, null);
    const change = { action: "catalog.draft_discarded", summary: "Discarded the draft" } as const;
    await recordAudit(tx, actor, runtime.clock.now(), change);
  });
}

/** The one write to the draft. A null `source` makes it follow the live catalog again. */
export async function replaceDraft(
  { clock }: Runtime,
  tx: Tx,
  actor: Actor,
  { revision, baseVersion }: DraftMark,
  source: string | null,
): Promise<void> {
  const { count } = await tx.catalogDraft.updateMany({
    where: { revision },
    data: { source, baseVersion, revision: revision + 1, savedBy: actor.name, savedAt: clock.date() },
  });
  if (count > 0) return;
  const { savedBy } = await tx.catalogDraft.findFirstOrThrow();
  const message = `${savedBy ?? "Someone"} changed the draft after you opened this page, so nothing was done. Reload to see it.`;
  throw new FareboxError("conflict", message);
}
