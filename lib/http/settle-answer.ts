import { countItems } from "@/lib/catalog/request/items";
import { measures } from "@/lib/catalog/request/match-route";
import type { Measured } from "@/lib/catalog/types";
import type { Charged } from "@/lib/ledger/commands";
import { callQuotas } from "@/lib/ledger/core/quotas";
import type { Balance, Quota } from "@/lib/ledger/types";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { buyBeforeStream, receiptOf, refusalOf } from "@/lib/metering/requests/end-call";
import type { StreamFormat } from "@/lib/metering/requests/event-reader";
import {
  type AnswerHead,
  type BodyUse,
  bodyUseOf,
  priceAnswer,
  streamFormatOf,
  type Verdict,
} from "@/lib/metering/requests/price-answer";
import { balanceOfCall } from "@/lib/metering/requests/resume-call";
import { spliceMetadata } from "@/lib/metering/requests/splice-metadata";
import type { Runtime } from "@/lib/runtime";
import type { AnswerBody } from "./answer-body";
import { chargeHeaders, receiptHeaders } from "./headers";
import { addRateHeaders } from "./rate-headers";

/** What differs between the gateway and a middleware: how an answer's bytes are reached, and how a charge is retried. */
export interface Front<Body extends AnswerBody | null> {
  head(): Promise<AnswerHead> | AnswerHead;
  read(use: Exclude<BodyUse, "events" | "measure">): Promise<Body>;
  /** Throws if the stream cannot be read. False if the front cannot count its events, so that it must be read whole. */
  openStream(format: StreamFormat): boolean;
  /** What has been seen of the call so far. Undefined where the front measures nothing, so that the answer is read whole. */
  measure(): Measured | undefined;
  /** The verdict on an answer that could not be read. It throws the error on if the call is to stay open. */
  failed(error: unknown): Verdict;
  charge(verdict: Verdict, body: Body | undefined): Promise<Charged>;
}

/** What the front does next. `headers` are added to whatever the caller is sent. */
export type Settlement<Body> = { headers: Record<string, string> } & (
  | { next: "stream"; format: StreamFormat }
  | { next: "measure" }
  | { next: "refuse"; refusal: unknown; balance: Balance }
  | { next: "pass"; charged: Charged; body: Body; withReceipt: Buffer | null }
);

/**
 * Reads, prices and charges the answer to a call, for the gateway and for middlewares alike. One that is priced as it
 * passes is only made ready here: the front passes it on, and charges it by `priceStream` or `priceTransfer` when it ends.
 */
export async function settleAnswer<Body extends AnswerBody | null>(
  runtime: Runtime,
  call: OpenCall & { balance?: Balance },
  front: Front<Body>,
): Promise<Settlement<Body>> {
  let use: BodyUse | undefined;
  let body: Body | undefined;
  let verdict: Verdict;
  let upstream: AnswerHead["headers"] | undefined;
  try {
    const head = await front.head();
    upstream = head.headers;
    use = bodyUseOf(call, head);
    const format = use === "events" && streamFormatOf(head);
    if (format && front.openStream(format))
      return { next: "stream", format, headers: await beginPassing(runtime, call, head) };
    const measured = use === "measure" && front.measure();
    // An answer that lacks a priced header is refused before any of it has been passed on.
    if (measured && !priceAnswer(call, { status: head.status, headers: head.headers, measured }).refusal)
      return { next: "measure", headers: await beginPassing(runtime, call, head) };
    const needed = use === "events" ? "price" : use !== "measure" ? use : measured ? "nothing" : "price";
    body = await front.read(needed);
    const whole = needed === "price" ? body?.whole : undefined;
    const seen = measures(call.operation) && { ...front.measure(), response_bytes: whole?.length ?? 0 };
    verdict = priceAnswer(call, seen ? { status: head.status, headers: head.headers, measured: seen } : head, whole);
  } catch (error) {
    verdict = front.failed(error);
  }

  const charged = await front.charge(verdict, body);
  const headers = addRateHeaders(chargeHeaders(charged), quotasOf(call, charged.balance), upstream);
  const refusal = verdict.refusal ?? refusalOf(charged);
  if (refusal || body === undefined) return { next: "refuse", headers, refusal, balance: charged.balance };
  const whole = (use === "price" || use === "receipt") && call.catalog.responses.metadata && body?.whole;
  const withReceipt = whole ? spliceMetadata(whole, receiptOf(charged)) : null;
  return { next: "pass", headers, charged, body, withReceipt };
}

/** The headers of an answer that is charged only when it ends. They give its hold. */
async function beginPassing(
  runtime: Runtime,
  call: OpenCall & { balance?: Balance },
  head: AnswerHead,
): Promise<Record<string, string>> {
  const balance = (await buyBeforeStream(runtime, call)) ?? call.balance ?? (await balanceOfCall(runtime, call));
  const headers = receiptHeaders(call.hold.id, BigInt(call.hold.units), balance);
  // X-Accel-Buffering asks nginx, if it is in front, not to gather the events.
  return { ...addRateHeaders(headers, quotasOf(call, balance), head.headers), "x-accel-buffering": "no" };
}

function quotasOf({ operation, inputs }: OpenCall, balance: Balance): Quota[] {
  return callQuotas(balance, operation, countItems(operation, inputs));
}
