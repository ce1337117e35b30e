import { type BegunBody, decodeBody } from "@/lib/http";
import type { Charged } from "@/lib/ledger/commands";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { EventReader } from "@/lib/metering/requests/event-reader";
import { streamFormatOf, watchedFormatOf, whyUnserved } from "@/lib/metering/requests/price-answer";
import { type HeaderRecord, headerOf } from "@/lib/metering/requests/request";
import { reverseUnserved } from "@/lib/metering/undo-late-commit";
import type { Exchange } from "./exchange";
import { readWithinLimits, waitBriefly } from "./relay-events";
import type { UpstreamAnswer } from "./upstream";

const MAX_COMPRESSED_BYTES = 4096;

/** Passes on an answer that has been charged, and reverses the charge if the API then fails to deliver. */
export function relayCharged(
  exchange: Exchange,
  call: OpenCall & Pick<Charged, "entry">,
  answer: UpstreamAnswer,
  headers: HeaderRecord,
  { start, rest }: BegunBody,
): Promise<void> {
  const format = watchedFormatOf(call, answer);
  const reader = format && new EventReader(call.operation, format);
  // A compressed stream is passed on as it is. A copy is kept while it is short enough to hold only errors.
  let compressed: Buffer[] | null = !format && streamFormatOf(answer) ? [...start] : null;
  let sentBytes = 0;
  // The charge is reversed before the caller sees the end, so that their next call finds the credits back.
  const conclude = async (cutOff: boolean): Promise<void> => {
    reader?.finish({ cutOff });
    // An answer that falls short of the length it named is a broken download, whatever its type.
    let events = cutOff && answer.headers["content-length"] !== undefined ? undefined : reader?.tally.events;
    if (!cutOff && compressed) events = await countCompressedEvents(call, answer, compressed);
    const reason = !exchange.caller.gone && whyUnserved({ cutOff, events });
    if (reason) await waitBriefly(reverseUnserved(exchange.parts.runtime, call.entry, reason));
  };
  const next = async (): Promise<Buffer | null> => {
    let chunk: Buffer | null;
    try {
      chunk = await rest.next();
    } catch (error) {
      await conclude(true);
      throw error;
    }
    sentBytes += chunk?.length ?? 0;
    if (sentBytes > MAX_COMPRESSED_BYTES) compressed = null;
    if (!chunk) await conclude(false);
    else if (compressed) compressed.push(chunk);
    else if (reader?.tally.events === 0) readWithinLimits(exchange, reader, chunk);
    return chunk;
  };
  return exchange.passOn(answer, headers, { start, rest: { next } });
}

/** Counts no further than the first event. Undefined where the stream cannot be decoded. */
async function countCompressedEvents(
  call: OpenCall,
  answer: UpstreamAnswer,
  chunks: Buffer[],
): Promise<number | undefined> {
  const format = streamFormatOf(answer);
  const source = decodeBody({ next: () => chunks.shift() ?? null }, headerOf(answer.headers, "content-encoding"));
  if (!format || !source || chunks.length === 0) return undefined;
  const reader = new EventReader(call.operation, format);
  let bytes = 0;
  try {
    for (let chunk = await source.next(); chunk && reader.tally.events === 0; chunk = await source.next()) {
      bytes += chunk.length;
      if (bytes > 64 * MAX_COMPRESSED_BYTES) return undefined;
      reader.add(chunk);
    }
  } catch {
    return undefined;
  }
  reader.finish({ cutOff: false });
  return reader.tally.events;
}
