import { type Document, isAlias, isMap, isNode, isScalar, isSeq, parseDocument, type YAMLMap } from "yaml";
import type { Catalog } from "../types";

/** The catalog's text with `scale: 1` on each `value` and `header` output that has none. Every other character stays. */
export function addScales({ source, operations }: Catalog): string {
  const document = parseDocument(source, { uniqueKeys: false });
  // A set, since several outputs may share one map through an anchor.
  const maps = new Set<YAMLMap>();
  for (const { id, outputs } of operations.values()) {
    for (const { name, kind, scale } of outputs) {
      if (scale || (kind !== "value" && kind !== "header")) continue;
      const path = ["operations", id, "outputs", name];
      const map = path.reduce<unknown>((parent, key) => childOf(document, parent, key), document.contents);
      if (!isMap(map)) throw new Error(`${path.join(".")} is not in the catalog's text`);
      maps.add(map);
    }
  }
  return [...maps]
    .map((map) => insertionFor(source, map))
    .sort((a, b) => b.at - a.at)
    .reduce((text, { at, added }) => text.slice(0, at) + added + text.slice(at), source);
}

/** Follows aliases and merge keys. */
function childOf(document: Document, parent: unknown, key: string): unknown {
  const resolve = (node: unknown): unknown => (isAlias(node) ? node.resolve(document) : node);
  const map = resolve(parent);
  if (!isMap(map)) return undefined;
  const named = (name: string): unknown =>
    resolve(map.items.find((pair) => isScalar(pair.key) && pair.key.source === name)?.value);
  const merged = named("<<");
  const others = isSeq(merged) ? merged.items : merged ? [merged] : [];
  return named(key) ?? others.map((other) => childOf(document, other, key)).find(Boolean);
}

function insertionFor(source: string, { items, flow }: YAMLMap): { at: number; added: string } {
  const { key, value } = items.at(-1) ?? {};
  const [keyAt = 0] = (isNode(key) && key.range) || [];
  if (flow) {
    const [, valueEnd = 0] = (isNode(value) && value.range) || [];
    return { at: valueEnd, added: source[keyAt] === '"' ? ', "scale": 1' : ", scale: 1" };
  }
  const lineAt = source.lastIndexOf("\n", keyAt) + 1;
  const indent = /^ */.exec(source.slice(lineAt, keyAt))?.[0] ?? "";
  return { at: lineAt, added: `${indent}scale: 1${source.includes("\r\n") ? "\r\n" : "\n"}` };
}
