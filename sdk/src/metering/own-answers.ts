import { type ErrorShape, shapeError } from "./error-shapes.js";
import type { Answer } from "./protocol.js";

// The only answers that the middleware gives without Farebox.

function refusal(status: number, headers: Record<string, string>, json: object): Answer {
  return { next: "answer", status, headers: { ...headers, "cache-control": "no-store" }, json: JSON.stringify(json) };
}

function invalid(parameter: string, message: string, headers: Record<string, string> = {}): Answer {
  return refusal(400, headers, { error: "invalid_request", message, parameter });
}

const NOT_METERED = { error: "unavailable", message: "This call cannot be metered now. Try again shortly." };
const OVERRIDDEN = "_method would change the request's method after it is priced. Use the real method.";

export const UNAVAILABLE = refusal(503, { "retry-after": "1" }, NOT_METERED);
export const BROKEN_BODY = invalid("body", "The body broke off before its end. Send the request again.");
export const METHOD_FIELD = invalid("_method", OVERRIDDEN, { "x-credits-request": "0" });

/** One of these answers in the shape that the seller's callers expect. */
export function inShape(answer: Answer, shape: ErrorShape | undefined): Answer {
  return shape
    ? { ...answer, json: JSON.stringify(shapeError(shape, answer.status, JSON.parse(answer.json))) }
    : answer;
}

export const JSON_TYPE = "application/json; charset=utf-8";

/** The headers of a handler's answer that a browser needs on whatever is sent in its place. */
export function isCorsHeader(name: string): boolean {
  return name.startsWith("access-control-") || name === "vary";
}
