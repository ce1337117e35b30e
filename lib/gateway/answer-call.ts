import {
  type AnswerBody,
  type BegunBody,
  type ChunkSource,
  decodeForPricing,
  NO_BYTES,
  readAnswerBody,
  returnedHeaders,
  settleAnswer,
} from "@/lib/http";
import type { Charged, Held } from "@/lib/ledger/commands";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { endCall, releaseCall } from "@/lib/metering/requests/end-call";
import { EventReader } from "@/lib/metering/requests/event-reader";
import { refusedVerdict, streamFormatOf, watchedFormatOf, whyUnserved } from "@/lib/metering/requests/price-answer";
import type { Forwarding } from "@/lib/metering/requests/price-request";
import type { HeaderRecord } from "@/lib/metering/requests/request";
import { reverseUnserved } from "@/lib/metering/undo-late-commit";
import { StreamWatch } from "@/sdk/src/metering/stream-watch";
import type { Exchange } from "./exchange";
import { readWithinLimits, relayEvents, waitBriefly } from "./relay-events";
import { relayMeasured } from "./relay-measured";
import type { UpstreamAnswer } from "./upstream";

/** Prices the upstream's answer, ends the call's hold and gives the caller the answer, in that order. */
export async function answerCall(
  exchange: Exchange,
  call: OpenCall & Held & Forwarding,
  answer: UpstreamAnswer,
): Promise<void> {
  const { runtime, holds } = exchange.parts;
  const limit = runtime.settings.limits.responseBytes;
  let events: ChunkSource = answer;
  let keepInFlight = false;
  holds.add(call);
  try {
    const step = await settleAnswer<AnswerBody>(runtime, call, {
      head: () => answer.head(),
      read: async (use) => (await readAnswerBody(answer, use, limit, exchange.answerShare)) ?? readStart(answer),
      openStream() {
        events = decodeForPricing(answer);
        return true;
      },
      measure: () => exchange.measure(),
      failed(error) {
        answer.abort();
        return refusedVerdict(call, error);
      },
      charge({ cost, refusal }, body) {
        keepInFlight = call.countsInFlight && !refusal && !body?.whole;
        return endCall(runtime, call, cost, { keepInFlight });
      },
    });
    if (step.next === "refuse") return exchange.fail(step.refusal, step.headers, step.balance);
    if (step.next === "stream") return await relayEvents(exchange, call, answer, events, step);
    if (step.next === "measure") return await relayMeasured(exchange, call, answer, step.headers);

    if (!keepInFlight) holds.delete(call);
    const { body, withReceipt, charged } = step;
    const rewritten = body.decoded || withReceipt !== null;
    const headers = Object.assign(returnedHeaders(answer.headers, { rewritten }), step.headers);
    if (body.whole) {
      const bytes = withReceipt ?? body.whole;
      if (bytes.length > 0) headers["content-length"] = String(bytes.length);
      return await exchange.caller.sendWhole(answer.status, headers, bytes);
    }
    await relayCharged(exchange, { ...call, entry: charged.entry }, answer, headers, body).finally(
      () => keepInFlight && releaseCall(runtime, call),
    );
  } finally {
    holds.delete(call);
  }
}

/** Waits for the body's first bytes, so that an upstream which fails straight after its headers costs nothing. */
async function readStart(answer: UpstreamAnswer): Promise<AnswerBody> {
  // A stream's first event may be a long time coming, and its caller waits for the headers.
  if (streamFormatOf(answer)) return { decoded: false, start: [], rest: answer };
  const first = (await answer.next()) ?? NO_BYTES;
  answer.checkWhole();
  return answer.drained ? { decoded: false, whole: first } : { decoded: false, start: [first], rest: answer };
}

/** Passes on an answer that has been charged, and reverses the charge if the API then fails to deliver. */
function relayCharged(
  exchange: Exchange,
  call: OpenCall & Pick<Charged, "entry">,
  answer: UpstreamAnswer,
  headers: HeaderRecord,
  { start, rest }: BegunBody,
): Promise<void> {
  const format = watchedFormatOf(call, answer);
  const reader = format && new EventReader(call.operation, format);
  const watch = reader && new StreamWatch(reader, answer.headers, (chunk) => readWithinLimits(exchange, reader, chunk));
  // The charge is reversed before the caller sees the end, so that their next call finds the credits back.
  const conclude = async (cutOff: boolean): Promise<void> => {
    const events = watch?.finish(cutOff);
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
    if (chunk) watch?.add(chunk);
    else await conclude(false);
    return chunk;
  };
  return exchange.passOn(answer, headers, { start, rest: { next } });
}
