import { valueAt } from "./event-counter.js";

// The gateway uses this file too, so that both hide the same event.

const EVENT_END = /(?:\r\n|\n|\r(?!\n|$)){2}/g;
const NO_CHOICES = /"choices"\s*:\s*\[\s*\]/;
/** The event that reports usage is short, so a longer one is passed on without waiting for its end. */
const MAX_WAITING_BYTES = 16 * 1024;

/** Takes out of a chat's server-sent events the one that only reports usage, which its caller did not ask for. */
export class UsageFilter {
  /** The start of an unfinished event, a byte to a character. */
  private waiting = "";

  /** The bytes to pass on now. */
  add(chunk: Uint8Array): Buffer {
    const text = this.waiting + Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString("latin1");
    let [kept, start] = ["", 0];
    for (const end of text.matchAll(EVENT_END)) {
      const event = text.slice(start, end.index + end[0].length);
      if (!isUsageEvent(event)) kept += event;
      start += event.length;
    }
    const waits = text.length - start <= MAX_WAITING_BYTES;
    this.waiting = waits ? text.slice(start) : "";
    return Buffer.from(waits ? kept : kept + text.slice(start), "latin1");
  }

  /** What is left when the stream ends. */
  finish(): Buffer {
    return Buffer.from(isUsageEvent(this.waiting) ? "" : this.waiting, "latin1");
  }
}

function isUsageEvent(event: string): boolean {
  if (!NO_CHOICES.test(event)) return false;
  const data = event.split(/[\r\n]/).flatMap((line) => (line.startsWith("data:") ? line.slice(5) : []));
  try {
    const json: unknown = JSON.parse(data.join("\n"));
    return valueAt(json, ["usage"]) !== null && valueAt(json, ["choices", "length"]) === 0;
  } catch {
    return false;
  }
}
