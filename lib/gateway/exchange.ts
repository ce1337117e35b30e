import type { IncomingMessage, ServerResponse } from "node:http";
import { type BufferBudget, BufferShare } from "@/lib/http/buffers";
import { callErrorReply } from "@/lib/http/error-reply";
import { refusalCorsHeaders } from "@/lib/http/headers";
import { sendReply } from "@/lib/http/reply";
import { isFareboxError } from "@/lib/kit/errors";
import type { Balance } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { Caller } from "./caller";
import type { HoldRenewer } from "./renew-holds";
import type { Upstream } from "./upstream";

/** What all calls through one gateway share. */
export interface GatewayParts {
  runtime: Runtime;
  upstream: Upstream;
  buffers: BufferBudget;
  holds: HoldRenewer;
  timeoutMs: number;
  /** Sent with every forwarded request. */
  fixedHeaders: readonly string[];
  /** Aborts when the gateway stops waiting for its calls. */
  stopped: AbortSignal;
}

/** One request and its answer. */
export class Exchange {
  readonly caller: Caller;
  /** A request body that was read stays in memory until its answer ends, however long that streams. */
  readonly requestShare: BufferShare;
  readonly answerShare: BufferShare;

  constructor(
    readonly parts: GatewayParts,
    readonly request: IncomingMessage,
    private readonly response: ServerResponse,
  ) {
    this.caller = new Caller(response, parts.timeoutMs);
    this.requestShare = new BufferShare(parts.buffers);
    this.answerShare = new BufferShare(parts.buffers);
  }

  /** Answers with the error, or cuts off an answer that has begun. `balance` is that of a call that ended at no charge. */
  fail(error: unknown, headers?: Record<string, string>, balance?: Balance): void {
    const { runtime } = this.parts;
    const reply = callErrorReply(runtime, error, balance);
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
