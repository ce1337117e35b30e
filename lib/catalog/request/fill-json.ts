import type { DottedPath, Input } from "../types";
import { refuseInput } from "./check-value";
import { closingQuote } from "./read-json";
import { unscaled } from "./scale";

// The text is edited in place, since parsing and writing it again would round its large numbers. It has been parsed
// already, so it is valid, and it is read a byte to a character.

interface Span {
  start: number;
  end: number;
}

interface Edit extends Span {
  text: string;
}

/** A default, and the steps that are left on the way to its place. */
interface Wanted {
  input: Input;
  steps: readonly string[];
}

/** The body with each input's default wherever that input is absent or null: in each item, if it is a batch. */
export function fillJson(
  body: Buffer,
  each: DottedPath | null,
  inputsOfItem: (index: number) => readonly Input[],
): Buffer {
  const json = body.length > 0 ? body.toString("latin1") : "null";
  const start = json.search(/[[{"\w-]/);
  const root = { start, end: endOfValue(json, start) };
  const edits = (each ? itemsOf(json, root, each) : [root]).flatMap((span, index) => {
    const lacking = inputsOfItem(index).filter(({ alsoFrom }) => !alsoFrom.some((path) => isGiven(json, span, path)));
    const wanted = lacking.map((input) => ({ input, steps: input.from.steps }));
    return wanted.length > 0 ? editsIn(json, span, wanted) : [];
  });

  const pieces: string[] = [];
  let kept = 0;
  for (const edit of edits.sort((a, b) => a.start - b.start)) {
    pieces.push(json.slice(kept, edit.start), Buffer.from(edit.text).toString("latin1"));
    kept = edit.end;
  }
  return Buffer.from(pieces.join("") + json.slice(kept), "latin1");
}

/** A valid JSON object without its members of these names, and the first text among their values. Null if it has none. */
export function takeMembers(body: Buffer, names: readonly string[]): { rest: Buffer; text: string | undefined } | null {
  const json = body.toString("latin1");
  const root = { start: json.indexOf("{"), end: json.lastIndexOf("}") + 1 };
  const members = membersOf(json, root);
  const kept = members.filter(({ name }) => !names.includes(name));
  if (kept.length === members.length) return null;
  const taken = members.find(({ name, start }) => names.includes(name) && json[start] === '"');
  const inside = kept.map(({ from, end }) => json.slice(from, end)).join(",");
  return {
    rest: Buffer.from(json.slice(0, root.start + 1) + inside + json.slice(root.end - 1), "latin1"),
    text: taken && JSON.parse(body.toString("utf8", taken.start, taken.end)),
  };
}

function isGiven(json: string, item: Span, { steps }: DottedPath): boolean {
  const childAt = (span: Span | undefined, step: string): Span | undefined =>
    span && "{[".includes(json.charAt(span.start)) ? childrenOf(json, span).get(step) : undefined;
  const found = steps.reduce(childAt, item);
  return found !== undefined && json[found.start] !== "n";
}

function itemsOf(json: string, root: Span, each: DottedPath): Span[] {
  const list = each.steps.reduce((span, step) => childrenOf(json, span).get(step) ?? span, root);
  return json[list.start] === "[" ? [...childrenOf(json, list).values()] : [list];
}

function editsIn(json: string, span: Span, wanted: readonly Wanted[]): Edit[] {
  const opening = json[span.start];
  const isSwitchedOff =
    opening === "f" && wanted.some(({ input, steps }) => input.type === "bool" && steps.length === 0);
  if (opening === "n" || isSwitchedOff) return [{ ...span, text: written(wanted) }];
  if (opening !== "{" && opening !== "[") return [];
  const children = childrenOf(json, span);
  const edits: Edit[] = [];
  const added: string[] = [];
  for (const [step, below] of byFirstStep(wanted)) {
    const child = children.get(step);
    if (child) edits.push(...editsIn(json, child, below));
    else if (opening === "{") added.push(`${JSON.stringify(step)}:${written(below)}`);
    else if (step === String(children.size + added.length)) added.push(written(below));
    else throw noPlaceFor(below);
  }
  if (added.length === 0) return edits;
  const end = span.end - 1;
  return [...edits, { start: end, end, text: (children.size > 0 ? "," : "") + added.join(",") }];
}

/** The JSON of a value that holds nothing but these defaults. */
function written(wanted: readonly Wanted[]): string {
  const arrived = wanted.find(({ steps }) => steps.length === 0);
  if (arrived) return String(unscaled(arrived.input, arrived.input.default));
  const members = [...byFirstStep(wanted)].map(([step, below]) => {
    // A number may be an array's index or an object's key.
    if (/^\d+$/.test(step)) throw noPlaceFor(below);
    return `${JSON.stringify(step)}:${written(below)}`;
  });
  return `{${members.join(",")}}`;
}

function noPlaceFor([first]: readonly [Wanted, ...Wanted[]]): Error {
  return refuseInput(
    first.input,
    `must be given in this body. Add it, such as ${unscaled(first.input, first.input.default)}.`,
  );
}

function byFirstStep(wanted: readonly Wanted[]): Map<string, [Wanted, ...Wanted[]]> {
  const groups = new Map<string, [Wanted, ...Wanted[]]>();
  for (const { input, steps } of wanted) {
    const [step, ...rest] = steps;
    const below = { input, steps: rest };
    if (step !== undefined && !groups.get(step)?.push(below)) groups.set(step, [below]);
  }
  return groups;
}

/** An object's members by name, or an array's items by index. */
function childrenOf(json: string, span: Span): Map<string, Span> {
  return new Map(membersOf(json, span).map(({ name, start, end }) => [name, { start, end }]));
}

/** The span is that of a member's value, and `from` is where its name begins. */
function membersOf(json: string, span: Span): (Span & { name: string; from: number })[] {
  const members: ReturnType<typeof membersOf> = [];
  for (let start = skipBetween(json, span.start + 1); start < span.end - 1; ) {
    const from = start;
    let name = String(members.length);
    if (json[span.start] === "{") {
      const nameEnd = closingQuote(json, start) + 1;
      name = JSON.parse(Buffer.from(json.slice(start, nameEnd), "latin1").toString());
      start = skipBetween(json, nameEnd);
    }
    const end = endOfValue(json, start);
    members.push({ name, from, start, end });
    start = skipBetween(json, end);
  }
  return members;
}

function skipBetween(json: string, start: number): number {
  let at = start;
  while (at < json.length && " \t\r\n,:".includes(json.charAt(at))) at++;
  return at;
}

function endOfValue(json: string, start: number): number {
  let depth = 0;
  for (let at = start; at < json.length; at++) {
    const character = json.charAt(at);
    if (character === '"') at = closingQuote(json, at);
    else if (character === "{" || character === "[") depth++;
    else if (character === "}" || character === "]") {
      if (--depth <= 0) return depth === 0 ? at + 1 : at;
    } else if (depth === 0 && " \t\r\n,".includes(character)) return at;
  }
  return json.length;
}
