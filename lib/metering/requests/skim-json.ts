import { isInBody } from "@/lib/catalog/request/match-route";
import type { Match, Operation } from "@/lib/catalog/types";

/** Up to this size `JSON.parse` is the quicker, and what it builds is of no concern. */
export const SKIM_ABOVE_BYTES = 2 ** 20;
/** A float keeps 15 digits of a decimal's text, and may round a longer one. */
const LONG_DECIMAL = /\d{8}\.|\.\d{8}/;
/** What tells an error from an answer. */
const ERROR_PATHS = [["error"], ["type"]];

const [QUOTE, COMMA, COLON, BACKSLASH] = [0x22, 0x2c, 0x3a, 0x5c];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];
const [PLUS, MINUS, POINT, ZERO, NINE] = [0x2b, 0x2d, 0x2e, 0x30, 0x39];
const WORDS = new Map(["true", "false", "null"].map((word) => [word.charCodeAt(0), Buffer.from(word)]));
const PLAIN_ESCAPES = new Set(Buffer.from('"\\/bfnrt'));

/** The step that stands for every item of an array. No path of a catalog has it. */
const EVERY_ITEM = "*";

/** Enough of an object's other names to tell whether it is empty, or holds only an error. */
const KEPT_NAMES = 2;

type Paths = readonly (readonly string[])[];

/** Parses an answer, or one event of a stream, as far as its outputs need. Throws a SyntaxError. */
export function parseForOutputs(operation: Operation, text: string): unknown {
  const isExact = !operation.outputs.some(({ scale }) => scale) || !LONG_DECIMAL.test(text);
  return isExact && text.length <= SKIM_ABOVE_BYTES ? JSON.parse(text) : skimForOutputs(operation, Buffer.from(text));
}

/**
 * Reads JSON as `JSON.parse` does, but builds only what the outputs look at: parsed whole, a body of tiny objects takes
 * 20 times its size. An array keeps its length, and an object whether it is empty. A long decimal is given as its
 * text. Throws a SyntaxError.
 */
export function skimForOutputs({ outputs, freeWhen, each, peers }: Operation, body: Uint8Array): unknown {
  const pathsIn = (match: Match | null): Paths => match?.flat().map(({ path }) => path.steps) ?? [];
  const ofOutputs = outputs.filter(isInBody).flatMap(({ paths, where, of }) => {
    const inItems = [...pathsIn(where), ...(of ? [of.steps] : [])].map((steps) => [EVERY_ITEM, ...steps]);
    return paths.flatMap(({ steps }) => [steps, ...inItems.map((rest) => [...steps, ...rest])]);
  });
  const ofFree = [freeWhen, ...(each && peers ? peers.map((peer) => peer.freeWhen) : [])].flatMap(pathsIn);
  const ofBatch = each ? ofFree.map((steps) => [EVERY_ITEM, ...steps]) : [];
  const paths = [...ofOutputs, ...ofFree, ...ofBatch, ...ERROR_PATHS];
  return new Skimmer(Buffer.from(body.buffer, body.byteOffset, body.length)).whole(paths);
}

class Skimmer {
  private at = 0;
  /** The closing bracket of each level that is being skipped. Bytes, since there may be millions. */
  private closers = new Uint8Array(64);

  constructor(private readonly body: Buffer) {}

  whole(paths: Paths): unknown {
    if (this.body.toString("hex", 0, 3) === "efbbbf") this.at = 3;
    const value = this.value(paths);
    this.expect(this.peek() === undefined);
    return value;
  }

  private value(paths: Paths): unknown {
    if (this.take(OPEN_ARRAY)) return this.array(paths);
    if (this.take(OPEN_OBJECT)) return this.object(paths);
    const start = this.at;
    this.skipScalar();
    const text = this.body.toString("utf8", start, this.at);
    return !text.startsWith('"') && LONG_DECIMAL.test(text) ? text : JSON.parse(text);
  }

  private array(paths: Paths): unknown[] {
    const items: unknown[] = [];
    if (this.take(CLOSE_ARRAY)) return items;
    const numbered = paths.filter(([step = ""]) => /^\d+$/.test(step));
    const indexes = new Set(numbered.map(([step]) => Number(step)));
    const inEach = paths.flatMap(([step, ...rest]) => (step === EVERY_ITEM ? [rest] : []));
    let index = 0;
    for (; ; index++) {
      if (indexes.has(index)) {
        const own = numbered.flatMap(([step, ...rest]) => (Number(step) === index ? [rest] : []));
        items[index] = this.value([...inEach, ...own]);
      } else if (inEach.length > 0) items[index] = this.value(inEach);
      else this.skipValue();
      if (!this.take(COMMA)) break;
    }
    this.expect(this.take(CLOSE_ARRAY));
    // This leaves a sparse array, where setting `length` would allocate every slot.
    items[index] ??= null;
    return items;
  }

  private object(paths: Paths): Record<string, unknown> {
    const members: Record<string, unknown> = Object.create(null);
    if (this.take(CLOSE_OBJECT)) return members;
    const names = new Set(paths.map(([step]) => step));
    let skipped = 0;
    do {
      const name = this.name();
      if (!names.has(name)) {
        this.skipValue();
        if (skipped++ < KEPT_NAMES) members[name] = null;
      } else members[name] = this.value(paths.flatMap(([step, ...rest]) => (step === name ? [rest] : [])));
    } while (this.take(COMMA));
    this.expect(this.take(CLOSE_OBJECT));
    return members;
  }

  private name(): string {
    this.peek();
    const start = this.at;
    this.skipString();
    const text = this.body.toString("utf8", start + 1, this.at - 1);
    this.expect(this.take(COLON));
    return text.includes("\\") ? JSON.parse(`"${text}"`) : text;
  }

  /** A loop, since the value may be nested deeper than the stack allows. */
  private skipValue(): void {
    for (let depth = 0; ; ) {
      const closer = this.take(OPEN_ARRAY) ? CLOSE_ARRAY : this.take(OPEN_OBJECT) ? CLOSE_OBJECT : null;
      if (closer !== null && !this.take(closer)) {
        if (depth === this.closers.length) this.closers = Buffer.concat([this.closers], 2 * depth);
        this.closers[depth++] = closer;
      } else {
        if (closer === null) this.skipScalar();
        while (depth > 0 && !this.take(COMMA)) this.expect(this.take(this.closers[--depth]));
        if (depth === 0) return;
      }
      if (this.closers[depth - 1] === CLOSE_OBJECT) {
        this.skipString();
        this.expect(this.take(COLON));
      }
    }
  }

  private skipScalar(): void {
    const first = this.peek();
    const word = WORDS.get(first ?? 0);
    if (word) for (const byte of word) this.expect(this.body[this.at++] === byte);
    else if (first === QUOTE) this.skipString();
    else this.skipNumber();
  }

  private skipString(): void {
    const { body } = this;
    this.expect(this.take(QUOTE));
    for (let byte = body[this.at++] ?? 0; byte !== QUOTE; byte = body[this.at++] ?? 0) {
      this.expect(byte >= 0x20);
      if (byte !== BACKSLASH) continue;
      const isPlain = PLAIN_ESCAPES.has(body[this.at++] ?? 0);
      this.expect(isPlain || /^u[\da-fA-F]{4}/.test(body.toString("latin1", this.at - 1, this.at + 4)));
    }
  }

  private skipNumber(): void {
    this.takeHere(MINUS);
    if (!this.takeHere(ZERO)) this.skipDigits();
    if (this.takeHere(POINT)) this.skipDigits();
    if (!this.takeHere(0x65) && !this.takeHere(0x45)) return;
    if (!this.takeHere(PLUS)) this.takeHere(MINUS);
    this.skipDigits();
  }

  private skipDigits(): void {
    const start = this.at;
    for (let byte = this.body[this.at] ?? 0; byte >= ZERO && byte <= NINE; ) byte = this.body[++this.at] ?? 0;
    this.expect(this.at > start);
  }

  /** Moves to the next byte that is not white space. */
  private peek(): number | undefined {
    let byte = this.body[this.at];
    while (byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09) byte = this.body[++this.at];
    return byte;
  }

  private take(byte: number | undefined): boolean {
    this.peek();
    return this.takeHere(byte);
  }

  private takeHere(byte: number | undefined): boolean {
    if (this.body[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  private expect(isValid: boolean): void {
    if (!isValid) throw new SyntaxError(`The JSON is broken near byte ${this.at}`);
  }
}
