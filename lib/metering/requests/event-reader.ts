import { createParser } from "eventsource-parser";
import { childOf } from "@/lib/catalog/request/read-json";
import type { Operation, Output } from "@/lib/catalog/types";
import { parseForOutputs } from "./skim-json";

/** Server-sent events, or a line of JSON for each event. */
export type StreamFormat = "sse" | "ndjson";

/** An error event has this name, or this field at its top and not null, or one of these types. Middlewares are sent it. */
export const ERROR_EVENT = { name: "error", field: "error", types: ["error", "response.failed"] };

export function isErrorJson(json: unknown): boolean {
  const type = childOf(json, "type");
  return (childOf(json, ERROR_EVENT.field) ?? null) !== null || ERROR_EVENT.types.some((each) => each === type);
}

/** Reads a stream as it passes, for what it costs. It keeps one event at a time. */
export class EventReader {
  /** About how many bytes of an unfinished event it is keeping. */
  pendingBytes = 0;
  /** Errors are not counted, and comments and `[DONE]` are not events. */
  events = 0;
  endsInError = false;
  /** Whether an event was too large to read, or was not JSON. */
  anyUnread = false;
  /** For each output, what the last event that has its path says. */
  readonly reported = new Map<Output, unknown>();
  private readonly parser = createParser({
    onEvent: ({ event, data }) => this.addEvent(data, event),
    onError: ({ type, line = "" }) => type === "unknown-field" && this.addStrayLine(line),
  });
  private readonly decoder = new TextDecoder();
  private line = "";
  private afterReturn = false;
  /** While set, what arrives is a part of an event, which counts only if it is whole JSON. */
  private torn = false;

  constructor(
    private readonly operation: Operation,
    private readonly format: StreamFormat,
  ) {}

  add(chunk: Uint8Array): void {
    this.pendingBytes += chunk.length;
    this.afterReturn = chunk.at(-1) === 0x0d;
    this.feed(this.decoder.decode(chunk, { stream: true }));
  }

  /** Gives up on an event that is too large to keep. Later ones are still read. */
  dropEvent(): void {
    this.parser.reset();
    this.line = "";
    this.pendingBytes = 0;
    if (!this.torn) this.events += 1;
    this.endsInError = false;
    this.anyUnread = true;
    this.torn = true;
  }

  /** Some servers end without the blank line after their last event. */
  finish({ cutOff }: { cutOff: boolean }): void {
    // The parser waits to see whether a last CR is the first half of a CRLF.
    if (this.afterReturn && this.format === "sse") this.feed("\n");
    this.torn ||= cutOff;
    this.feed("\n\n");
  }

  addEvent(data: string, name?: string): void {
    const { operation, torn } = this;
    this.pendingBytes = 0;
    this.torn = false;
    if (name !== ERROR_EVENT.name && /^\s*(\[DONE\]\s*)?$/.test(data)) return;
    let json: unknown;
    try {
      json = parseForOutputs(operation, data);
    } catch {
      if (torn) return;
      this.anyUnread = true;
    }
    this.endsInError = name === ERROR_EVENT.name || isErrorJson(json);
    if (!this.endsInError) this.events += 1;
    for (const output of operation.outputs) {
      const value = output.kind === "header" ? null : (output.from.steps.reduce(childOf, json) ?? null);
      if (value !== null) this.reported.set(output, value);
    }
  }

  /** Some APIs write plain JSON under a stream's type. Other text counts only so that the stream is not taken for empty. */
  private addStrayLine(line: string): void {
    const { torn } = this;
    this.torn ||= this.events > 0;
    this.addEvent(line);
    this.torn = torn;
  }

  private feed(text: string): void {
    if (this.format === "sse") {
      this.parser.feed(text);
      return;
    }
    for (const [index, part] of text.split("\n").entries()) {
      if (index > 0) this.addEvent(this.line);
      this.line = index > 0 ? part : this.line + part;
    }
  }
}
