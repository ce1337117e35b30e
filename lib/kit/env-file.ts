import { StartError } from "./errors";
import { SETTING_RULES, UPSTREAM_PREFIX } from "./setting-rules";
import { decodeText } from "./text";

// Node's own parser, like dotenv's, skips what it cannot read, and a skipped DATABASE_URL starts an empty database.

const BLANK_OR_COMMENT = /[^\S\n]*(?:#.*)?(?:\n|$)/y;
const SETTING =
  /[^\S\n]*(?:export +)?([A-Za-z_][\w.-]*)[^\S\n]*=[^\S\n]*(?:(["'`])((?:(?!\2)[\s\S])*)\2[^\S\n]*(?:#.*)?|([^#\n]*)(#.*)?)(?:\n|$)/y;

/** The names and values in a `.env`. A refusal names the line and never quotes it, since it may hold a secret. */
export function parseEnvFile(bytes: Uint8Array): [string, string][] {
  const text = decodeText(bytes)?.replace(/\r\n?/g, "\n");
  if (text === undefined) throw new StartError(".env is not UTF-8 text. Save it as UTF-8.");
  const entries: [string, string][] = [];
  for (let at = 0; at < text.length; ) {
    const refusal = (cause: string): StartError =>
      new StartError(`Line ${text.slice(0, at).split("\n").length} of .env ${cause}.`);
    const match = matchAt(BLANK_OR_COMMENT, text, at) ?? matchAt(SETTING, text, at);
    if (!match) throw refusal("is not NAME=value. Correct it, or start it with # to make it a comment");
    const [whole, name, quote, quoted, bare = "", comment] = match;
    if (name !== undefined) {
      if (leavesQuoteOpen(quoted, bare + (comment ?? ""))) throw refusal("opens a quote and does not close it");
      if (comment && isSetting(name) && /^[^#]*\S#/.test(whole)) {
        throw refusal(`has a # in ${name}. Put quotes around the value, or a space before a comment`);
      }
      entries.push([name, quote === '"' ? (quoted ?? "").replaceAll("\\n", "\n") : (quoted ?? bare.trim())]);
    }
    at += whole.length;
  }
  return entries;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function isSetting(name: string): boolean {
  return Object.hasOwn(SETTING_RULES.shape, name) || name.startsWith(UPSTREAM_PREFIX);
}

/** Another program's value may have several lines, but one that takes in a setting has lost its closing quote. */
function leavesQuoteOpen(quoted: string | undefined, bare: string): boolean {
  if (quoted === undefined) return /^(["'`])(?!.*\1)/.test(bare);
  return [...quoted.matchAll(/\n\s*(?:export +)?(\w+) *=/g)].some(([, name = ""]) => isSetting(name));
}
