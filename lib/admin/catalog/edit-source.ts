import { isDeepStrictEqual } from "node:util";
import { parse as parseJson, stringify as stringifyJson } from "lossless-json";
import { type Document, isMap, isScalar, parseDocument } from "yaml";
import { isObject } from "@/lib/catalog/request/read-json";
import { FareboxError } from "@/lib/kit/errors";
import { candidateTexts, lowerComment } from "./keep-layout";
import { editNodes, pairOf, type SourceEdit, type Step, unshare } from "./yaml-nodes";

export type { SourceEdit };

/** New values for a plan's fields; undefined removes a field. Null in its place removes the plan. */
export type PlanEdit = Readonly<Record<string, unknown>> | null;

/** What becomes of an edit to a value that other entries use through a YAML anchor. */
export type Sharing = "refuse" | "alone" | "together";

type Entry =
  | readonly [section: "plans" | "operations" | "packs", id: string]
  | readonly ["signup_credits" | "operations" | "api_key_from"];
type Plain = Record<Step, unknown>;

export function editPlanSource(source: string, planId: string, edit: PlanEdit): string {
  const edits = edit ? Object.entries(edit).map(([key, value]) => ({ path: [key], value })) : [{ path: [] }];
  return editSource(source, ["plans", planId], edits, "refuse");
}

/**
 * A valid catalog's text with one plan, operation or top-level field changed. The edits' paths start inside that entry. Comments stay,
 * and so does every line that the change does not need.
 */
export function editSource(source: string, entry: Entry, own: readonly SourceEdit[], sharing: Sharing): string {
  const edits = own.map((edit) => ({ ...edit, path: [...entry, ...edit.path] }));
  const isRemoved = own.some(({ path, value, rename }) => path.length === 0 && value === undefined && !rename);
  if (isRemoved && entry[0] === "plans") edits.push(...freeScenarios(source, entry[1]));
  if (isJson(source)) return jsonText(edits.reduce(edited, parseJson(source)));
  const document = read(source);
  let wanted = plainValue(source);
  for (const edit of edits) {
    if (sharing === "alone") unshare(document, edit.path);
    editNodes(document, edit, wanted);
    wanted = edited(wanted, edit);
  }
  const judged = (catalog: unknown): unknown => (sharing === "together" ? valueAt(catalog, entry) : catalog);
  for (const text of candidateTexts(source, document, entry)) {
    if (isDeepStrictEqual(judged(plainValue(text)), judged(wanted))) return text;
  }
  throw sharedByAnchor();
}

/** The text with two plans in each other's place. Each keeps the comment above it. */
export function swapPlans(source: string, one: string, other: string): string {
  const swapped = (id: string): string => (id === one ? other : id === other ? one : id);
  if (isJson(source)) {
    const catalog = parseJson(source) as { plans: Plain };
    const plans = Object.keys(catalog.plans).map((id) => [swapped(id), catalog.plans[swapped(id)]]);
    return jsonText({ ...catalog, plans: Object.fromEntries(plans) });
  }
  const document = read(source);
  const plans = document.get("plans", true);
  const [a, b] = isMap(plans) ? [pairOf(plans, one), pairOf(plans, other)] : [];
  if (!isMap(plans) || !a || !b || !isScalar(a.key) || !isScalar(b.key)) throw sharedByAnchor();
  lowerComment(plans);
  [a.key.spaceBefore, b.key.spaceBefore] = [b.key.spaceBefore, a.key.spaceBefore];
  plans.items = plans.items.map((pair) => (pair === a ? b : pair === b ? a : pair));
  const same = (text: string): boolean => isDeepStrictEqual(plainValue(text), plainValue(source));
  const text = candidateTexts(source, document, ["plans"]).find(same);
  if (text === undefined) throw sharedByAnchor();
  return text;
}

/** A scenario of a plan that is removed goes on, on the cheapest plan that fits. */
function freeScenarios(source: string, planId: string): { path: Step[] }[] {
  const scenarios = valueAt(plainValue(source), ["scenarios"]);
  return (Array.isArray(scenarios) ? scenarios : []).flatMap((scenario, index) =>
    valueAt(scenario, ["plan"]) === planId ? { path: ["scenarios", index, "plan"] } : [],
  );
}

function sharedByAnchor(): FareboxError {
  const message = "This shares values with another part of the catalog through a YAML anchor. Change it as YAML.";
  return new FareboxError("conflict", message);
}

function isJson(source: string): boolean {
  try {
    return isObject(JSON.parse(source));
  } catch {
    return false;
  }
}

function jsonText(catalog: unknown): string {
  return `${stringifyJson(catalog, null, 2)}\n`;
}

function read(source: string): Document {
  return parseDocument(source, { merge: true, uniqueKeys: false });
}

/** The catalog as plain values. It goes through JSON so that parts which an alias shares become copies. */
function plainValue(source: string): unknown {
  try {
    const document = read(source);
    return document.errors.length > 0 ? null : JSON.parse(JSON.stringify(document.toJS({ maxAliasCount: -1 })));
  } catch {
    return null;
  }
}

function valueAt(value: unknown, path: readonly Step[]): unknown {
  return path.reduce((inner, step) => (inner as Plain | null | undefined)?.[step], value);
}

/** What plain values should be after an edit, by which the edited text is then judged. */
function edited(parent: unknown, edit: SourceEdit): unknown {
  const [step, ...rest] = edit.path;
  if (step === undefined) return edit.value;
  if (typeof step === "number") {
    const items: unknown[] = Array.isArray(parent) ? parent : [];
    const item = edited(items[step], { ...edit, path: rest });
    return item === undefined ? items.toSpliced(step, 1) : items.toSpliced(step, 1, item);
  }
  const fields = new Map(Object.entries(isObject(parent) ? parent : {}));
  if (rest.length === 0 && edit.rename !== undefined) {
    return Object.fromEntries([...fields].map(([key, value]) => [key === step ? edit.rename : key, value]));
  }
  fields.set(step, edited(fields.get(step), { ...edit, path: rest }));
  return Object.fromEntries([...fields].filter(([, value]) => value !== undefined));
}
