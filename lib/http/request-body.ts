import type { IncomingMessage } from "node:http";
import { finished, type Readable, Transform } from "node:stream";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { SECOND_MS } from "@/lib/kit/time";
import { bodyCheck } from "@/lib/metering/requests/method-override";
import type { MeteredRequest } from "@/lib/metering/requests/request";
import { type BufferShare, joinChunks, SMALL_BODY_BYTES } from "./buffers";

/** A body that is being read takes memory, so it may stall only briefly. */
export const READ_STALL_MS = 10 * SECOND_MS;

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers["transfer-encoding"] !== undefined || Number(headers["content-length"]) > 0;
}

export function bodySizeOf(request: IncomingMessage, limit: number): MeteredRequest["bodySize"] {
  if (!hasBody(request)) return "none";
  return Number(request.headers["content-length"]) <= Math.min(limit, SMALL_BODY_BYTES) ? "small" : "large";
}

/**
 * Reads a request's whole body, and counts it against `share` if one is given. After a refusal the rest of the body is
 * dropped as it comes, so that the caller gets to read the answer.
 */
export function readRequestBody(request: IncomingMessage, limit: number, share?: BufferShare): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (Number(request.headers["content-length"]) > limit) throw tooLarge(limit);
    const chunks: Buffer[] = [];
    let bytes = 0;
    const refuse = (error: unknown): void => {
      clearTimeout(stall);
      request.off("data", add);
      chunks.length = 0;
      reject(error);
    };
    const stalled = (): void => refuse(invalidRequest("body", "The body stopped arriving. Send the request again."));
    const stall = request.complete ? undefined : setTimeout(stalled, READ_STALL_MS);
    const add = (chunk: Buffer): void => {
      try {
        bytes += chunk.length;
        if (bytes > limit) throw tooLarge(limit);
        share?.take(chunk.length);
        chunks.push(chunk);
        stall?.refresh();
      } catch (error) {
        refuse(error);
      }
    };
    const closed = (): void => {
      if (!request.readableEnded)
        refuse(invalidRequest("body", "The body broke off before its end. Send the request again."));
    };
    if (request.destroyed) closed();
    request.on("data", add).on("close", closed);
    request.on("end", () => {
      clearTimeout(stall);
      resolve(joinChunks(chunks.splice(0)));
    });
  });
}

/**
 * The body as a stream that undici may destroy without taking the caller's connection with it. The stream fails short
 * of a `_method` field, so the upstream never has a whole request to act on.
 */
export function streamRequestBody(request: IncomingMessage, onChunk: (chunk: Buffer) => void): Readable {
  const check = bodyCheck(request.headers);
  const body = new Transform({
    transform(chunk: Buffer, _, done): void {
      try {
        check?.(chunk);
        onChunk(chunk);
      } catch (error) {
        done(error as Error);
        return;
      }
      done(null, chunk);
    },
  });
  finished(request, (error) => error && body.destroy(error));
  body.on("close", () => request.unpipe(body).resume());
  return request.pipe(body);
}

export function tooLarge(limit: number): FareboxError {
  return new FareboxError("too_large", `The body is larger than ${limit} bytes. Send less in one call.`, { limit });
}
