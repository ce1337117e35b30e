import { isAlias, isMap, parseDocument, visit } from "yaml";
import type { Actor } from "@/lib/audit";
import { describePrice } from "@/lib/catalog/describing/describe-operation";
import type { Value } from "@/lib/catalog/field";
import { checkCatalog, loadCatalog } from "@/lib/catalog/format/parse-catalog";
import type { Catalog, Mistake } from "@/lib/catalog/types";
import { FareboxError, invalidFields, isFareboxError, notFound } from "@/lib/kit/errors";
import { sha256 } from "@/lib/kit/ids";
import type { Runtime } from "@/lib/runtime";
import { inFormWords } from "../form-words";
import { readDraft, saveDraft } from "./catalog-draft";
import { editSource } from "./edit-source";
import { KEY_FIELD, LISTS, OPERATION_FIELDS, type OperationForm, rowFieldName } from "./operation-fields";
import { editsOf, formOf, textOf, writtenOperations } from "./operation-form";
import { whyBadId } from "./save-plan";
import { type Example, exampleOf, type Trial, type TriedRequest, tryRequest } from "./try-request";
import { pairOf } from "./yaml-nodes";

export interface OperationOrder {
  form: OperationForm;
  /** The fingerprint of the operation as the form first showed it. A new operation has none. */
  seen?: string;
  /** Whether the operations that use its values through YAML anchors change with it. */
  together?: boolean;
}

export interface OpenedOperation extends OperationOrder {
  /** The ids of the operations that use its values through YAML anchors. */
  sharedWith: string[];
}

export interface OperationPreview {
  /** By field. The one under `""` belongs to no field. */
  errors: Record<string, string>;
  /** Null while the operation cannot be priced. */
  priced: { words: string; sample: Example; outputs: string[]; trial: Trial } | null;
}

/** The form for an operation of a valid catalog, or without `id` for a new one. */
export function openOperation(source: string, id?: string): OpenedOperation | null {
  if (id === undefined) return { form: { ...formOf("", undefined), texts: { "price.base": "1" } }, sharedWith: [] };
  const written = writtenOperations(source).get(id);
  if (written === undefined) return null;
  return { form: formOf(id, written), seen: fingerprintOf(written), sharedWith: sharersOf(source, id) };
}

/** What saving would refuse, and what a sample call would cost. Without a request, the operation's own sample is priced. */
export function previewOperation(
  source: string,
  order: OperationOrder,
  tried: Partial<TriedRequest>,
): OperationPreview {
  // The price is shown from the first keystroke, before a new operation has an id.
  const id = order.form.id.trim() || "new-operation";
  const edited = applyForm(source, { ...order, form: { ...order.form, id } });
  const errors = Object.fromEntries(edited.errors);
  const catalog = edited.source === null ? null : compiled(edited.source);
  const operation = catalog?.operations.get(id);
  if (!catalog || !operation) return { errors, priced: null };
  const own = exampleOf(operation);
  const sample = { name: own.name, request: tried.request ?? own.request, body: tried.body ?? own.body };
  const outputs = operation.outputs.filter(({ priced }) => priced).map(({ name }) => name);
  const given = Object.entries(tried.outputs ?? {}).filter(([name]) => outputs.includes(name));
  const counted = given.length > 0 && given.length === outputs.length ? Object.fromEntries(given) : undefined;
  const trial = tryOrRefuse(catalog, { ...sample, outputs: counted });
  return { errors, priced: { words: describePrice(operation), sample, outputs, trial } };
}

/** Writes an operation into the draft. Others may have changed the rest of the draft meanwhile, but not this operation. */
export async function saveOperation(runtime: Runtime, actor: Actor, order: OperationOrder): Promise<void> {
  const draft = await readDraft(runtime);
  const { source, errors } = applyForm(draft.source, order);
  if (source === null || errors.size > 0) throw invalidFields(errors);
  if (source === draft.source) return;
  const summary = `${order.seen ? "Changed" : "Added"} the operation ${order.form.id.trim()} in the draft`;
  await saveDraft(runtime, actor, draft, source, summary);
}

export async function removeOperation(runtime: Runtime, actor: Actor, id: string, seen: string): Promise<void> {
  const draft = await readDraft(runtime);
  const operations = writtenOperations(draft.source);
  requireUnchanged(operations.get(id), seen);
  const source = editSource(draft.source, ["operations", id], [{ path: [] }], "alone");
  const [mistake] = (await runtime.catalogs.check(source)).mistakes;
  if (mistake) throw new FareboxError("conflict", `It is still needed. ${elsewhere(mistake)}`);
  await saveDraft(runtime, actor, draft, source, `Removed the operation ${id} from the draft`);
}

/** The catalog's text with the form written into it, and the form's mistakes. The text is null where the form is too wrong to be written at all. */
export function applyForm(
  before: string,
  { form, seen, together }: OperationOrder,
): { source: string | null; errors: Map<string, string> } {
  const id = form.id.trim();
  const operations = writtenOperations(before);
  const errors = new Map<string, string>();
  const badId = seen === undefined && whyBadId(id, operations.keys(), "An operation");
  if (badId) errors.set("id", badId);
  if (seen !== undefined) requireUnchanged(operations.get(id), seen);
  const edits = editsOf(seen === undefined ? undefined : operations.get(id), form, errors);
  const pricing = ["price.base", "price.variable", "price.rates"].some((path) => form.texts[path]?.trim());
  // An operation may have a kind of price that the form has no field for, so an untouched price is left to the catalog.
  if (!pricing && (seen === undefined || edits.some(({ path }) => path[0] === "price")))
    errors.set("price.base", "Give a price. For a free call, write 0.");
  if (errors.size > 0) return { source: null, errors };
  if (edits.length === 0) return { source: before, errors };
  const source = editSource(before, ["operations", id], edits, together ? "together" : "alone");
  for (const mistake of checkCatalog(source).mistakes) {
    const field = fieldOf(mistake.path, id, form);
    if (!errors.has(field)) errors.set(field, field ? inFormWords(mistake.message) : elsewhere(mistake));
  }
  return { source, errors };
}

/** The form's field for a mistake at `path`, or `""` if the form has none. */
function fieldOf(path: string, id: string, form: OperationForm): string {
  const start = `operations.${id}`;
  if (!isWithin(path, start)) return "";
  const inner = path.slice(start.length + 1);
  for (const list of LISTS) {
    for (const [index, { name, texts }] of (form.rows[list.path] ?? []).entries()) {
      const row = list.named ? `${list.path}.${name.trim()}` : `${list.path}[${index}]`;
      if (!isWithin(inner, row)) continue;
      const field = list.fields.find(({ path, keys }) => isWithin(inner, `${row}.${keys ? texts[KEY_FIELD] : path}`));
      return rowFieldName(list, index, field?.path ?? (list.named ? "" : (list.fields[0]?.path ?? "")));
    }
  }
  if (inner === "price") return "price.base";
  return OPERATION_FIELDS.find((field) => isWithin(inner, field.path))?.path ?? "";
}

function isWithin(path: string, outer: string): boolean {
  return path === outer || path.startsWith(`${outer}.`) || path.startsWith(`${outer}[`);
}

function elsewhere({ path, message }: Mistake): string {
  return `At ${path || "the top"} of the catalog: ${message}`;
}

function fingerprintOf(written: Value): string {
  return sha256(textOf(written));
}

function requireUnchanged(written: Value | undefined, seen: string): void {
  if (written === undefined) throw notFound("operation");
  if (fingerprintOf(written) === seen) return;
  const message =
    "Someone changed this operation after you opened it, so nothing was saved. Start again to see their change.";
  throw new FareboxError("conflict", message);
}

/** A catalog that may not be published can often still price a call, as when one of its examples is out of date. */
function compiled(source: string): Catalog | null {
  try {
    return loadCatalog(source);
  } catch (error) {
    if (isFareboxError(error, "invalid_catalog")) return null;
    throw error;
  }
}

function tryOrRefuse(catalog: Catalog, tried: TriedRequest): Trial {
  try {
    return tryRequest(catalog, tried);
  } catch (error) {
    if (!isFareboxError(error)) throw error;
    return { kind: "refused", code: error.code, message: error.message };
  }
}

function sharersOf(source: string, id: string): string[] {
  const operations = parseDocument(source, { uniqueKeys: false }).get("operations", true);
  const own = isMap(operations) && pairOf(operations, id);
  if (!own) return [];
  const anchors = new Set<string | undefined>();
  const nodesIn = (value: unknown, found: (node: { anchor?: string; source?: string }) => void): void =>
    visit(value as Parameters<typeof visit>[0], { Node: (_, node) => found(node) });
  nodesIn(own.value, (node) => anchors.add(node.anchor));
  return operations.items.flatMap((pair) => {
    let shares = false;
    nodesIn(pair.value, (node) => {
      shares ||= isAlias(node) && anchors.has(node.source);
    });
    return shares && pair !== own ? String(pair.key) : [];
  });
}
