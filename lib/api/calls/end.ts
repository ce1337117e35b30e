import { isInBody } from "@/lib/catalog/request/match-route";
import {
  type AnswerBody,
  brokenAnswer,
  callErrorReply,
  chargeHeaders,
  type Front,
  readAnswerBody,
  refusalShapeOf,
  settleAnswer,
} from "@/lib/http";
import { isFareboxError } from "@/lib/kit/errors";
import type { Cost } from "@/lib/ledger/commands";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { ERROR_EVENT, EventReader, type StreamFormat } from "@/lib/metering/requests/event-reader";
import {
  bodyUseOf,
  priceStream,
  priceTransfer,
  refusedVerdict,
  watchedFormatOf,
} from "@/lib/metering/requests/price-answer";
import { endCallOnce } from "@/lib/metering/requests/resume-call";
import type { Runtime } from "@/lib/runtime";
import { answerChanges } from "./headers";
import { answerStep, BodyNotSent, bodyOf, type EndRequest, type EndStep, type StreamRules } from "./steps";

/** Puts a middleware's answer through the gateway's steps, and tells the middleware what to do with it. */
export async function chargeAnswer(runtime: Runtime, call: OpenCall, answer: EndRequest): Promise<EndStep> {
  if (answer.events && ["events", "measure"].includes(bodyUseOf(call, answer))) {
    const cost = pricePassed(call, { ...answer, events: answer.events });
    return { next: "pass", headers: chargeHeaders(await endCallOnce(runtime, call, cost)) };
  }
  const step = await settleAnswer(runtime, call, frontOf(runtime, call, answer)).catch((error: unknown) => {
    if (!(error instanceof BodyNotSent)) throw error;
  });
  if (!step) return { next: "send_body", max_bytes: runtime.settings.limits.responseBytes };
  if (step.next === "refuse") {
    const shape = refusalShapeOf(call.catalog, call.operation);
    const reply = callErrorReply(runtime, step.refusal, step.balance, shape && { ...shape, rpcId: answer.rpc_id });
    return answerStep({ ...reply, headers: { ...reply.headers, ...step.headers } });
  }
  if (step.next === "measure") return { next: "measure", headers: answerChanges(answer.headers, false, step.headers) };
  if (step.next === "stream") {
    const paths = call.operation.outputs
      .filter(isInBody)
      .flatMap((output) => output.paths.map(({ steps }) => [...steps]));
    // The empty path keeps the last event. A middleware that sends no tally has no other way to report an error.
    const rules = rulesFor(runtime, step.format, [...paths, []]);
    return { next: "stream", headers: answerChanges(answer.headers, true, step.headers), ...rules };
  }
  const { charged, withReceipt } = step;
  if (withReceipt) {
    const added = { ...step.headers, "content-length": String(withReceipt.length), "transfer-encoding": null };
    return { next: "pass", headers: answerChanges(answer.headers, true, added), body: withReceipt.toString("base64") };
  }
  const format = charged.entry.credits + charged.entry.unpaid > 0n && watchedFormatOf(call, answer);
  const watch = format ? rulesFor(runtime, format, []) : undefined;
  return { next: "pass", headers: answerChanges(answer.headers, false, step.headers), watch };
}

function frontOf(runtime: Runtime, call: OpenCall, answer: EndRequest): Front<AnswerBody | null> {
  const { status, headers } = answer;
  const limit = runtime.settings.limits.responseBytes;
  return {
    head: () => answer,
    async read(use) {
      if (answer.cut_off) throw brokenAnswer("The API's answer broke off.");
      if (use === "nothing") return null;
      const sent = Number(headers["content-length"]) > limit ? null : bodyOf(answer, limit);
      const unread = sent?.length ? [sent] : [];
      const sized = sent ? headers : { ...headers, "content-length": String(limit + 1) };
      return readAnswerBody({ status, headers: sized, next: () => unread.pop() ?? null }, use, limit);
    },
    openStream(format) {
      if (format === "ndjson" && !answer.reads_ndjson) return false;
      if (/^(identity)?$/i.test(headers["content-encoding"] ?? "")) return true;
      throw brokenAnswer("The API's event stream cannot be priced, as it is compressed.");
    },
    measure: () => answer.measured,
    failed(error) {
      // The call stays open while the middleware can ask again.
      if (!isFareboxError(error) || error.code === "unavailable") throw error;
      return refusedVerdict(call, error, status >= 500 ? status : undefined);
    },
    charge: ({ cost, refusal }) => endCallOnce(runtime, call, cost, answer.keep_in_flight && !refusal),
  };
}

function rulesFor({ settings }: Runtime, format: StreamFormat, paths: string[][]): StreamRules {
  // Even if every kept event is this long, in characters of three bytes, they fit the request that ends the call.
  const maxBytes = Math.floor(settings.limits.responseBytes / (3 * Math.max(1, paths.length)));
  return { format, paths, error: ERROR_EVENT, max_bytes: maxBytes };
}

/**
 * What an answer that is priced as it passes has cost, by what its middleware kept and counted. Until it has `ended`, a
 * stream is priced as one that was broken off, and a download as one whose caller left.
 */
export function pricePassed(
  call: OpenCall,
  answer: Omit<EndRequest, "body_bytes"> & { events: string[] },
  ended = true,
): Cost {
  if (bodyUseOf(call, answer) === "measure") return priceTransfer(call, answer, answer.cut_off === true);
  const reader = new EventReader(call.operation, "ndjson");
  for (const data of answer.events) reader.addEvent(data);
  Object.assign(reader.tally, answer.tally);
  return priceStream(call, answer, reader, !ended || answer.cut_off === true);
}
