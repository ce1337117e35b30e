import { receiptHeaders, returnedHeaders } from "@/lib/http/headers";
import type { Charged, Held } from "@/lib/ledger/commands";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { backStream, endCall, receiptOf, refusalOf, releaseCall } from "@/lib/metering/requests/end-call";
import {
  type BodyUse,
  bodyUseOf,
  priceAnswer,
  refusedVerdict,
  type Verdict,
} from "@/lib/metering/requests/price-answer";
import { spliceMetadata } from "@/lib/metering/requests/splice-metadata";
import type { Exchange } from "./exchange";
import { relayCharged } from "./relay-charged";
import { relayEvents } from "./relay-events";
import { decodeForPricing, type TakenBody, takeBody } from "./take-body";
import type { ChunkSource, UpstreamAnswer } from "./upstream";

type Priced =
  | { events: ChunkSource }
  | ({ events?: undefined; use: BodyUse; body: TakenBody } & Verdict)
  | ({ events?: undefined; use?: undefined; body?: undefined } & Verdict);

/** Prices the upstream's answer, ends the call's hold and gives the caller the answer, in that order. */
export async function answerCall(exchange: Exchange, call: OpenCall & Held, answer: UpstreamAnswer): Promise<void> {
  const { runtime, holds } = exchange.parts;
  holds.add(call);
  try {
    let priced: Priced;
    try {
      priced = await readAndPrice(exchange, call, answer);
    } catch (error) {
      answer.abort();
      priced = refusedVerdict(call, error);
    }
    if (priced.events) return await relayEvents(exchange, call, answer, priced.events);

    const { use, body, cost } = priced;
    const keepInFlight = call.countsInFlight && !priced.refusal && !body?.whole;
    const charged = await endCall(runtime, call, cost, { keepInFlight });
    const refusal = priced.refusal ?? refusalOf(charged);
    if (refusal || !body) return exchange.fail(refusal, headersOf(charged), charged.balance);
    if (!keepInFlight) holds.delete(call);
    if (body.whole) {
      const receipt = use !== "nothing" && call.catalog.responses.metadata;
      const bytes = (receipt && spliceMetadata(body.whole, receiptOf(charged))) || body.whole;
      const rewritten = body.decoded || bytes !== body.whole;
      const headers = Object.assign(returnedHeaders(answer.headers, { rewritten }), headersOf(charged));
      if (bytes.length > 0) headers["content-length"] = String(bytes.length);
      return await exchange.caller.sendWhole(answer.status, headers, bytes);
    }
    const headers = Object.assign(returnedHeaders(answer.headers, { rewritten: body.decoded }), headersOf(charged));
    await relayCharged(exchange, { ...call, entry: charged.entry }, answer, headers, body).finally(
      () => keepInFlight && releaseCall(runtime, call),
    );
  } finally {
    holds.delete(call);
  }
}

async function readAndPrice(exchange: Exchange, call: OpenCall & Held, answer: UpstreamAnswer): Promise<Priced> {
  await answer.head();
  const use = bodyUseOf(call, answer);
  if (use === "events") {
    const events = decodeForPricing(answer);
    call.balance = (await backStream(exchange.parts.runtime, call)) ?? call.balance;
    return { events };
  }
  const body = await takeBody(exchange, answer, use);
  return { use, body, ...priceAnswer(call, answer, use === "price" ? body.whole : undefined) };
}

function headersOf({ entry, balance }: Charged): Record<string, string> {
  return receiptHeaders(entry.id, entry.credits, balance);
}
