import type { StreamRules, Tally } from "./protocol.js";

// The gateway uses this file too, so that both count the same events.

const NO_EVENT = /^\s*(\[DONE\]\s*)?$/;
const IGNORED_LINE = /^(id|retry|data|event)?(:|$)/;
const JSON_START = /^\s*[[{]/;

/** Splits a stream into its events and counts them. It keeps one event at a time. */
export class EventCounter {
  readonly tally: Tally = { events: 0, ends_in_error: false };
  /** Whether an event was too large to read, or was not JSON. */
  anyUnread = false;
  /** How many characters of an unfinished event are kept. */
  pendingSize = 0;
  private readonly decoder = new TextDecoder();
  private line = "";
  private afterReturn = false;
  private name = "";
  private data: string[] = [];
  /** The lines so far of an object that is printed over several. */
  private printed: string[] = [];
  private dropping = false;
  private end: "closed" | "cut" | null = null;

  constructor(
    private readonly rules: Omit<StreamRules, "paths">,
    private readonly onJson: (json: unknown, data: string) => void,
    private readonly parse: (data: string) => unknown = JSON.parse,
  ) {}

  add(chunk: Uint8Array): void {
    const decoded = this.decoder.decode(chunk, { stream: true });
    if (decoded === "") return;
    const text = this.afterReturn && decoded.startsWith("\n") ? decoded.slice(1) : decoded;
    const isSse = this.rules.format === "sse";
    this.afterReturn = isSse && decoded.endsWith("\r");
    for (const [index, part] of text.split(isSse ? /\r\n|\r|\n/ : "\n").entries()) {
      if (index > 0) this.endLine();
      if (this.dropping) {
        this.line ||= part.slice(0, 1);
        continue;
      }
      this.line += part;
      this.pendingSize += part.length;
      if (this.pendingSize > this.rules.max_bytes) this.dropEvent();
    }
  }

  /** Gives up on an event that is too large to keep. Later ones are still read. */
  dropEvent(): void {
    if (this.dropping) return;
    // One character is kept, so that the end of this line is not taken for a blank line.
    this.line = this.line.slice(0, 1);
    this.printed = [];
    this.forgetEvent();
    this.dropping = true;
    this.anyUnread = true;
    this.tally.ends_unread = true;
    this.count(false);
  }

  /** Some servers end without the blank line after their last event. */
  finish({ cutOff }: { cutOff: boolean }): void {
    this.end = cutOff ? "cut" : "closed";
    this.endLine();
    this.endLine();
    if (this.printed.length > 0) this.count(true);
  }

  addEvent(data: string, isNamedError = false): void {
    if (!isNamedError && NO_EVENT.test(data)) return;
    if (this.addJson(data, isNamedError)) return;
    // An API that dies may close its connection as if it had finished. Half an event shows that it had not.
    const isTorn = this.end === "cut" || (this.end === "closed" && JSON_START.test(data));
    this.anyUnread ||= !isTorn;
    this.count(isNamedError || isTorn);
  }

  private endLine(): void {
    const { line } = this;
    const isSse = this.rules.format === "sse";
    this.line = "";
    if (this.dropping) this.dropping = isSse && line !== "";
    else if (this.gather(line)) return;
    else if (!isSse) this.addEvent(line);
    else if (line === "") this.addEvent(this.data.join("\n"), this.name === this.rules.error.name);
    else if (line.startsWith("data:")) this.data.push(line.replace(/^data: ?/, ""));
    else if (line.startsWith("event:")) this.name = line.replace(/^event: ?/, "");
    else if (!IGNORED_LINE.test(line)) this.addStrayLine(line);
    if (!isSse || line === "") this.forgetEvent();
    else if (this.data.length === 0) this.pendingSize = 0;
  }

  /** An API's usual error handler may write indented JSON into a stream. Such an object is one event. */
  private gather(line: string): boolean {
    const { printed } = this;
    if (printed.length === 0) return line.trimEnd() === "{" && printed.push(line) > 0;
    if (/^(\s|$)/.test(line)) return line === "" || printed.push(line) > 0;
    this.printed = [];
    const closes = line.trimEnd() === "}";
    if (!closes || !this.addJson(`${printed.join("")}}`)) this.addStrayText();
    if (closes && this.data.length === 0) this.pendingSize = 0;
    return closes;
  }

  /** Some APIs write plain JSON under a stream's type, or a line that starts with `error:`. */
  private addStrayLine(line: string): void {
    if (line.startsWith(`${this.rules.error.name}:`)) this.count(true);
    else if (!NO_EVENT.test(line) && !this.addJson(line)) this.addStrayText();
  }

  /** A stream that ends in such text, an error page for example, did not end well. It is not empty either. */
  private addStrayText(): void {
    if (this.tally.events === 0 && this.end !== "cut") this.count(false);
    this.count(true);
  }

  /** False if `data` is not JSON. */
  private addJson(data: string, isNamedError = false): boolean {
    let json: unknown;
    try {
      json = this.parse(data);
    } catch {
      return false;
    }
    this.count(isNamedError || isErrorJson(json, this.rules.error));
    if (this.tally.ends_unread) this.tally.ends_unread = undefined;
    this.onJson(json, data);
    return true;
  }

  private count(isError: boolean): void {
    this.tally.ends_in_error = isError;
    if (!isError) this.tally.events += 1;
  }

  private forgetEvent(): void {
    this.name = "";
    this.data = [];
    this.pendingSize = 0;
  }
}

export function isErrorJson(json: unknown, { field, types }: StreamRules["error"]): boolean {
  const type = valueAt(json, ["type"]);
  return valueAt(json, [field]) !== null || types.some((each) => each === type);
}

/** Null where the path leads nowhere. */
export function valueAt(json: unknown, path: readonly string[]): unknown {
  return path.reduce(childOf, json) ?? null;
}

function childOf(json: unknown, step: string): unknown {
  return typeof json === "object" && json !== null && Object.hasOwn(json, step) ? Reflect.get(json, step) : undefined;
}
