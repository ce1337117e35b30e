import { MIMEType } from "node:util";
import { invalidRequest } from "@/lib/kit/errors";
import type { Reads } from "../types";
import { quoted } from "../words";
import { type FormField, parseFields } from "./read-fields";
import { parseJsonBody } from "./read-json";
import { parseMultipart } from "./read-multipart";

export type Body = { json: unknown } | { fields: readonly FormField[] };

export const NO_BODY: Body = { fields: [] };
const UTF8 = new TextDecoder("utf-8", { fatal: true });
/** In these, an upstream that ignores the charset finds the same names and numbers, or fails. */
const CHARSETS = /^(utf-?8|us-ascii|iso-8859-1|latin1|windows-1252)$/;
const JSON_CHARSETS = /^utf-16(le|be)?$/;

/** Parses a body as its Content-Type says. Only a multipart one takes a promise. */
export function parseBody(reads: Reads, bytes: Uint8Array, contentType = ""): Body | Promise<Body> {
  if (contentType === "application/json") return { json: parseJsonBody(decodeText(bytes, "utf-8"), reads) };
  const type = parseContentType(contentType);
  const charset = type.params.get("charset")?.toLowerCase() ?? "utf-8";
  const json = type.type === "application" && (type.subtype === "json" || type.subtype.endsWith("+json"));
  if (!CHARSETS.test(charset) && !(json && JSON_CHARSETS.test(charset))) {
    throw invalidRequest("content-type", `The charset ${quoted(charset)} is not supported. Send the body in UTF-8.`);
  }
  if (json) return { json: parseJsonBody(decodeText(bytes, charset), reads) };
  if (type.essence === "multipart/form-data") {
    return parseMultipart(bytes, contentType, type.params.get("boundary") ?? "").then((fields) => ({ fields }));
  }
  if (type.essence !== "application/x-www-form-urlencoded") throw unsupported(contentType);
  const text = decodeText(bytes, charset);
  if (/^\s*[[{]|\0/.test(text)) {
    throw invalidRequest(
      "body",
      "The body is sent as a form but looks like JSON. Send Content-Type: application/json.",
    );
  }
  // A form that was read from a file often ends in a line break.
  return { fields: parseFields(text.replace(/\r?\n$/, ""), reads) };
}

export function parseContentType(contentType: string): MIMEType {
  // Servers differ on which of two types, charsets or boundaries counts.
  const unquoted = contentType.replace(/"[^"]*"/g, '""');
  if (/,|charset\s*=.*charset|boundary\s*=.*boundary\s*=|\*=/i.test(unquoted)) throw unsupported(contentType);
  try {
    return new MIMEType(contentType);
  } catch {
    throw unsupported(contentType);
  }
}

function unsupported(contentType: string): Error {
  const found = contentType ? `is ${quoted(contentType)}` : "is missing";
  return invalidRequest(
    "content-type",
    `This call is priced from its body, and its Content-Type ${found}. Send application/json, application/x-www-form-urlencoded or multipart/form-data.`,
  );
}

export function decodeText(bytes: Uint8Array, charset: string): string {
  const label = charset === "utf-16" && (bytes[0] === 0xfe || bytes[0] === 0) ? "utf-16be" : charset;
  try {
    return (label === "utf-8" ? UTF8 : new TextDecoder(label, { fatal: true })).decode(bytes);
  } catch {
    throw invalidRequest("body", `The body is not text in ${charset}. Send it uncompressed, in UTF-8.`);
  }
}
