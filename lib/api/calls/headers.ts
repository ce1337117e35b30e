import { callerHeaders, forwardedHeaders, returnedHeaders } from "@/lib/http";
import type { Admission } from "@/lib/metering/requests/admit-request";
import type { HeaderRecord } from "@/lib/metering/requests/request";
import type { HeaderChanges } from "./steps";

/** A proxy drops or rewrites these. A middleware shares its handler's connection, so they stay. */
const CONNECTION_HEADER =
  /^(host|connection|keep-alive|te|trailer|transfer-encoding|upgrade|expect|alt-svc|forwarded|(x-forwarded|proxy)-.*|(set-)?cookie)$/;

/** The changes that turn a request's headers into those that the gateway would forward. */
export function requestChanges(given: Record<string, string>, admission: Admission): HeaderChanges {
  // A middleware removes the caller's own X-Farebox-*, so Farebox's must be set even where the caller's were the same.
  const forged = Object.keys(given).filter((name) => name.startsWith("x-farebox-"));
  const headers = { ...endToEnd(given), ...Object.fromEntries(forged.map((name) => [name, ""])) };
  const flat = [...forwardedHeaders(headers, admission), ...callerHeaders(admission)];
  const forwarded = flat.flatMap((name, at) => (at % 2 === 0 ? [[name, flat[at + 1]] as const] : []));
  // Content-Length is left alone: the middleware corrects it if it replaces the body.
  const { "content-length": _, ...changes } = changesBetween(headers, Object.fromEntries(forwarded));
  return changes;
}

/** The changes that turn an answer's headers into those that the gateway would return, with `added`. */
export function answerChanges(given: Record<string, string>, rewritten: boolean, added: HeaderChanges): HeaderChanges {
  const headers = endToEnd(given);
  return { ...changesBetween(headers, returnedHeaders(headers, { rewritten })), ...added };
}

function endToEnd(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !CONNECTION_HEADER.test(name)));
}

function changesBetween(before: Record<string, string>, after: HeaderRecord): HeaderChanges {
  const changed = Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);
  return Object.fromEntries(changed.map((name) => [name, Object.hasOwn(after, name) ? String(after[name]) : null]));
}
