import type { StreamRules, Tally } from "./protocol.js";

/** Stands for an event that could not be read, so that Farebox knows that there was one. */
const MALFORMED = "malformed";

/** Counts a stream's events by Farebox's rules, and keeps only the last one that has each of some paths. */
export class EventPicker {
  readonly tally: Tally = { events: 0, ends_in_error: false };
  private readonly decoder = new TextDecoder();
  private readonly latest = new Map<readonly string[], { data: string; order: number }>();
  private line = "";
  private afterReturn = false;
  private name = "";
  private data: string[] = [];
  private eventSize = 0;
  private count = 0;
  private malformed = false;

  constructor(private readonly rules: StreamRules) {}

  add(chunk: Uint8Array): void {
    const decoded = this.decoder.decode(chunk, { stream: true });
    if (decoded === "") return;
    const text = this.afterReturn && decoded.startsWith("\n") ? decoded.slice(1) : decoded;
    const isSse = this.rules.format === "sse";
    this.afterReturn = isSse && decoded.endsWith("\r");
    for (const [index, part] of text.split(isSse ? /\r\n|\r|\n/ : "\n").entries()) {
      if (index > 0) this.endLine();
      this.eventSize += part.length;
      if (this.eventSize <= this.rules.max_bytes) this.line += part;
      else this.line ||= part.slice(0, 1);
    }
  }

  /** Some servers end without the blank line after their last event. A part of an event counts only if it is whole JSON. */
  finish({ cutOff }: { cutOff: boolean }): void {
    this.endLine(cutOff);
    this.endEvent(cutOff);
  }

  /** The data of the kept events, in the order in which they came. */
  kept(): string[] {
    const kept = [...new Set(this.latest.values())].sort((a, b) => a.order - b.order).map(({ data }) => data);
    return this.malformed ? [MALFORMED, ...kept] : kept;
  }

  private endLine(torn = false): void {
    const { line } = this;
    const isSse = this.rules.format === "sse";
    this.line = "";
    if (!isSse) this.data.push(line);
    else if (line.startsWith("data:")) this.data.push(line.replace(/^data: ?/, ""));
    else if (line.startsWith("event:")) this.name = line.replace(/^event: ?/, "");
    // Some APIs write plain JSON under a stream's type. Other text counts only so that the stream is not taken for empty.
    else if (this.eventSize <= this.rules.max_bytes && !/^(id|retry|data|event)?(:|$)/.test(line))
      this.addEvent(line, false, torn || this.tally.events > 0);
    if (!isSse || line === "") this.endEvent(torn);
  }

  private endEvent(torn: boolean): void {
    const { error, max_bytes } = this.rules;
    const data = this.eventSize > max_bytes ? MALFORMED : this.data.join("\n");
    this.addEvent(data, this.name === error.name && this.data.length > 0, torn);
    this.name = "";
    this.data = [];
    this.eventSize = 0;
  }

  private addEvent(data: string, isNamedError: boolean, torn: boolean): void {
    const { paths, error } = this.rules;
    const event = { data, order: this.count++ };
    if (!isNamedError && /^\s*(\[DONE\]\s*)?$/.test(event.data)) return;
    let json: unknown;
    try {
      json = JSON.parse(event.data);
    } catch {
      if (torn) return;
      this.malformed = true;
    }
    const type = childOf(json, "type");
    const isError = isNamedError || isSet(childOf(json, error.field)) || error.types.some((each) => each === type);
    this.tally.ends_in_error = isError;
    if (!isError) this.tally.events += 1;
    for (const path of paths) if (isSet(path.reduce(childOf, json))) this.latest.set(path, event);
  }
}

function isSet(json: unknown): boolean {
  return json !== undefined && json !== null;
}

function childOf(json: unknown, step: string): unknown {
  return typeof json === "object" && json !== null && Object.hasOwn(json, step) ? Reflect.get(json, step) : undefined;
}
