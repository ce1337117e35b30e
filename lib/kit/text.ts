import { invalidRequest } from "./errors";

const MAX_TEXT_CHARACTERS = 256;
/** A key may have any prefix that the catalog ever had, so it is known by having more hex digits than a SHA-1. */
const API_KEY = /(?<![\w-])[\w-]*[_-][0-9a-f]{41,}|fbx_[0-9a-f]{16,}/gi;

/** One line of text from outside, trimmed and fit to be stored. */
export function checkedText(parameter: string, given: string): string {
  const text = given.trim();
  if (text === "") throw invalidRequest(parameter, `${parameter} cannot be empty.`);
  if (text.length > MAX_TEXT_CHARACTERS * 2 || [...text].length > MAX_TEXT_CHARACTERS) {
    throw invalidRequest(parameter, `${parameter} can have ${MAX_TEXT_CHARACTERS} characters at most.`);
  }
  if (/[\p{Cc}\p{Cs}]/u.test(text)) {
    throw invalidRequest(parameter, `${parameter} must be one line of text, with no control characters.`);
  }
  return text;
}

/** A caller's text as one line of at most `most` characters, fit to be stored. No API key survives in it. */
export function storableLine(text: string, most: number, callersKey?: string): string {
  const hidden = (callersKey ? text.replaceAll(callersKey, "[key]") : text).replace(API_KEY, "[key]");
  const cut = hidden.length > most ? `${hidden.slice(0, most - 1).replace(/\p{Cs}$/u, "")}…` : hidden;
  // The marks that reverse the direction of writing could make one value read as another.
  return cut.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, " ").replace(/\p{Cs}/gu, "\ufffd");
}

/** Text in the form in which it is searched: in lower case, without accents, and with single spaces. */
export function searchable(text: string): string {
  const plain = text
    .toLowerCase()
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "");
  return plain
    .normalize("NFC")
    .replace(/[\s\p{Cc}\p{Cs}]+/gu, " ")
    .trim();
}

/** Null where the bytes are not text in that encoding. Nothing is guessed, since a wrong guess garbles names. */
export function decodeText(bytes: Uint8Array, encoding = "utf-8"): string | null {
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    // Without `stream`, some versions of Node read Windows-1252 as Latin-1, which has control characters for € and ’.
    const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
    // UTF-16 with no byte order mark passes for UTF-8 that has a NUL after every letter.
    return text.includes("\0") ? null : text;
  } catch {
    return null;
  }
}
