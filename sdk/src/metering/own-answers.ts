import type { Answer } from "./protocol.js";

// The only answers that the middleware gives without Farebox.

export const UNAVAILABLE: Answer = {
  next: "answer",
  status: 503,
  headers: { "retry-after": "1", "cache-control": "no-store" },
  json: JSON.stringify({ error: "unavailable", message: "This call cannot be metered now. Try again shortly." }),
};

export const BROKEN_BODY: Answer = {
  next: "answer",
  status: 400,
  headers: { "cache-control": "no-store" },
  json: JSON.stringify({
    error: "invalid_request",
    message: "The body broke off before its end. Send the request again.",
    parameter: "body",
  }),
};

export const METHOD_FIELD: Answer = {
  next: "answer",
  status: 400,
  headers: { "cache-control": "no-store", "x-credits-request": "0" },
  json: JSON.stringify({
    error: "invalid_request",
    message: "_method would change the request's method after it is priced. Use the real method.",
    parameter: "_method",
  }),
};

export const JSON_TYPE = "application/json; charset=utf-8";

/** The headers of a handler's answer that a browser needs on whatever is sent in its place. */
export function isCorsHeader(name: string): boolean {
  return name.startsWith("access-control-") || name === "vary";
}
