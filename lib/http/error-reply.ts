import { toCredits } from "@/lib/kit/amounts";
import { asUnavailable } from "@/lib/kit/database/errors";
import { ERROR_STATUS, FareboxError, isFareboxError } from "@/lib/kit/errors";
import { stringifyJson } from "@/lib/kit/json";
import { newRequestId, REQUEST_ID_HEADER } from "@/lib/kit/log";
import { withSupportLink } from "@/lib/kit/seller-links";
import { isoTime, SECOND_MS } from "@/lib/kit/time";
import { isRefusal, type Refusal } from "@/lib/ledger/refusal";
import type { Balance } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { addRateHeaders } from "./rate-headers";
import { type RefusalShape, shapedBody } from "./refusal-shape";
import { creditHeaders, type Reply } from "./reply";

export const EXHAUSTED_ERROR = "Monthly credit limit exceeded";
const TOP_UP_RETRY_SECONDS = 5;
const LONGEST_WAIT_SECONDS = 60;

/** The little of the Runtime that an answer needs, so that the credits guide can write real ones offline. */
interface Replier {
  catalogs: Pick<Runtime["catalogs"], "current">;
  clock: Pick<Runtime["clock"], "now">;
  settings: Pick<Runtime["settings"], "links">;
  log: Runtime["log"];
}

/**
 * The answer for anything that was thrown. A refusal by the ledger gets its `X-Credits-*` headers here. An
 * unexpected error is logged, and its cause is kept from the caller.
 */
export function errorReply(runtime: Replier, thrown: unknown, shape?: RefusalShape): Reply {
  const error = toFareboxError(thrown);
  let status: number = ERROR_STATUS[error.code];
  const headers = isRefusal(error) ? addRateHeaders(creditHeaders(0n, error.balance), error.hints.quotas ?? []) : {};
  headers["cache-control"] = "no-store";
  if (error.code === "invalid_api_key") headers["x-credits-request"] = "0";
  if (error.requestId) headers[REQUEST_ID_HEADER] = error.requestId;
  if (error.code === "internal_error") {
    // The answer takes the id of this log line, by which the operator finds the cause.
    headers[REQUEST_ID_HEADER] = newRequestId();
    runtime.log.error({ err: thrown, requestId: headers[REQUEST_ID_HEADER] }, "a request failed");
  }
  const retryAfterSeconds = isRefusal(error) ? error.hints.retryAfterSeconds : status === 503 ? 1 : undefined;
  if (retryAfterSeconds !== undefined) headers["retry-after"] = String(retryAfterSeconds);
  if (status === 401) headers["www-authenticate"] = "Bearer";
  if (error.code === "insufficient_credits" && isRefusal(error)) {
    if (runtime.catalogs.current.responses.exhausted === 429) {
      const seconds = secondsUntilCredits(runtime, error);
      if (seconds !== null) headers["retry-after"] = String(seconds);
      status = 429;
      if (!shape) return { status, headers, body: exhaustedBody(error) };
    }
  }
  const message = withSupportLink(error.message, runtime.settings.links);
  const own = { error: error.code, message, ...error.details };
  if (!shape) return { status, headers, body: stringifyJson(own) };
  // OpenAI's and Anthropic's clients retry every 429, and may sleep through the whole of its Retry-After.
  const waitsLong = Number(headers["retry-after"] ?? Infinity) > LONGEST_WAIT_SECONDS;
  if (status === 429 && waitsLong && shape.name !== "json-rpc") headers["x-should-retry"] = "false";
  return { status, headers, body: shapedBody(shape, status, own) };
}

/**
 * The answer for a caller of the seller's API whose call was refused, or failed and left `balance` as it was. With
 * `responses.metadata` it has a receipt, as every other answer to a valid key does.
 */
export function callErrorReply(runtime: Replier, thrown: unknown, balance?: Balance, shape?: RefusalShape): Reply {
  const reply = errorReply(runtime, thrown, shape);
  const known = balance ?? (isRefusal(thrown) ? thrown.balance : undefined);
  if (!known || !runtime.catalogs.current.responses.metadata || reply.body.startsWith("[")) return reply;
  const { pool, remaining } = known;
  const credits = stringifyJson({
    charged: 0,
    remaining: remaining === null ? null : toCredits(remaining, pool.decimals),
    pool: pool.id,
    breakdown: { base: 0, variable: 0, description: "Not charged" },
  });
  return { ...reply, body: `${reply.body.slice(0, -1)},"metadata":{"credits":${credits}}}` };
}

/** The value of Retry-After, or null where waiting brings no credits back. */
function secondsUntilCredits({ clock }: Replier, { balance, details }: Refusal): number | null {
  if (details.reason === "top_up_pending") return TOP_UP_RETRY_SECONDS;
  return balance.resetsAt === null ? null : Math.max(1, Math.ceil((balance.resetsAt - clock.now()) / SECOND_MS));
}

function toFareboxError(thrown: unknown): FareboxError {
  if (isFareboxError(thrown)) return thrown;
  return (
    asUnavailable(thrown) ?? new FareboxError("internal_error", "Farebox could not answer. The cause is in its log.")
  );
}

function exhaustedBody({ balance, details }: Refusal): string {
  const { pool, allowance, used, remaining, resetsAt } = balance;
  return stringifyJson({
    error: EXHAUSTED_ERROR,
    limit: toCredits(allowance ?? 0n, pool.decimals),
    used: toCredits(used, pool.decimals),
    resets_at: resetsAt === null ? null : isoTime(resetsAt),
    // A cheaper call would still be served, which the fixed message does not say.
    ...(remaining ? { required: details.required, fits: details.fits } : null),
  });
}
