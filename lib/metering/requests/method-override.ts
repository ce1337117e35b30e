import { matchRoute } from "@/lib/catalog/match-route";
import type { Catalog, Operation } from "@/lib/catalog/types";
import { type FareboxError, invalidRequest } from "@/lib/kit/errors";
import { hasMethodField, methodFieldFinder } from "@/sdk/src/metering/method-field";
import { type HeaderRecord, headerOf, type MeteredRequest, splitUrl } from "./request";

// Many frameworks let a request name another method than the one that it was priced by.

const OVERRIDE_HEADERS = ["x-http-method-override", "x-http-method", "x-method-override"];

/** Checks the headers, the query, and the body if that is at hand. A body that is streamed goes through `bodyCheck`. */
export async function checkMethod(
  catalog: Catalog,
  operation: Operation | null,
  request: MeteredRequest,
  read: Uint8Array | undefined,
): Promise<void> {
  const { method, url, headers } = request;
  for (const name of OVERRIDE_HEADERS) {
    const value = headerOf(headers, name);
    if (value !== undefined && value.toUpperCase() !== method) throw overridden(name);
  }
  if (hasMethodField(splitUrl(url).query)) throw overridden("_method");
  const check = request.bodySize === "none" ? null : bodyCheck(headers);
  if (!check) return;
  if (isCompressed(headers) && sharesPath(catalog, request, operation)) {
    const message = "A compressed body could name another method than the one that is priced. Send it uncompressed.";
    throw invalidRequest("content-encoding", message);
  }
  const body = read ?? (request.bodySize === "small" ? await request.readBody() : undefined);
  if (body) check(body);
}

/** Gives a function that takes a body's pieces in order, and throws at the one that completes a `_method` field. */
export function bodyCheck(headers: Readonly<HeaderRecord>): ((chunk: Uint8Array) => void) | null {
  const finds = methodFieldFinder(headerOf(headers, "content-type"));
  if (!finds) return null;
  return (chunk) => {
    if (finds(chunk)) throw overridden("_method");
  };
}

function isCompressed(headers: Readonly<HeaderRecord>): boolean {
  return !/^(identity)?$/i.test(headerOf(headers, "content-encoding") ?? "");
}

/** Whether another method on this request's path is another operation. */
function sharesPath(catalog: Catalog, { url }: MeteredRequest, operation: Operation | null): boolean {
  return ["GET", "POST", "PUT", "PATCH", "DELETE"].some((method) => {
    const other = matchRoute(catalog, method, url);
    return other?.kind === "operation" && other.operation !== operation;
  });
}

function overridden(name: string): FareboxError {
  return invalidRequest(name, `${name} would change the request's method after it is priced. Use the real method.`);
}
