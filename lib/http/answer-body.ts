import { FareboxError } from "@/lib/kit/errors";
import type { AnswerHead, BodyUse } from "@/lib/metering/requests/price-answer";
import { headerOf } from "@/lib/metering/requests/request";
import { type BufferShare, joinChunks } from "./buffers";
import { brokenAnswer, type ChunkSource, decodeBody } from "./decode-body";

/** A body of which `start` has been read. */
export interface BegunBody {
  start: Buffer[];
  rest: ChunkSource;
}

/** An answer's body, read whole or in part. `decoded` says that its Content-Encoding has been undone. */
export type AnswerBody = { decoded: boolean } & ({ whole: Buffer } | ({ whole?: undefined } & BegunBody));

/**
 * Reads and decodes an answer's body. If the price needs the body, one that is too large or in an unknown encoding is
 * refused. If only the receipt needs it, the caller is better off with the answer as it is: the result is then null, or
 * the part that was read.
 */
export async function readAnswerBody(
  answer: AnswerHead & ChunkSource,
  use: Exclude<BodyUse, "events" | "measure">,
  limit: number,
  share?: BufferShare,
): Promise<AnswerBody | null> {
  if (use === "nothing") return null;
  const source = use === "price" ? decodeForPricing(answer) : decodeAnswer(answer);
  const tooLarge = Number(answer.headers["content-length"]) > limit;
  if (tooLarge && use === "price") throw answerTooLarge(limit);
  if (tooLarge || !source) return null;

  const decoded = source !== answer;
  const start: Buffer[] = [];
  let bytes = 0;
  for (let chunk = await source.next(); chunk; chunk = await source.next()) {
    start.push(chunk);
    bytes += chunk.length;
    if (bytes > limit && use === "price") throw answerTooLarge(limit);
    if (bytes > limit) return { decoded, start, rest: source };
    share?.take(chunk.length);
  }
  return { decoded, whole: joinChunks(start) };
}

function decodeAnswer(answer: AnswerHead & ChunkSource): ChunkSource | null {
  return decodeBody(answer, headerOf(answer.headers, "content-encoding"));
}

export function decodeForPricing(answer: AnswerHead & ChunkSource): ChunkSource {
  const source = decodeAnswer(answer);
  if (!source) throw brokenAnswer("The API's answer cannot be priced, as it is not in gzip, deflate or br.");
  return source;
}

function answerTooLarge(limit: number): FareboxError {
  const message = `The API's answer is larger than ${limit} bytes, so it cannot be priced. Nothing was charged. Ask for less.`;
  return new FareboxError("upstream_error", message, { limit });
}
