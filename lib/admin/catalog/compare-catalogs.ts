import { structuredPatch } from "diff";
import { describePrice } from "@/lib/catalog/describing/describe-operation";
import { termParts } from "@/lib/catalog/terms";
import type { Catalog, Operation } from "@/lib/catalog/types";
import { plainSource } from "./catalog-draft";
import { catalogFacts, type Facts, operationFacts, planFacts, planSummary } from "./describe-catalog";

const PATIENCE_MS = 1000;

export interface DiffLine {
  kind: "same" | "added" | "removed";
  /** In the newer text, or for a removed line in the older. */
  number: number;
  text: string;
}

/** The changed stretches with three lines around each. Null where the texts are too unlike to compare quickly. */
export function diffSources(before: string, after: string): DiffLine[][] | null {
  const [old, next] = [before, after].map((source) => `${plainSource(source).trimEnd()}\n`) as [string, string];
  const patch = structuredPatch("", "", old, next, "", "", { context: 3, timeout: PATIENCE_MS });
  if (!patch) return null;
  return patch.hunks.map(({ oldStart, newStart, lines }) => {
    let [oldNumber, newNumber] = [oldStart, newStart];
    return lines.map((line): DiffLine => {
      const text = line.slice(1);
      if (line[0] === "-") return { kind: "removed", number: oldNumber++, text };
      if (line[0] === "+") return { kind: "added", number: newNumber++, text };
      oldNumber++;
      return { kind: "same", number: newNumber++, text };
    });
  });
}

/** A setting, a term or a price that differs. Null means that there is none. */
export interface Difference {
  kind: "catalog" | "plan" | "operation";
  name: string;
  what: string;
  before: string | null;
  after: string | null;
}

/** What customers would notice, in words. The text's diff has the rest. */
export function compareCatalogs(before: Catalog, after: Catalog): Difference[] {
  const plans = pairs(before.plans, after.plans).flatMap(({ name, old, next }) => {
    if (!old || !next) return whole("plan", name, old && planSummary(old, before), next && planSummary(next, after));
    const found = differing("plan", name, planFacts(old, before), planFacts(next, after));
    const parts = [...termParts(before, [old]), ...termParts(after, [next])];
    const titles = new Map(parts.map(({ path, label, title }) => [path, title ?? label]));
    return found.map((each) => ({ ...each, what: titles.get(each.what) ?? each.what }));
  });
  const operations = pairs(before.operations, after.operations).flatMap(({ name, old, next }) => {
    if (!old || !next) return whole("operation", name, old && priceOf(old), next && priceOf(next));
    const found = differing("operation", name, operationFacts(old), operationFacts(next));
    // Two formulas can have the same words, and then only their own text shows the change.
    return found.filter(({ what }) => what !== "Formula" || priceOf(old) === priceOf(next));
  });
  const orderIn = (one: Catalog, other: Catalog): Facts => {
    const kept = [...one.plans.keys()].filter((id) => other.plans.has(id));
    return { "Order of the plans": kept.map((id) => after.plans.get(id)?.name).join(", ") };
  };
  const order = differing("catalog", "Whole catalog", orderIn(before, after), orderIn(after, before));
  const settings = differing("catalog", "Whole catalog", catalogFacts(before), catalogFacts(after));
  return [...settings, ...order, ...plans, ...operations];
}

function priceOf(operation: Operation): string {
  return describePrice(operation, { exact: true });
}

function pairs<Item extends { name: string }>(
  before: ReadonlyMap<string, Item>,
  after: ReadonlyMap<string, Item>,
): { name: string; old?: Item; next?: Item }[] {
  return [...new Set([...after.keys(), ...before.keys()])].map((id) => {
    const [old, next] = [before.get(id), after.get(id)];
    return { name: next?.name ?? old?.name ?? id, old, next };
  });
}

function whole(kind: Difference["kind"], name: string, before?: string, after?: string): Difference {
  return { kind, name, what: `The whole ${kind}`, before: before ?? null, after: after ?? "Removed" };
}

function differing(kind: Difference["kind"], name: string, was: Facts, is: Facts): Difference[] {
  return [...new Set([...Object.keys(is), ...Object.keys(was)])]
    .map((what) => ({ kind, name, what, before: was[what] || null, after: is[what] || null }))
    .filter(({ before, after }) => before !== after);
}
