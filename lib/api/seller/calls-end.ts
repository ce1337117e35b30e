import { decodeBody } from "@/lib/gateway/decode-body";
import { receiptHeaders } from "@/lib/gateway/headers";
import { answerTooLarge, unknownEncoding } from "@/lib/gateway/take-body";
import { brokenAnswer } from "@/lib/gateway/upstream";
import { ERROR_STATUS, type FareboxError, isFareboxError } from "@/lib/kit/errors";
import type { Charged, Cost } from "@/lib/ledger/commands";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { receiptOf } from "@/lib/metering/requests/end-call";
import { EventReader } from "@/lib/metering/requests/event-reader";
import { type BodyUse, bodyUseOf, failedCost, priceAnswer, priceStream } from "@/lib/metering/requests/price-answer";
import { balanceOfCall, endCallOnce } from "@/lib/metering/requests/resume-call";
import { spliceMetadata } from "@/lib/metering/requests/splice-metadata";
import type { Runtime } from "@/lib/runtime";
import { callErrorReply } from "../errors";
import { answerChanges } from "./calls-headers";
import { answerStep, bodyOf, type EndRequest, type EndStep } from "./calls-steps";

/** Does for a middleware's answer what the gateway does before it passes one on. */
export async function chargeAnswer(runtime: Runtime, call: OpenCall, answer: EndRequest): Promise<EndStep> {
  const use = call.hold.route?.startsWith("HEAD ") ? "nothing" : bodyUseOf(call, answer);
  if (use === "events") return answer.events ? chargeStream(runtime, call, answer) : streamStep(runtime, call, answer);

  const limit = runtime.settings.limits.responseBytes;
  let priced: { body: Buffer | undefined; cost: Cost };
  try {
    if (answer.cut_off) throw brokenAnswer("The API's answer broke off.");
    const body = await readAnswer(answer, use, limit);
    if (body === "withheld") return { next: "send_body", max_bytes: limit };
    priced = { body, cost: priceAnswer(call, answer, use === "price" ? body : undefined) };
  } catch (error) {
    if (!isFareboxError(error)) throw error;
    return failStep(runtime, call, error, answer.status >= 500 ? answer.status : undefined);
  }

  const charged = await endCallOnce(runtime, call, priced.cost, answer.keep_in_flight);
  const body = priced.body && call.catalog.responses.metadata ? spliceMetadata(priced.body, receiptOf(charged)) : null;
  if (!body) return { next: "pass", headers: answerChanges(answer.headers, false, headersOf(charged)) };
  const added = { ...headersOf(charged), "content-length": String(body.length), "transfer-encoding": null };
  return { next: "pass", headers: answerChanges(answer.headers, true, added), body: body.toString("base64") };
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

async function streamStep(runtime: Runtime, call: OpenCall, { headers }: EndRequest): Promise<EndStep> {
  if (!/^(identity)?$/i.test(headers["content-encoding"] ?? "")) {
    return failStep(runtime, call, brokenAnswer("The API's event stream cannot be priced, as it is compressed."));
  }
  const paths = call.operation.outputs.flatMap(({ kind, from }) => (kind === "header" ? [] : [[...from.steps]]));
  const receipt = receiptHeaders(call.hold.id, BigInt(call.hold.units), await balanceOfCall(runtime, call));
  return {
    next: "stream",
    headers: answerChanges(headers, true, { ...receipt, "x-accel-buffering": "no" }),
    paths,
    // Even if every kept event is this long, in characters of three bytes, they fit the request that ends the call.
    max_bytes: Math.floor(runtime.settings.limits.responseBytes / (3 * paths.length)),
  };
}

async function chargeStream(runtime: Runtime, call: OpenCall, answer: EndRequest): Promise<EndStep> {
  const reader = new EventReader(call.operation);
  for (const data of answer.events ?? []) reader.add(Buffer.from(`data: ${data.replaceAll("\n", "\ndata: ")}\n\n`));
  const read = reader.finish(answer.headers, { cutOff: answer.cut_off === true });
  return { next: "pass", headers: headersOf(await endCallOnce(runtime, call, priceStream(call, answer.status, read))) };
}

/** Records the call at no charge, and has the error sent in place of the answer. */
async function failStep(runtime: Runtime, call: OpenCall, error: FareboxError, status?: number): Promise<EndStep> {
  const failed = await endCallOnce(runtime, call, failedCost(call, status ?? ERROR_STATUS[error.code]));
  const reply = callErrorReply(runtime, error, failed.balance);
  return answerStep({ ...reply, headers: { ...reply.headers, ...headersOf(failed) } });
}

function headersOf({ entry, balance }: Charged): Record<string, string> {
  return receiptHeaders(entry.id, entry.credits, balance);
}
