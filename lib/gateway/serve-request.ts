import {
  bodySizeOf,
  callerHeaders,
  forwardedHeaders,
  hasBody,
  preflightHeaders,
  readRequestBody,
  returnedHeaders,
  streamRequestBody,
} from "@/lib/http";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { elapsedMs } from "@/lib/kit/time";
import { type Admission, admitRequest } from "@/lib/metering/requests/admit-request";
import { type HeaderRecord, headerOf } from "@/lib/metering/requests/request";
import { answerCall } from "./answer-call";
import type { Exchange } from "./exchange";
import type { UpstreamAnswer } from "./upstream";

/** Takes one request from its first byte to its answer's last. Never throws. */
export async function serveRequest(exchange: Exchange): Promise<void> {
  const { request, requestShare, answerShare } = exchange;
  const { runtime, viaName } = exchange.parts;
  const { method = "GET", url = "/", headers } = request;
  const limit = runtime.settings.limits.requestBytes;
  const readBody = (): Promise<Buffer> | undefined => {
    if (!hasBody(request)) return undefined;
    return readRequestBody(request, limit, requestShare).then((read) => (exchange.body = read));
  };
  try {
    if (headers.via?.includes(viaName)) throw loopRefusal();
    const [bodySize, problem] = [bodySizeOf(request, limit), webSocketRefusal(headers)];
    const metered = { method, url, headers, readBody, bodySize, problem };
    const onAccount = (accountId: string): void => {
      requestShare.moveTo(accountId);
      answerShare.moveTo(accountId);
    };
    const admission = await admitRequest(runtime, metered, { transient: true, onAccount, told: exchange });
    const answer = forward(exchange, admission, exchange.body);
    try {
      await (admission.kind === "held"
        ? answerCall(exchange, admission, answer)
        : answerFree(exchange, admission, answer));
    } finally {
      answer.abort();
    }
  } catch (error) {
    exchange.fail(error);
  } finally {
    requestShare.giveBack();
    answerShare.giveBack();
  }
}

function loopRefusal(): FareboxError {
  const message =
    "This API's gateway forwarded the call to itself. Nothing was charged. The seller must correct FAREBOX_UPSTREAM_URL.";
  return new FareboxError("loop_detected", message);
}

/** Other `Upgrade` headers, such as Java's offer of HTTP/2, are ignored and the call is served. */
function webSocketRefusal(headers: HeaderRecord): FareboxError | undefined {
  if (headers.upgrade === undefined || !/websocket/i.test(String(headers.upgrade))) return undefined;
  return invalidRequest("upgrade", "This API takes no WebSocket connections. Send a plain HTTP request.");
}

function forward(exchange: Exchange, admission: Admission, read: Buffer | undefined): UpstreamAnswer {
  const { parts, request } = exchange;
  const named = admission.operation?.upstream;
  const upstream = named ? parts.otherUpstreams.get(named) : parts.upstream;
  if (!upstream) {
    const message = "This part of the API is not set up. Nothing was charged. Contact support.";
    return parts.upstream.refuse(
      new FareboxError("upstream_error", message, {}, { cause: new Error(`${named} is not set`) }),
    );
  }
  exchange.sentAt = elapsedMs();
  exchange.sentBytes = read?.length ?? 0;
  const count = (chunk: Buffer): void => {
    exchange.sentBytes += chunk.length;
  };
  const headers = forwardedHeaders(request.headers, admission);
  const [earlier, peer = "unknown"] = [headerOf(request.headers, "x-forwarded-for"), request.socket.remoteAddress];
  headers.push(...callerHeaders(admission), ...parts.fixedHeaders);
  headers.push("x-forwarded-for", earlier ? `${earlier}, ${peer}` : peer);
  const hop = `${request.httpVersion} ${parts.viaName}`;
  headers.push("via", request.headers.via ? `${request.headers.via}, ${hop}` : hop);
  const sendsOwn = admission.kind !== "preflight" && hasBody(request);
  const body = admission.newBody?.bytes ?? (sendsOwn ? (read ?? streamRequestBody(request, count)) : undefined);
  return upstream.send({ method: request.method ?? "GET", url: admission.url, headers, body });
}

async function answerFree(exchange: Exchange, { kind }: Admission, answer: UpstreamAnswer): Promise<void> {
  await answer.head();
  // A handler for every method would answer a preflight with its priced content. Browsers read only the headers.
  if (kind === "preflight") return exchange.caller.sendWhole(answer.status, preflightHeaders(answer.headers), null);
  const headers = returnedHeaders(answer.headers, { rewritten: false, keyed: false });
  await exchange.passOn(answer, headers, { start: [], rest: answer });
}
