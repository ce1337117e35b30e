import { createBrotliDecompress, createUnzip } from "node:zlib";
import { FareboxError, invalidRequest, isFareboxError } from "@/lib/kit/errors";
import { hasMethodField, methodFieldFinder } from "@/sdk/src/metering/method-field";
import { type HeaderRecord, headerOf, type MeteredRequest, splitUrl } from "./request";

// Many frameworks let a request name another method than the one that it was priced by.

const OVERRIDE_HEADERS = ["x-http-method-override", "x-http-method", "x-method-override"];
/** A few kilobytes can unpack to gigabytes, which would take minutes to search. */
const MAX_UNPACKED_BYTES = 64 * 1024 * 1024;

type BodyCheck = (chunk: Uint8Array) => void;

/** Checks the headers, the query, and the body if that is at hand. A body that is streamed goes through `bodyCheck`. */
export async function checkMethod(request: MeteredRequest, read: Uint8Array | undefined): Promise<void> {
  const { method, url, headers } = request;
  for (const name of OVERRIDE_HEADERS) {
    const value = headerOf(headers, name);
    if (value !== undefined && value.toUpperCase() !== method) throw overridden(name);
  }
  if (hasMethodField(splitUrl(url).query)) throw overridden("_method");
  const check = request.bodySize === "none" ? null : bodyCheck(headers);
  if (!check) return;
  const encoding = headerOf(headers, "content-encoding")?.trim().toLowerCase() || "identity";
  const isPacked = encoding !== "identity";
  const body = read ?? (isPacked || request.bodySize === "small" ? await request.readBody() : undefined);
  if (!body?.length) return;
  check(body);
  if (isPacked) await checkPacked(body, encoding, bodyCheck(headers) ?? check);
}

/** Gives a function that takes a body's pieces in order, and throws at the one that completes a `_method` field. */
export function bodyCheck(headers: Readonly<HeaderRecord>): BodyCheck | null {
  const finds = methodFieldFinder(headerOf(headers, "content-type"));
  if (!finds) return null;
  return (chunk) => {
    if (finds(chunk)) throw overridden("_method");
  };
}

/** Frameworks unpack a body before they look for its method, so what it holds is searched too. */
async function checkPacked(body: Uint8Array, encoding: string, check: BodyCheck): Promise<void> {
  const unreadable = invalidRequest(
    "content-encoding",
    "The body is not valid gzip, deflate or br, so it cannot be checked. Send it in one of those, or uncompressed.",
  );
  if (!/^((x-)?gzip|deflate|br)$/.test(encoding)) throw unreadable;
  let bytes = 0;
  try {
    for await (const chunk of (encoding === "br" ? createBrotliDecompress() : createUnzip()).end(body)) {
      bytes += chunk.length;
      if (bytes > MAX_UNPACKED_BYTES) {
        const message = `The body unpacks to more than ${MAX_UNPACKED_BYTES} bytes. Send it uncompressed.`;
        throw new FareboxError("too_large", message, { limit: MAX_UNPACKED_BYTES });
      }
      check(chunk);
    }
  } catch (error) {
    throw isFareboxError(error) ? error : unreadable;
  }
}

function overridden(name: string): FareboxError {
  return invalidRequest(name, `${name} would change the request's method after it is priced. Use the real method.`);
}
