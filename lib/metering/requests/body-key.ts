// A key in a top-level field of the body. It is taken out first, so that nothing which is priced, stored or forwarded has it.
import type { NewBody } from "@/lib/catalog/request/add-defaults";
import { takeMembers } from "@/lib/catalog/request/fill-json";
import { parseContentType } from "@/lib/catalog/request/parse-body";
import { isObject, scanJson } from "@/lib/catalog/request/read-json";
import type { Catalog } from "@/lib/catalog/types";
import { headerOf, type MeteredRequest } from "./request";
import { removePairs } from "./take-key";

const SEARCHED_TYPE =
  /^\s*(application\/([^;\s]+\+)?json|application\/x-www-form-urlencoded|multipart\/form-data)\s*(;|$)/i;
const PART_NAME = /^content-disposition:[^\r\n]*?;\s*name=(?:"([^"]*)"|([^;\s]*))/im;

interface Taken {
  rest: Buffer;
  text: string | undefined;
}

export interface BodyKey {
  /** The request, whose body has no key once it is read. */
  request: MeteredRequest;
  /** False for an upload that may be above the limit. If its key has come another way, it goes on unread. */
  fits: boolean;
  /** Reading the body sets `key` and `newBody`, if the body has such a field. */
  key?: string | undefined;
  newBody?: NewBody;
}

/** Null where the catalog reads no key from a body, or this body cannot have one. */
export function watchForBodyKey({ apiKeyFrom }: Catalog, given: MeteredRequest, limit: number): BodyKey | null {
  if (apiKeyFrom.length === 0 || given.bodySize === "none") return null;
  const names = apiKeyFrom.flatMap((place) => ("body" in place ? place.body : []));
  const contentType = headerOf(given.headers, "content-type") ?? "";
  const isPlain = /^(identity)?$/i.test(headerOf(given.headers, "content-encoding") ?? "");
  if (names.length === 0 || !isPlain || !SEARCHED_TYPE.test(contentType)) return null;

  const read = async (): Promise<Uint8Array | undefined> => {
    const body = await given.readBody();
    // Nothing will search this body for `_method` as it passes, so it must be searched as a small one is.
    found.request.bodySize = "small";
    const taken = body && takeFields(Buffer.from(body.buffer, body.byteOffset, body.length), contentType, names);
    if (!taken) return body;
    found.key = taken.text || undefined;
    found.newBody = { bytes: taken.rest, contentType };
    return taken.rest;
  };
  let reading: ReturnType<typeof read> | undefined;
  const length = headerOf(given.headers, "content-length");
  const fits = length === undefined ? !/^\s*multipart/i.test(contentType) : Number(length) <= limit;
  const found: BodyKey = { request: { ...given, readBody: () => (reading ??= read()) }, fits };
  return found;
}

/** Null for a body that has none of the fields, or that cannot be read. The price refuses that one if it needs it. */
function takeFields(body: Buffer, contentType: string, names: readonly string[]): Taken | null {
  try {
    const { subtype, params } = parseContentType(contentType);
    if (subtype === "form-data") return takeParts(body, params.get("boundary") ?? "", names);
    if (subtype.endsWith("json")) {
      const text = new TextDecoder().decode(body);
      scanJson(text);
      return isObject(JSON.parse(text)) ? takeMembers(body, names) : null;
    }
    // A form that was read from a file often ends in a line break.
    const [rest, text] = removePairs(body.toString("latin1").replace(/\r?\n$/, ""), names);
    return text === undefined ? null : { rest: Buffer.from(rest, "latin1"), text };
  } catch {
    return null;
  }
}

function takeParts(body: Buffer, boundary: string, names: readonly string[]): Taken | null {
  const delimiter = `\r\n--${boundary}`;
  const parts = `\r\n${body.toString("latin1")}`.split(delimiter);
  let text: string | undefined;
  const kept = parts.filter((part, index) => {
    const headersEnd = index > 0 && index < parts.length - 1 ? part.indexOf("\r\n\r\n") : -1;
    const [, quoted, bare] = PART_NAME.exec(part.slice(0, Math.max(0, Math.min(headersEnd, 1024)))) ?? [];
    if (!names.includes(quoted ?? bare ?? "")) return true;
    text ||= part.slice(headersEnd + 4);
    return false;
  });
  return text === undefined ? null : { rest: Buffer.from(kept.join(delimiter).slice(2), "latin1"), text };
}
