import { decodeBody } from "@/lib/http/decode-body";
import { FareboxError } from "@/lib/kit/errors";
import { type BodyUse, streamFormatOf } from "@/lib/metering/requests/price-answer";
import { headerOf } from "@/lib/metering/requests/request";
import type { Exchange } from "./exchange";
import type { BegunBody } from "./pass-on";
import { brokenAnswer, type ChunkSource, type UpstreamAnswer } from "./upstream";

const EMPTY = Buffer.alloc(0);

export type TakenBody = { decoded: boolean } & ({ whole: Buffer } | ({ whole?: undefined } & BegunBody));

/** Reads as much of an answer's body as is needed before its charge. */
export async function takeBody(exchange: Exchange, answer: UpstreamAnswer, use: BodyUse): Promise<TakenBody> {
  if (use === "nothing") return takeStart(answer);
  const limit = exchange.parts.runtime.settings.limits.responseBytes;
  const source = use === "price" ? decodeForPricing(answer) : decodeBody(answer, encodingOf(answer));
  const tooLarge = Number(answer.headers["content-length"]) > limit;
  if (tooLarge && use === "price") throw answerTooLarge(limit);
  // An answer that only lacks room for a receipt is worth more to its caller than a refusal: the headers have one too.
  if (tooLarge || !source) return takeStart(answer);

  const decoded = source !== answer;
  const start: Buffer[] = [];
  let bytes = 0;
  for (let chunk = await source.next(); chunk; chunk = await source.next()) {
    start.push(chunk);
    bytes += chunk.length;
    if (bytes > limit && use === "price") throw answerTooLarge(limit);
    if (bytes > limit) return { decoded, start, rest: source };
    exchange.answerShare.take(chunk.length);
  }
  return { decoded, whole: start.length > 1 ? Buffer.concat(start, bytes) : (start[0] ?? EMPTY) };
}

export function decodeForPricing(answer: UpstreamAnswer): ChunkSource {
  const source = decodeBody(answer, encodingOf(answer));
  if (!source) throw unknownEncoding();
  return source;
}

/** Waits for the body's first bytes, so that an upstream which fails straight after its headers costs nothing. */
async function takeStart(answer: UpstreamAnswer): Promise<TakenBody> {
  // A stream's first event may be a long time coming, and its caller waits for the headers.
  if (streamFormatOf(answer)) return { decoded: false, start: [], rest: answer };
  const first = (await answer.next()) ?? EMPTY;
  answer.checkWhole();
  return answer.drained ? { decoded: false, whole: first } : { decoded: false, start: [first], rest: answer };
}

function encodingOf({ headers }: UpstreamAnswer): string | undefined {
  return headerOf(headers, "content-encoding");
}

export function unknownEncoding(): FareboxError {
  return brokenAnswer("The API's answer cannot be priced, as it is not in gzip, deflate or br.");
}

export function answerTooLarge(limit: number): FareboxError {
  const message = `The API's answer is larger than ${limit} bytes, so it cannot be priced. Nothing was charged. Ask for less.`;
  return new FareboxError("upstream_error", message, { limit });
}
