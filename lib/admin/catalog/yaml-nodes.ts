// Edits a parsed YAML document in place. Comments hang on its nodes, so as few nodes as possible are replaced.
import {
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  Scalar,
  visit,
  YAMLMap,
  YAMLSeq,
} from "yaml";
import { isObject } from "@/lib/catalog/request/read-json";

export type Step = string | number;

/** Sets the value at `path`, or gives its key another name. With neither, the value is removed. */
export interface SourceEdit {
  path: readonly Step[];
  value?: unknown;
  rename?: string;
}

type Collection = YAMLMap | YAMLSeq;

/** A value that lies this deep, such as one input of an operation, is written on one line. */
const FLOW_DEPTH = 4;

export function pairOf(map: YAMLMap, name: string): Pair | undefined {
  return map.items.find(({ key }) => String(isScalar(key) ? (key.source ?? key.value) : key) === name);
}

/** `plain` is the document's value before the edit, which has what `<<` merges in. */
export function editNodes(document: Document, { path, value, rename }: SourceEdit, plain: unknown): void {
  let parent = document.contents as Collection;
  let known = plain;
  for (const [index, step] of path.slice(0, -1).entries()) {
    known = (known as Record<Step, unknown> | null | undefined)?.[step];
    const found = childOf(parent, step);
    const own = isAlias(found) ? copyOf(found.resolve(document)) : (found ?? (known && nodeOf(document, known)));
    const fresh = typeof path[index + 1] === "number" ? new YAMLSeq() : new YAMLMap();
    fresh.flow = index + 1 >= FLOW_DEPTH || path[index] === "price" || path[index] === "rate_limits";
    const child = isCollection(own) ? own : fresh;
    if (child !== found) setChild(document, parent, step, child);
    parent = child;
  }
  const last = path.at(-1) ?? "";
  const pair = isMap(parent) && pairOf(parent, String(last));
  if (rename === undefined) put(document, parent, last, value);
  else if (pair) pair.key = withComments(new Scalar(rename), pair.key);
}

/** Before an edit at `path`, hands each anchor that it would change to the first alias of it, with a copy of the value. */
export function unshare(document: Document, path: readonly Step[]): void {
  const anchored: Node[] = [];
  let node: unknown = document.contents;
  for (const step of path) {
    if (isNode(node) && node.anchor) anchored.push(node);
    node = isCollection(node) ? childOf(node, step) : undefined;
  }
  if (isNode(node)) visit(node, { Node: (_, inner) => void (inner.anchor && anchored.push(inner)) });
  for (const shared of anchored) {
    visit(document, {
      Alias(_, alias) {
        if (!shared.anchor || alias.source !== shared.anchor || alias.resolve(document) !== shared) return;
        const copy = Object.assign(withComments(copyOf(shared), alias), { anchor: shared.anchor });
        shared.anchor = undefined;
        return copy;
      },
    });
  }
}

function childOf(parent: Collection, step: Step): unknown {
  return isSeq(parent) ? parent.items[Number(step)] : pairOf(parent, String(step))?.value;
}

function setChild(document: Document, parent: Collection, step: Step, node: Node): void {
  withComments(node, childOf(parent, step));
  if (isSeq(parent)) return void parent.items.splice(Number(step), 1, node);
  const pair = pairOf(parent, String(step));
  if (pair) pair.value = node;
  else parent.add(document.createPair(step, node));
}

function put(document: Document, parent: Collection, step: Step, value: unknown): void {
  const old = childOf(parent, step);
  if (value === undefined) {
    if (isSeq(parent)) parent.items.splice(Number(step), 1);
    else parent.items = parent.items.filter((item) => item !== pairOf(parent, String(step)));
  } else if (isMap(old) && isObject(value)) {
    for (const key of new Set([...Object.keys(old.toJSON()), ...Object.keys(value)])) {
      put(document, old, key, Object.hasOwn(value, key) ? value[key] : undefined);
    }
  } else if (isSeq(old) && Array.isArray(value)) {
    old.items = value.map(
      (item) => old.items.find((one) => isScalar(one) && one.value === item) ?? nodeOf(document, item),
    );
  } else if (!(isScalar(old) && old.value === value)) {
    const anchor = isNode(old) && !isAlias(old) ? old.anchor : undefined;
    setChild(document, parent, step, Object.assign(nodeOf(document, value), { anchor }));
  }
}

function nodeOf(document: Document, value: unknown): Node {
  const node = document.createNode(value, { flow: true, aliasDuplicateObjects: false });
  // Amounts of money are text, and quotes make that plain to whoever reads the YAML.
  visit(node, {
    Scalar(_, scalar) {
      if (typeof scalar.value === "string" && /^\d/.test(scalar.value)) scalar.type = Scalar.QUOTE_DOUBLE;
    },
  });
  return node;
}

/** A copy has no anchors, since an alias further down would take a repeated anchor for its own. */
function copyOf(node: Node | undefined): Node {
  const copy = (node?.clone() ?? new Scalar(null)) as Node;
  visit(copy, { Node: (_, inner) => void Object.assign(inner, { anchor: undefined }) });
  return copy;
}

function withComments(node: Node, old: unknown): Node {
  if (!isNode(old)) return node;
  return Object.assign(node, { comment: old.comment, commentBefore: old.commentBefore, spaceBefore: old.spaceBefore });
}
