// An API in OpenAI's chat shape reports a stream's usage only if the request asks for it.
import type { Reads } from "../types";
import { refuseInput } from "./check-value";
import { fromJson } from "./convert-value";
import type { Body } from "./parse-body";
import { isObject, readJsonPath } from "./read-json";
import { unlistedInput } from "./unlisted-input";

const STREAM = unlistedInput({ text: "stream", steps: ["stream"] }, "bool", false);
/** Forwarded as a default is, except that it also replaces `false`. */
export const INCLUDE_USAGE = unlistedInput(
  { text: "stream_options.include_usage", steps: ["stream_options", "include_usage"] },
  "bool",
  true,
);
export const USAGE_PATHS = [STREAM.from, INCLUDE_USAGE.from];

/** Whether the request asks for a stream, and not for its usage. An estimate may be cheaper, so no spelling may hide that. */
export function streamsWithoutUsage(body: Body, reads: Reads): boolean {
  if (!("json" in body && isObject(body.json))) return false;
  if (!fromJson(STREAM, readJsonPath(body.json, STREAM.from, reads), reads)) return false;
  const asked = readJsonPath(body.json, INCLUDE_USAGE.from, reads) ?? false;
  if (typeof asked !== "boolean") throw refuseInput(INCLUDE_USAGE, "must be true or false, with no quotes.");
  return !asked;
}
