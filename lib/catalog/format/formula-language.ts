import { Environment } from "@marcbachmann/cel-js";
import { ceilDiv, maxOf, minOf } from "@/lib/kit/amounts";
import { SCOPE_PREFIX } from "../pricing/scope";
import { quoted } from "../words";

/** cel-js gives these functions JavaScript's meaning and not CEL's, so a formula calls the prefixed versions below. */
export const REPLACED_FUNCTIONS = ["int", "upperAscii", "lowerAscii", "trim"];

export const LANGUAGE = new Environment({ limits: { maxAstNodes: 1000, maxDepth: 64 } })
  .registerFunction("ceilDiv(int, int): int", ceilDiv)
  .registerFunction("min(int, int): int", minOf)
  .registerFunction("max(int, int): int", maxOf)
  .registerFunction("min(int, int, int): int", (a: bigint, b: bigint, c: bigint) => minOf(a, minOf(b, c)))
  .registerFunction("max(int, int, int): int", (a: bigint, b: bigint, c: bigint) => maxOf(a, maxOf(b, c)))
  .registerFunction(`${SCOPE_PREFIX}int(int): int`, (value: bigint) => value)
  .registerFunction(`${SCOPE_PREFIX}int(string): int`, toInt)
  .registerFunction(`string.${SCOPE_PREFIX}upperAscii(): string`, (text: string) =>
    text.replace(/[a-z]+/g, (run) => run.toUpperCase()),
  )
  .registerFunction(`string.${SCOPE_PREFIX}lowerAscii(): string`, (text: string) =>
    text.replace(/[A-Z]+/g, (run) => run.toLowerCase()),
  )
  .registerFunction(`string.${SCOPE_PREFIX}trim(): string`, trim);

function toInt(text: string): bigint {
  const value = /^[+-]?0*\d{1,19}$/.test(text) ? BigInt(text) : null;
  if (value === null || value !== BigInt.asIntN(64, value))
    throw new RangeError(`${quoted(text)} is not a whole number`);
  return value;
}

/** JavaScript's `trim` differs from CEL's: it removes a byte-order mark, and leaves U+0085. */
function trim(text: string): string {
  const start = text.search(/\P{White_Space}/u);
  let end = text.length;
  while (end > start && /\p{White_Space}/u.test(text.charAt(end - 1))) end--;
  return start < 0 ? "" : text.slice(start, end);
}
