import type { IncomingMessage, ServerResponse } from "node:http";
import type { Measured, Operation } from "@/lib/catalog/types";
import {
  type BegunBody,
  type BufferBudget,
  BufferShare,
  callErrorReply,
  NO_KEY,
  refusalCorsHeaders,
  refusalShapeOf,
  sendReply,
} from "@/lib/http";
import { isFareboxError } from "@/lib/kit/errors";
import { elapsedMs } from "@/lib/kit/time";
import type { Balance } from "@/lib/ledger/types";
import type { HeaderRecord } from "@/lib/metering/requests/request";
import type { Runtime } from "@/lib/runtime";
import { Caller } from "./caller";
import type { HoldRenewer } from "./renew-holds";
import type { Upstream, UpstreamAnswer } from "./upstream";

/** What all calls through one gateway share. */
export interface GatewayParts {
  runtime: Runtime;
  upstream: Upstream;
  /** By the names of their settings. */
  otherUpstreams: ReadonlyMap<string, Upstream>;
  buffers: BufferBudget;
  holds: HoldRenewer;
  timeoutMs: number;
  /** Sent with every forwarded request. */
  fixedHeaders: readonly string[];
  /** The gateway's name in `Via`, by which it knows a request that it has forwarded before. */
  viaName: string;
  /** Aborts when the gateway stops waiting for its calls. */
  stopped: AbortSignal;
}

/** One request and its answer. */
export class Exchange {
  readonly caller: Caller;
  /** A request body that was read stays in memory until its answer ends, however long that streams. */
  readonly requestShare: BufferShare;
  readonly answerShare: BufferShare;
  /** For `measure` outputs: when the request was forwarded, and how much of its body has been. */
  sentAt = 0;
  sentBytes = 0;
  /** What is known of the request so far, which decides the shape of a refusal. */
  operation: Operation | undefined;
  body: Buffer | undefined;

  constructor(
    readonly parts: GatewayParts,
    readonly request: IncomingMessage,
    private readonly response: ServerResponse,
  ) {
    this.caller = new Caller(response, parts.timeoutMs);
    this.requestShare = new BufferShare(parts.buffers, NO_KEY);
    this.answerShare = new BufferShare(parts.buffers, NO_KEY);
  }

  measure(responseBytes = 0): Measured {
    const milliseconds = Math.ceil(elapsedMs() - this.sentAt);
    return { request_bytes: this.sentBytes, response_bytes: responseBytes, milliseconds };
  }

  /** Streams an answer at the pace at which the caller reads it. If the caller hangs up, so does the gateway. */
  async passOn(answer: UpstreamAnswer, headers: HeaderRecord, { start, rest }: BegunBody): Promise<void> {
    const { caller } = this;
    const stopListening = caller.onGone(() => answer.abort());
    try {
      caller.begin(answer.status, headers);
      for (const chunk of start.splice(0)) await caller.write(chunk);
      this.answerShare.giveBack();
      for (let chunk = await rest.next(); chunk && !caller.gone; chunk = await rest.next()) await caller.write(chunk);
      if (!caller.gone) caller.end();
    } finally {
      stopListening();
    }
  }

  /** Answers with the error, or cuts off an answer that has begun. `balance` is that of a call that ended at no charge. */
  fail(error: unknown, headers?: Record<string, string>, balance?: Balance): void {
    const { runtime } = this.parts;
    const reply = callErrorReply(
      runtime,
      error,
      balance,
      refusalShapeOf(runtime.catalogs.current, this.operation, this.body),
    );
    if (this.caller.gone) return;
    if (isFareboxError(error, "upstream_error") || isFareboxError(error, "upstream_timeout")) {
      runtime.log.warn({ err: error, requestId: headers?.["x-farebox-request-id"] }, "the upstream failed");
    }
    if (this.caller.answered) this.caller.cutOff();
    else {
      Object.assign(reply.headers, headers, refusalCorsHeaders(this.request.headers));
      sendReply(this.response, reply);
    }
  }
}
