import {
  type Alias,
  Composer,
  type CST,
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  Parser,
  visit,
  type YAMLError,
  type YAMLMap,
} from "yaml";
import type { Steps } from "@/lib/kit/steps";
import { childPath, Numeral, type Value } from "../field";
import { MAX_CATALOG_BYTES, MAX_DEPTH } from "../limits";
import type { Mistake } from "../types";
import { quoted, UNSTORABLE } from "../words";

/** For each started MiB of its text, a real catalog has fewer than these, even with its aliases expanded. */
const PER_MIB = { values: 200_000, lexemes: 700_000, characters: 16 * 1024 * 1024 };
const LEXEMES_IN_A_STEP = 500;
const TOO_DEEP = `The catalog is nested more than ${MAX_DEPTH} deep. Look for an unclosed bracket, or an alias inside its own anchor.`;

const SYNTAX_FIXES: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "Indent with spaces.",
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put quotes around a value that has ": " in it, such as a formula.',
  BLOCK_IN_FLOW: 'Put quotes around a value that has ": " in it, such as a formula.',
  TAG_RESOLVE_FAILED: 'Put quotes around a value that starts with "!".',
};
const SYNTAX_FIX =
  "Check the indentation, brackets and quotes. Inside [ ] or { }, a route with {name} or a formula needs quotes.";

export interface CatalogDocument {
  /** Undefined where the text could not be read; `mistakes` then says why. */
  value: Value | undefined;
  mistakes: Mistake[];
  /** A mistake at the line of `path`, or of its nearest parent that is in the text. */
  mistakeAt(path: string, message: string): Mistake;
}

/** Reads YAML or JSON into plain values, keeping each one's place and the exact text of numbers. */
export function* readDocument(source: string): Steps<CatalogDocument> {
  const text = source.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  const lines = new LineCounter();
  const offsets = new Map<string, number>();
  const mistakes: Mistake[] = [];

  const at = (offset: number, path: string, message: string): Mistake => {
    const { line, col } = lines.linePos(offset);
    return { line: Math.max(line, 1), column: Math.max(col, 1), path, message };
  };
  const mistakeAt = (path: string, message: string): Mistake => {
    let known = path;
    while (known && !offsets.has(known))
      known = known.slice(0, Math.max(0, known.lastIndexOf("."), known.lastIndexOf("[")));
    return at(offsets.get(known) ?? 0, path, message);
  };
  const unreadable = (found: Mistake[]): CatalogDocument => ({ value: undefined, mistakes: found, mistakeAt });

  if (source.length > MAX_CATALOG_BYTES || new TextEncoder().encode(source).length > MAX_CATALOG_BYTES) {
    return unreadable([at(0, "", "The catalog is larger than 16 MiB. Share repeated parts with YAML anchors.")]);
  }
  const unstorable = text.search(UNSTORABLE);
  if (unstorable >= 0) {
    const line = text.slice(0, unstorable).split("\n").length;
    return unreadable([
      { line, column: 1, path: "", message: "This line has bytes that are not text. Save the file as UTF-8." },
    ]);
  }

  const mebibytes = Math.max(1, Math.ceil(text.length / 2 ** 20));
  try {
    const document = yield* parseYaml(text, lines, mebibytes);
    yield;
    const errors = [...document.errors, ...document.warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED")];
    if (errors.length > 0) {
      const found = errors.slice(0, 500).map((error) => at(error.pos[0], "", describeSyntaxError(error)));
      return unreadable(found.filter((mistake, index) => mistake.line !== found[index - 1]?.line));
    }
    const report = (offset: number, path: string, message: string): void =>
      void mistakes.push(at(offset, path, message));
    return {
      value: new Converter(document.contents, offsets, report, mebibytes).convert(document.contents, "", 1),
      mistakes,
      mistakeAt,
    };
  } catch (error) {
    if (error instanceof Unreadable) return unreadable([at(error.offset, "", error.message)]);
    throw error;
  }
}

/** The library's `parseDocument` in its steps, so as to stop early: it takes seconds over a megabyte of brackets. */
function* parseYaml(text: string, lines: LineCounter, mebibytes: number): Steps<Document.Parsed> {
  const parser = new Parser(lines.addNewLine);
  const tokens: CST.Token[] = [];
  let lexemes = 0;
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    tokens.push(...parser.next(lexeme));
    // Beside the levels, the stack holds the document and one value.
    if (parser.stack.length > MAX_DEPTH + 2) throw new Unreadable(parser.offset, TOO_DEEP);
    if (++lexemes > mebibytes * PER_MIB.lexemes)
      throw new Unreadable(parser.offset, "The catalog has too many values. Remove what is not used.");
    if (tokens.length > 20 && tokens.at(-1)?.type === "error") break;
    if (lexemes % LEXEMES_IN_A_STEP === 0) yield;
  }
  tokens.push(...parser.end());
  // The library's own check of repeated keys takes quadratic time.
  const [document, second] = new Composer({ uniqueKeys: false, schema: "core" }).compose(tokens, true, text.length);
  if (second || !document)
    throw new Unreadable(second?.range[0] ?? 0, 'A catalog is one document. Remove the "---" line.');
  return document;
}

function describeSyntaxError({ code, message }: YAMLError): string {
  return `This is not valid YAML or JSON: ${message.slice(0, 160)}. ${SYNTAX_FIXES[code] ?? SYNTAX_FIX}`;
}

class Unreadable extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message);
  }
}

function offsetOf(node: unknown): number {
  return (isNode(node) && node.range?.[0]) || 0;
}

/** Expands aliases and `<<` merges, within a budget. */
class Converter {
  private readonly targets = new Map<Alias, unknown>();
  private values = 0;
  private characters = 0;

  constructor(
    root: unknown,
    private readonly offsets: Map<string, number>,
    private readonly report: (offset: number, path: string, message: string) => void,
    private readonly mebibytes: number,
  ) {
    const anchors = new Map<string, unknown>();
    if (!isNode(root)) return;
    visit(root, {
      Node: (_, node) => {
        if (isAlias(node)) this.targets.set(node, anchors.get(node.source));
        else if (node.anchor) anchors.set(node.anchor, node);
      },
    });
  }

  convert(written: unknown, path: string, depth: number): Value {
    const node = this.resolve(written);
    this.characters += path.length + (isScalar(node) ? (node.source?.length ?? 0) : 0);
    if (++this.values > this.mebibytes * PER_MIB.values || this.characters > this.mebibytes * PER_MIB.characters) {
      throw new Unreadable(
        offsetOf(written),
        "The catalog has too many values once its aliases are expanded. Use fewer aliases.",
      );
    }
    if (isScalar(node)) {
      if (typeof node.value === "number") return new Numeral(node.source ?? String(node.value));
      if (typeof node.value === "boolean" || node.value === null) return node.value;
      return String(node.value);
    }
    if (!isMap(node) && !isSeq(node)) return null;
    if (depth > MAX_DEPTH) throw new Unreadable(offsetOf(written), TOO_DEEP);
    if (isMap(node)) return this.convertMap(node, path, depth);
    return node.items.map((item, index) => {
      this.offsets.set(childPath(path, index), offsetOf(item));
      return this.convert(item, childPath(path, index), depth + 1);
    });
  }

  private resolve(node: unknown): unknown {
    if (!isAlias(node)) return node;
    const target = this.targets.get(node);
    if (target) return target;
    throw new Unreadable(
      offsetOf(node),
      `There is no anchor ${quoted(`&${node.source}`)} above this alias. Add one, or put the value in quotes.`,
    );
  }

  private convertMap(node: YAMLMap, path: string, depth: number): Map<string, Value> {
    const map = new Map<string, Value>();
    const merges = node.items.filter(({ key }) => isScalar(key) && key.source === "<<");
    for (const { key, value } of merges) {
      // The first of several merged maps wins, so it is read last.
      for (const source of isSeq(value) ? value.items.toReversed() : [value]) {
        const merged = this.convert(source, path, depth + 1);
        if (merged instanceof Map) for (const [name, item] of merged) map.set(name, item);
        else this.report(offsetOf(key), path, '"<<" merges a map. Give it the alias of one.');
      }
    }
    const own = new Set<string>();
    for (const { key, value } of node.items) {
      if (!isScalar(key))
        throw new Unreadable(
          offsetOf(key),
          "A name must be plain text. Put quotes around a value that starts with { or [.",
        );
      const name = key.source ?? String(key.value);
      if (name === "<<") continue;
      const child = childPath(path, name);
      if (own.has(name)) {
        this.report(offsetOf(key), child, `${quoted(name)} is given twice. Remove or rename one.`);
        continue;
      }
      own.add(name);
      this.offsets.set(child, offsetOf(key));
      map.set(name, this.convert(value, child, depth + 1));
    }
    return map;
  }
}
