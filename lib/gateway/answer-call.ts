import {
  type AnswerBody,
  type ChunkSource,
  decodeForPricing,
  NO_BYTES,
  readAnswerBody,
  returnedHeaders,
  settleAnswer,
} from "@/lib/http";
import type { Held } from "@/lib/ledger/commands";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { endCall, releaseCall } from "@/lib/metering/requests/end-call";
import { refusedVerdict, streamFormatOf } from "@/lib/metering/requests/price-answer";
import type { Exchange } from "./exchange";
import { relayCharged } from "./relay-charged";
import { relayEvents } from "./relay-events";
import type { UpstreamAnswer } from "./upstream";

/** Prices the upstream's answer, ends the call's hold and gives the caller the answer, in that order. */
export async function answerCall(exchange: Exchange, call: OpenCall & Held, answer: UpstreamAnswer): Promise<void> {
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
