import { answerTooLarge, unknownEncoding } from "@/lib/gateway/take-body";
import { brokenAnswer } from "@/lib/gateway/upstream";
import { decodeBody } from "@/lib/http/decode-body";
import { callErrorReply } from "@/lib/http/error-reply";
import { receiptHeaders } from "@/lib/http/headers";
import { isFareboxError } from "@/lib/kit/errors";
import type { Charged, Cost } from "@/lib/ledger/commands";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { backStream, receiptOf, refusalOf } from "@/lib/metering/requests/end-call";
import { ERROR_EVENT, EventReader, type StreamFormat } from "@/lib/metering/requests/event-reader";
import {
  type BodyUse,
  bodyUseOf,
  priceAnswer,
  priceStream,
  refusedVerdict,
  streamFormatOf,
  type Verdict,
  watchedFormatOf,
} from "@/lib/metering/requests/price-answer";
import { balanceOfCall, endCallOnce } from "@/lib/metering/requests/resume-call";
import { spliceMetadata } from "@/lib/metering/requests/splice-metadata";
import type { Runtime } from "@/lib/runtime";
import { answerChanges } from "./headers";
import { answerStep, bodyOf, type EndRequest, type EndStep, type StreamRules } from "./steps";

/** Does for a middleware's answer what the gateway does before it passes one on. */
export async function chargeAnswer(runtime: Runtime, call: OpenCall, answer: EndRequest): Promise<EndStep> {
  const use = bodyUseOf(call, answer);
  if (use === "events" && answer.events) {
    const cost = priceKeptEvents(call, { ...answer, events: answer.events });
    return { next: "pass", headers: headersOf(await endCallOnce(runtime, call, cost)) };
  }

  const limit = runtime.settings.limits.responseBytes;
  let body: Buffer | undefined;
  let verdict: Verdict;
  try {
    const format = streamFormatOf(answer);
    if (use === "events" && format && (format === "sse" || answer.reads_ndjson))
      return await streamStep(runtime, call, answer, format);
    if (answer.cut_off) throw brokenAnswer("The API's answer broke off.");
    const read = await readAnswer(answer, use === "events" ? "price" : use, limit);
    if (read === "withheld") return { next: "send_body", max_bytes: limit };
    if (use === "events") verdict = { cost: priceWholeNdjson(call, answer, read) };
    else [body, verdict] = [read, priceAnswer(call, answer, use === "price" ? read : undefined)];
  } catch (error) {
    if (!isFareboxError(error) || error.code === "unavailable") throw error;
    verdict = refusedVerdict(call, error, answer.status >= 500 ? answer.status : undefined);
  }

  const charged = await endCallOnce(runtime, call, verdict.cost, answer.keep_in_flight && !verdict.refusal);
  const refusal = verdict.refusal ?? refusalOf(charged);
  if (refusal) {
    const reply = callErrorReply(runtime, refusal, charged.balance);
    return answerStep({ ...reply, headers: { ...reply.headers, ...headersOf(charged) } });
  }
  const spliced = body && call.catalog.responses.metadata ? spliceMetadata(body, receiptOf(charged)) : null;
  if (!spliced) {
    const format = charged.entry.credits + charged.entry.unpaid > 0n && watchedFormatOf(call, answer);
    const watch = format ? rulesFor(runtime, format, []) : undefined;
    return { next: "pass", headers: answerChanges(answer.headers, false, headersOf(charged)), watch };
  }
  const added = { ...headersOf(charged), "content-length": String(spliced.length), "transfer-encoding": null };
  return { next: "pass", headers: answerChanges(answer.headers, true, added), body: spliced.toString("base64") };
}

/** The decoded body. One that is wanted only for a receipt is done without if it cannot be read. */
async function readAnswer(answer: EndRequest, use: BodyUse, limit: number): Promise<Buffer | "withheld" | undefined> {
  if (use === "nothing") return undefined;
  const unreadable = (refusal: Error): undefined => {
    if (use === "price") throw refusal;
  };
  const sent = Number(answer.headers["content-length"]) > limit ? "too_large" : bodyOf(answer, limit);
  if (sent === "withheld") return sent;
  if (sent === "too_large") return unreadable(answerTooLarge(limit));

  const unread = sent.length > 0 ? [sent] : [];
  const source = decodeBody({ next: () => unread.pop() ?? null }, answer.headers["content-encoding"]);
  if (!source) return unreadable(unknownEncoding());
  const chunks: Buffer[] = [];
  let bytes = 0;
  for (let chunk = await source.next(); chunk; chunk = await source.next()) {
    bytes += chunk.length;
    if (bytes > limit) return unreadable(answerTooLarge(limit));
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, bytes);
}

async function streamStep(
  runtime: Runtime,
  call: OpenCall,
  { headers }: EndRequest,
  format: StreamFormat,
): Promise<EndStep> {
  if (!/^(identity)?$/i.test(headers["content-encoding"] ?? "")) {
    throw brokenAnswer("The API's event stream cannot be priced, as it is compressed.");
  }
  const balance = (await backStream(runtime, call)) ?? (await balanceOfCall(runtime, call));
  const receipt = receiptHeaders(call.hold.id, BigInt(call.hold.units), balance);
  const paths = call.operation.outputs.flatMap(({ kind, from }) => (kind === "header" ? [] : [[...from.steps]]));
  return {
    next: "stream",
    headers: answerChanges(headers, true, { ...receipt, "x-accel-buffering": "no" }),
    // The empty path keeps the last event, which is all that a middleware with no tally can tell of errors.
    ...rulesFor(runtime, format, [...paths, []]),
  };
}

function rulesFor({ settings }: Runtime, format: StreamFormat, paths: string[][]): StreamRules {
  // Even if every kept event is this long, in characters of three bytes, they fit the request that ends the call.
  const maxBytes = Math.floor(settings.limits.responseBytes / (3 * Math.max(1, paths.length)));
  return { format, paths, error: ERROR_EVENT, max_bytes: maxBytes };
}

/** What a stream costs, by the events that its middleware kept and counted. */
export function priceKeptEvents(call: OpenCall, answer: Omit<EndRequest, "body_bytes"> & { events: string[] }): Cost {
  const reader = new EventReader(call.operation, "ndjson");
  for (const data of answer.events) reader.addEvent(data);
  Object.assign(reader.tally, answer.tally);
  return priceStream(call, answer, reader, answer.cut_off === true);
}

function priceWholeNdjson(call: OpenCall, answer: EndRequest, body: Buffer | undefined): Cost {
  const reader = new EventReader(call.operation, "ndjson");
  if (body) reader.add(body);
  reader.finish({ cutOff: false });
  // None of the answer has been passed on, so it can still be withheld.
  return { ...priceStream(call, answer, reader, false), streamed: false };
}

function headersOf({ entry, balance }: Charged): Record<string, string> {
  return receiptHeaders(entry.id, entry.credits, balance);
}
