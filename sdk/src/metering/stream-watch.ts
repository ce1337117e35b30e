import { brotliDecompressSync, unzipSync } from "node:zlib";
import type { EventCounter } from "./event-counter.js";

// The gateway uses this file too, so that both reverse the same charges.

/** A compressed stream that holds only errors is short, so a longer one is not kept. */
const MAX_COMPRESSED_BYTES = 4096;
const DECODING = { maxOutputLength: 64 * MAX_COMPRESSED_BYTES };

/** Looks for a first event in a stream that was charged before it began. The stream itself is passed on unchanged. */
export class StreamWatch {
  private readonly isCompressed: boolean;
  private readonly copy: Uint8Array[] = [];
  private bytes = 0;

  constructor(
    private readonly counter: EventCounter,
    private readonly headers: { "content-encoding"?: unknown; "content-length"?: unknown },
    private readonly read = (chunk: Uint8Array): void => counter.add(chunk),
  ) {
    this.isCompressed = !/^(identity)?$/i.test(String(headers["content-encoding"] ?? ""));
  }

  add(chunk: Uint8Array): void {
    this.bytes += chunk.length;
    if (this.isCompressed && this.bytes <= MAX_COMPRESSED_BYTES) this.copy.push(chunk);
    if (!this.isCompressed && this.counter.tally.events === 0) this.read(chunk);
  }

  /** How many events were seen, errors aside. Undefined where the answer is to be judged as a download. */
  finish(cutOff: boolean): number | undefined {
    // An answer that falls short of the length it named is a broken download, whatever its type.
    if (cutOff && (this.isCompressed || this.headers["content-length"] !== undefined)) return undefined;
    if (this.isCompressed && this.bytes > 0) {
      if (this.bytes > MAX_COMPRESSED_BYTES) return undefined;
      const decode = /^br$/i.test(String(this.headers["content-encoding"])) ? brotliDecompressSync : unzipSync;
      try {
        this.counter.add(decode(Buffer.concat(this.copy), DECODING));
      } catch {
        return undefined;
      }
    }
    this.counter.finish({ cutOff });
    return this.counter.tally.events;
  }
}
