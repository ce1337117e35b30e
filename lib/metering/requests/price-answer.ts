import { freePrice, whyFree } from "@/lib/catalog/pricing/free-when";
import { chargesOn, dependsOnResponse, quote } from "@/lib/catalog/pricing/price";
import { flagsOf, priceOutputs, priceStreamOutputs, wholeHold } from "@/lib/catalog/pricing/price-outputs";
import { type ReadOutputs, readOutputs } from "@/lib/catalog/pricing/read-outputs";
import { isInBody, measures, priceReadsBody } from "@/lib/catalog/request/match-route";
import { isObject } from "@/lib/catalog/request/read-json";
import type { Measured, Operation } from "@/lib/catalog/types";
import { ERROR_STATUS, FareboxError, isFareboxError } from "@/lib/kit/errors";
import type { Cost } from "@/lib/ledger/commands";
import { isErrorJson } from "@/sdk/src/metering/event-counter";
import type { OpenCall } from "./admit-request";
import { ERROR_EVENT, EventReader, type StreamFormat } from "./event-reader";
import { type HeaderRecord, headerOf } from "./request";
import { parseForOutputs, SKIM_ABOVE_BYTES, skimForOutputs } from "./skim-json";

// What an answer costs. The gateway and the routes that serve middlewares both go by this file alone.

export interface AnswerHead {
  status: number;
  headers: Readonly<HeaderRecord>;
  /** What has been seen of the call so far, where its price has a `measure`. */
  measured?: Measured | undefined;
}

/**
 * What an answer's body is needed for: "price" and "receipt" read it whole, for its outputs or only to add
 * `metadata.credits`; "events" reads it as it passes; "measure" counts its bytes as they pass; "nothing" leaves it alone.
 */
export type BodyUse = "price" | "receipt" | "events" | "measure" | "nothing";

/** What to charge, and with a `refusal`, what the caller gets in place of the answer. */
export interface Verdict {
  cost: Cost;
  refusal?: unknown;
}

type PricedCall = Pick<OpenCall, "operation" | "inputs">;

const JSON_TYPE = /^\s*application\/([^;\s]+\+)?json\s*(;|$)/i;
const EVENT_STREAM_TYPE = /^\s*text\/event-stream\s*(;|$)/i;
const NDJSON_TYPE = /^\s*application\/(x-)?(ndjson|jsonl|jsonlines)\s*(;|$)/i;
const NO_CONTENT = [204, 205, 304];
/** An answer that has no fields but these is only an error, with nothing that a caller would pay for. */
const ERROR_FIELDS = ["error", "type", "request_id"];
/** Vary's names go into a database index, which limits their length. A longer Vary counts as `*`. */
const MAX_VARY_CHARACTERS = 256;
const UTF8 = new TextDecoder();

export function bodyUseOf(call: Pick<OpenCall, "catalog" | "operation" | "hold">, answer: AnswerHead): BodyUse {
  const { status } = answer;
  if (!hasContent(call, answer)) return "nothing";
  if (chargesOn(call.operation, status) && priceReadsBody(call.operation)) {
    if (streamFormatOf(answer)) return "events";
    // `free_when` holds only for JSON, so a download need not be read for it.
    const mayBeJson = /^$|json|^\s*text\/(plain|html)/i.test(headerOf(answer.headers, "content-type") ?? "");
    if (mayBeJson || call.operation.outputs.some(isInBody)) return "price";
  }
  if (chargesOn(call.operation, status) && measures(call.operation))
    return streamFormatOf(answer) ? "events" : "measure";
  const isJson = JSON_TYPE.test(headerOf(answer.headers, "content-type") ?? "");
  return call.catalog.responses.metadata && isJson && status !== 206 ? "receipt" : "nothing";
}

function hasContent({ hold }: Pick<OpenCall, "hold">, { status }: AnswerHead): boolean {
  return !NO_CONTENT.includes(status) && !hold.route?.startsWith("HEAD ");
}

export function streamFormatOf({ headers }: Pick<AnswerHead, "headers">): StreamFormat | null {
  const type = headerOf(headers, "content-type") ?? "";
  return EVENT_STREAM_TYPE.test(type) ? "sse" : NDJSON_TYPE.test(type) ? "ndjson" : null;
}

export function asksForStream(request: Readonly<HeaderRecord>): boolean {
  return streamFormatOf({ headers: { "content-type": request.accept } }) !== null;
}

/** The format of a stream that is charged before it begins, and must then be watched for its first event. */
export function watchedFormatOf(call: Pick<OpenCall, "hold">, answer: AnswerHead): StreamFormat | null {
  return hasContent(call, answer) ? streamFormatOf(answer) : null;
}

/** `body` is the whole decoded body, which is needed where its use is "price" or "events". */
export function priceAnswer(call: PricedCall, answer: AnswerHead, body?: Uint8Array): Verdict {
  const { operation, inputs } = call;
  const { status, headers } = answer;
  if (!chargesOn(operation, status)) return { cost: failedCost(call, status) };
  if (!dependsOnResponse(operation)) {
    const { max, breakdown } = quote(operation, inputs);
    return { cost: servedCost({ units: max, breakdown }, answer) };
  }

  const format = body && streamFormatOf(answer);
  if (format) {
    const reader = new EventReader(operation, format);
    reader.add(body);
    reader.finish({ cutOff: false });
    // None of this stream has been passed on, so it can still be withheld.
    return { cost: { ...priceStream(call, answer, reader, false), streamed: false } };
  }

  const json = body && parseAnswer(operation, body);
  if (body && json === undefined && operation.outputs.some(isInBody)) {
    const fault =
      "The answer is not JSON. Refuse other formats in your API, or set when_missing: hold on the operation.";
    if (operation.whenMissing === "hold")
      return { cost: servedCost({ ...wholeHold(operation, inputs), fault }, answer) };
    return unpriced(
      call,
      { fault },
      "The API's answer is not JSON, so it cannot be priced. Nothing was charged. Ask for JSON.",
    );
  }
  if (holdsOnlyAnError(operation, json)) return { cost: noCharge(call, status, "as the answer is an error") };
  const header = (name: string): string | undefined => headerOf(headers, name);
  let read = readOutputs(operation, { json, header, measured: answer.measured }, inputs);
  if (read.free) return { cost: noCharge(call, status, read.free) };
  if (NO_CONTENT.includes(status)) read = withoutContent(operation, answer, read);
  try {
    return { cost: servedCost(priceOutputs(operation, inputs, read), answer) };
  } catch (error) {
    if (!isFareboxError(error)) throw error;
    const message =
      "The API's answer does not say what it cost, so it cannot be priced. Nothing was charged. " +
      "Ask for the usual JSON, or contact support.";
    return unpriced(call, { ...flagsOf(read.gaps), fault: error.message }, message);
  }
}

/** With no content there is nothing to count, whatever an output's default is. Only a header or a measure can say otherwise. */
function withoutContent(operation: Operation, { headers }: AnswerHead, read: ReadOutputs): ReadOutputs {
  const sent = operation.outputs.filter(
    ({ kind, paths }) => kind === "measure" || (kind === "header" && paths.some(({ text }) => headerOf(headers, text))),
  );
  const outputs = operation.outputs.map((output) => [
    output.name,
    sent.includes(output) ? read.outputs[output.name] : 0,
  ]);
  return { outputs: Object.fromEntries(outputs), gaps: read.gaps.filter(({ output }) => sent.includes(output)) };
}

function holdsOnlyAnError({ outputs }: Operation, json: unknown): boolean {
  if (
    !isObject(json) ||
    !isErrorJson(json, ERROR_EVENT) ||
    Object.keys(json).some((name) => !ERROR_FIELDS.includes(name))
  )
    return false;
  return !outputs.some(({ paths }) => paths.some(({ steps }) => ERROR_FIELDS.includes(steps[0] ?? "")));
}

/** What a stream that is priced by its events has cost, at its end or so far. */
export function priceStream(call: PricedCall, answer: AnswerHead, reader: EventReader, cutOff: boolean): Cost {
  const { operation, inputs } = call;
  const { tally, anyUnread } = reader;
  const { events } = tally;
  if (events === 0)
    return { ...noCharge(call, answer.status, "as the stream was empty or had only errors"), streamed: true };
  // A stream that was cut off has no last event, and a caller could choose where to cut it.
  const free = cutOff || tally.ends_unread ? undefined : whyFree(operation, reader.last.json, inputs);
  if (free) return { ...noCharge(call, answer.status, free), streamed: true };
  const brokenOff = cutOff || tally.ends_in_error;
  // Some streams report 0 until their last event, so 0 says nothing where that event may be one that was not read.
  const doubtful = anyUnread && !brokenOff && [...reader.reported.values()].every((value) => value === 0);
  const reported = doubtful ? new Map() : reader.reported;
  const header = (name: string): string | undefined => headerOf(answer.headers, name);
  const priced = priceStreamOutputs(operation, inputs, {
    reported,
    header,
    measured: answer.measured,
    events,
    brokenOff,
  });
  return servedCost({ ...priced, streamed: true }, answer);
}

/** What a download that is priced by a `measure` has cost, at its end or so far. `cutOff` is by the API, not the caller. */
export function priceTransfer(call: PricedCall, answer: AnswerHead, cutOff: boolean): Cost {
  const cost = cutOff ? noCharge(call, answer.status, "as the API broke off") : priceAnswer(call, answer).cost;
  return { ...cost, streamed: true };
}

/** What was seen of an answer that was charged before it was passed on. `events` is for a stream that was watched. */
export interface Delivery {
  /** By the API, and not by the caller. */
  cutOff: boolean;
  events?: number;
}

/** The reason to reverse the charge, if the answer turned out not to be worth it. */
export function whyUnserved({ cutOff, events }: Delivery): string | null {
  if (events !== undefined) return events === 0 ? "The stream was empty or had only errors" : null;
  return cutOff ? "The API broke off before the end of its answer" : null;
}

/** The verdict on a call that Farebox answers with `error`: it costs nothing. */
export function refusedVerdict(call: PricedCall, error: unknown, status?: number): Verdict {
  return { cost: failedCost(call, status ?? (isFareboxError(error) ? ERROR_STATUS[error.code] : 500)), refusal: error };
}

function failedCost(call: PricedCall, status: number): Cost {
  return noCharge(call, status, `for status ${status}`);
}

function noCharge({ operation }: PricedCall, status: number, why: string): Cost {
  return { ...freePrice(operation, why), status, failed: true };
}

function unpriced(call: PricedCall, flags: Pick<Cost, "missing" | "fault">, message: string): Verdict {
  const cost = { ...failedCost(call, ERROR_STATUS.upstream_error), ...flags };
  return { cost, refusal: new FareboxError("upstream_error", message) };
}

/** Adds the status, and the headers by which the ledger tells a repeat or a replay from a new call. */
function servedCost(cost: Cost, { status, headers }: AnswerHead): Cost {
  cost.status = status;
  const vary = headerOf(headers, "vary")?.toLowerCase();
  if (vary)
    cost.vary =
      vary.length > MAX_VARY_CHARACTERS
        ? ["*"]
        : vary
            .split(/[\s,]+/)
            .filter(Boolean)
            .sort();
  if (headerOf(headers, "idempotent-replayed")?.toLowerCase() === "true") cost.replayed = true;
  return cost;
}

/** Undefined if the body is not JSON. The parser's own message quotes the body, which must reach no log and no caller. */
function parseAnswer(operation: Operation, body: Uint8Array): unknown {
  try {
    return body.length > SKIM_ABOVE_BYTES
      ? skimForOutputs(operation, body)
      : parseForOutputs(operation, UTF8.decode(body));
  } catch {
    return undefined;
  }
}
