import type { Charged } from "@/lib/ledger/commands";
import type { Balance } from "@/lib/ledger/types";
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

/** What differs between the gateway and a middleware: how an answer's bytes are reached, and how a charge is retried. */
export interface Front<Body extends AnswerBody | null> {
  head(): Promise<AnswerHead> | AnswerHead;
  read(use: Exclude<BodyUse, "events">): Promise<Body>;
  /** Throws if the stream cannot be read. False if the front cannot count its events, so that it must be read whole. */
  openStream(format: StreamFormat): boolean;
  /** The verdict on an answer that could not be read. It throws the error on if the call is to stay open. */
  failed(error: unknown): Verdict;
  charge(verdict: Verdict, body: Body | undefined): Promise<Charged>;
}

/** What the front does next. `headers` are added to whatever the caller is sent. */
export type Settlement<Body> = { headers: Record<string, string> } & (
  | { next: "stream"; format: StreamFormat }
  | { next: "refuse"; refusal: unknown; balance: Balance }
  | { next: "pass"; charged: Charged; body: Body; withReceipt: Buffer | null }
);

/**
 * Reads, prices and charges the answer to a call, for the gateway and for middlewares alike. A stream that is priced by
 * its events is only made ready here: the front passes it on, and charges it by `priceStream` when it ends.
 */
export async function settleAnswer<Body extends AnswerBody | null>(
  runtime: Runtime,
  call: OpenCall & { balance?: Balance },
  front: Front<Body>,
): Promise<Settlement<Body>> {
  let use: BodyUse | undefined;
  let body: Body | undefined;
  let verdict: Verdict;
  try {
    const head = await front.head();
    use = bodyUseOf(call, head);
    const format = use === "events" && streamFormatOf(head);
    if (format && front.openStream(format)) {
      const balance = (await buyBeforeStream(runtime, call)) ?? call.balance ?? (await balanceOfCall(runtime, call));
      const receipt = receiptHeaders(call.hold.id, BigInt(call.hold.units), balance);
      // X-Accel-Buffering asks nginx, if it is in front, not to gather the events.
      return { next: "stream", format, headers: { ...receipt, "x-accel-buffering": "no" } };
    }
    body = await front.read(use === "events" ? "price" : use);
    verdict = priceAnswer(call, head, use === "receipt" || use === "nothing" ? undefined : body?.whole);
  } catch (error) {
    verdict = front.failed(error);
  }

  const charged = await front.charge(verdict, body);
  const headers = chargeHeaders(charged);
  const refusal = verdict.refusal ?? refusalOf(charged);
  if (refusal || body === undefined) return { next: "refuse", headers, refusal, balance: charged.balance };
  const whole = (use === "price" || use === "receipt") && call.catalog.responses.metadata && body?.whole;
  const withReceipt = whole ? spliceMetadata(whole, receiptOf(charged)) : null;
  return { next: "pass", headers, charged, body, withReceipt };
}
