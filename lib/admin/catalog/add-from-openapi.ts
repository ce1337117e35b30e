import { isDeepStrictEqual } from "node:util";
import type { Actor } from "@/lib/audit";
import { freeId, readOpenApi } from "@/lib/catalog/format/from-openapi";
import { shapeOf } from "@/lib/catalog/format/parse-routes";
import { pathBelow } from "@/lib/catalog/usage-path";
import { formatCount } from "@/lib/kit/format";
import type { Runtime } from "@/lib/runtime";
import { compileDraft, readDraft, saveDraft } from "./catalog-draft";
import { editSource } from "./edit-source";

export interface Addition {
  summary: string;
  /** What was left out, and why. */
  notes: string[];
}

/** Adds an OpenAPI document's operations and places for a key to the draft. What the draft has already stays as it is. */
export async function addFromOpenApi(runtime: Runtime, actor: Actor, file: Uint8Array): Promise<Addition> {
  const { operations, keyPlaces, notes } = await readOpenApi(file);
  const draft = await readDraft(runtime);
  const catalog = await compileDraft(runtime, draft);
  const shapes = new Set([...catalog.routes.byMethod.values()].flat().map(({ route }) => shapeOf(route.method, route)));
  const ids = new Set([...catalog.operations.keys()].map((id) => id.toLowerCase()));
  const unknown = operations.filter(({ route }) => !shapes.has(shapeOf(route.method, route)));
  const added = unknown.flatMap(({ id, route, fields }) => {
    if (pathBelow(catalog.usagePath.toLowerCase(), route.path.toLowerCase()) === null)
      return { path: [freeId(id, ids)], value: fields };
    notes.push(`Left out ${route.method} ${route.path}: Farebox answers that path itself, until you set usage_path.`);
    return [];
  });
  const known = operations.length - unknown.length;
  if (known > 0) notes.push(`Left out ${formatCount(known, "route")} that the draft has already.`);

  const places = keyPlaces.filter((place) => !catalog.apiKeyFrom.some((other) => isDeepStrictEqual(place, other)));
  let source = added.length > 0 ? editSource(draft.source, ["operations"], added, "refuse") : draft.source;
  if (places.length > 0)
    source = editSource(source, ["api_key_from"], [{ path: [], value: [...catalog.apiKeyFrom, ...places] }], "refuse");
  const more = places.length > 0 ? ` and ${formatCount(places.length, "place")} for a key` : "";
  const summary = `Added ${formatCount(added.length, "operation")}${more} to the draft`;
  if (source !== draft.source) await saveDraft(runtime, actor, draft, source, summary);
  return { summary, notes };
}
