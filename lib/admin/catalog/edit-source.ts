import { isDeepStrictEqual } from "node:util";
import { diffArrays } from "diff";
import { parse as parseJson, stringify as stringifyJson } from "lossless-json";
import { type Document, isMap, isNode, isScalar, type Pair, parseDocument, Scalar, visit, type YAMLMap } from "yaml";
import { isObject } from "@/lib/catalog/request/read-json";
import { FareboxError } from "@/lib/kit/errors";

/** New values for a plan's fields; undefined removes a field. Null in its place removes the plan. */
export type PlanEdit = Readonly<Record<string, unknown>> | null;

type Plans = { plans: Record<string, Record<string, unknown>> };

/** A valid catalog's text with one plan changed. Comments stay, and so does every line that the change does not need. */
export function editPlanSource(source: string, planId: string, edit: PlanEdit): string {
  if (isJson(source)) return `${stringifyJson(edited(parseJson(source) as Plans, planId, edit), null, 2)}\n`;
  const document = read(source);
  const wanted = edited(plainValue(source) as Plans, planId, edit);
  const plans = document.get("plans", true);
  if (isMap(plans)) {
    editPlan(document, plans, planId, edit);
    for (const text of candidateTexts(source, document)) if (isDeepStrictEqual(plainValue(text), wanted)) return text;
  }
  const message = "This plan shares terms with another part of the catalog through a YAML anchor. Change it as YAML.";
  throw new FareboxError("conflict", message);
}

function isJson(source: string): boolean {
  try {
    return isObject(JSON.parse(source));
  } catch {
    return false;
  }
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

function edited(catalog: Plans, planId: string, edit: PlanEdit): Plans {
  const plans = { ...catalog.plans };
  const fields = Object.entries({ ...(Object.hasOwn(plans, planId) && plans[planId]), ...edit });
  if (edit === null) delete plans[planId];
  else plans[planId] = Object.fromEntries(fields.filter(([, value]) => value !== undefined));
  return { ...catalog, plans };
}

function pairOf(map: YAMLMap, name: string): Pair | undefined {
  return map.items.find(({ key }) => String(isScalar(key) ? (key.source ?? key.value) : key) === name);
}

function editPlan(document: Document, plans: YAMLMap, planId: string, edit: PlanEdit): void {
  if (edit === null) {
    put(document, plans, planId, undefined);
    return;
  }
  if (!pairOf(plans, planId)) plans.add(document.createPair(planId, {}));
  const plan = pairOf(plans, planId)?.value;
  if (isMap(plan)) for (const [name, value] of Object.entries(edit)) put(document, plan, name, value);
}

/** Changes as little as it can, since comments hang on the nodes that are kept. */
function put(document: Document, map: YAMLMap, name: string, value: unknown): void {
  const pair = pairOf(map, name);
  const old = pair?.value;
  if (value === undefined) {
    map.items = map.items.filter((item) => item !== pair);
  } else if (isMap(old) && isObject(value)) {
    for (const key of new Set([...Object.keys(old.toJSON()), ...Object.keys(value)])) {
      put(document, old, key, Object.hasOwn(value, key) ? value[key] : undefined);
    }
  } else if (!(isScalar(old) && old.value === value)) {
    const node = document.createNode(value, { flow: true });
    // Amounts of money are text, and quotes make that plain to whoever reads the YAML.
    visit(node, {
      Scalar(_, scalar) {
        if (typeof scalar.value === "string" && /^\d/.test(scalar.value)) scalar.type = Scalar.QUOTE_DOUBLE;
      },
    });
    if (isNode(old)) Object.assign(node, { comment: old.comment, commentBefore: old.commentBefore });
    if (pair) pair.value = node;
    else map.add(document.createPair(name, node));
  }
}

/** Ways to write the edited catalog, best first. The YAML library reformats the whole file, so its own text comes last. */
function candidateTexts(source: string, document: Document): string[] {
  try {
    const indent = /^( +)[^\s#]/m.exec(source)?.[1]?.length ?? 2;
    const whole = document.toString({ lineWidth: 0, indent });
    const [[start, end], [newStart, newEnd]] = [plansRange(source), plansRange(whole)];
    const section = keepSpacing(source.slice(start, end), whole.slice(newStart, newEnd));
    return [source.slice(0, start) + section + source.slice(end), keepSpacing(source, whole), whole];
  } catch {
    // An alias whose anchor has gone cannot be written.
    return [];
  }
}

/** From the word `plans` to the next field of the catalog. */
function plansRange(source: string): [number, number] {
  const root = read(source).contents;
  const keys = isMap(root) ? root.items.map(({ key }) => key).filter(isScalar) : [];
  const index = keys.findIndex(({ value }) => value === "plans");
  return [keys[index]?.range?.[0] ?? 0, keys[index + 1]?.range?.[0] ?? source.length];
}

/** `after`, but with each line of `before` that differs only in the spaces around brackets and comments. */
function keepSpacing(before: string, after: string): string {
  const [old, next] = [before.split("\n"), after.split("\n")];
  const bare = (line: string): string => line.replace(/(?<=\S) +(?=[#,\]}]|$)|(?<=[[{,:]) +/g, "");
  const lines: string[] = [];
  for (const { added, removed, count } of diffArrays(old.map(bare), next.map(bare))) {
    const kept = added ? [] : old.splice(0, count);
    const written = removed ? [] : next.splice(0, count);
    if (!removed) lines.push(...(added ? written : kept));
  }
  return lines.join("\n");
}
