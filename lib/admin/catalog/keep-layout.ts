import { diffArrays } from "diff";
import { type Document, isMap, isScalar, parseDocument, visit, type YAMLMap } from "yaml";
import { pairOf } from "./yaml-nodes";

/**
 * Ways to write an edited catalog, best first. The YAML library reformats the whole file, so the first takes only the
 * part at `path` from its text, and the next ones take ever more.
 */
export function candidateTexts(source: string, document: Document, path: readonly string[]): string[] {
  try {
    const indent = /^( +)[^\s#]/m.exec(source)?.[1]?.length ?? 2;
    visit(document, { Map: (_, map) => void (map.anchor && lowerComment(map)) });
    const whole = document.toString({ lineWidth: 0, indent });
    const [before, after] = [rangesOf(source, path), rangesOf(whole, path)];
    // A new entry comes last, so the text is taken from the entry before it to the end.
    const section = document.getIn(path.slice(0, -1));
    if (before.length === path.length && after.length > before.length && isMap(section) && section.items.length > 1) {
      const previous = [...path.slice(0, -1), String(section.items.at(-2)?.key)];
      const [old, next] = [source, whole].map((text) => rangesOf(text, previous).at(-1));
      before.push(old ?? [0, source.length]);
      after.splice(-1, 1, [next?.[0] ?? 0, after.at(-1)?.[1] ?? whole.length]);
    }
    const spliced = before.slice(0, after.length).map(([start, end], depth) => {
      const part = keepSpacing(source.slice(start, end), whole.slice(...(after[depth] ?? [0, 0])));
      return source.slice(0, start) + part + source.slice(end);
    });
    return [...spliced.reverse(), whole];
  } catch {
    // An alias whose anchor has gone cannot be written.
    return [];
  }
}

/** The YAML library hangs the comment above a map's first key on the map, and would write it above the map's anchor. */
export function lowerComment(map: YAMLMap): void {
  const first = map.items[0]?.key;
  if (map.flow || !isScalar(first) || !map.commentBefore) return;
  first.commentBefore = [map.commentBefore, first.commentBefore].filter(Boolean).join("\n");
  map.commentBefore = null;
}

/** The whole text, then for each step of `path` that exists, the stretch from its key to the next key. */
function rangesOf(source: string, path: readonly string[]): [number, number][] {
  const ranges: [number, number][] = [[0, source.length]];
  let map: unknown = parseDocument(source, { uniqueKeys: false }).contents;
  for (const step of path) {
    const pair = isMap(map) ? pairOf(map, step) : undefined;
    if (!isMap(map) || !pair) break;
    const [start, end] = [pair, map.items[map.items.indexOf(pair) + 1]].map((one) =>
      isScalar(one?.key) ? one.key.range?.[0] : undefined,
    );
    ranges.push([start ?? 0, end ?? ranges.at(-1)?.[1] ?? source.length]);
    map = pair.value;
  }
  return ranges;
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
