import { NO_CHARGE } from "../labels";
import { MAX_STORED_CHARACTERS } from "../limits";
import { countItems } from "../request/items";
import { describeMatch, findMatch } from "../request/match";
import type { Inputs, Match, Operation, Price } from "../types";
import { UNSTORABLE } from "../words";

/**
 * Why an answer costs nothing, such as "as status is not_found". Undefined where `free_when` does not
 * hold, or `json` is undefined because the answer is not JSON.
 */
export function whyFree(operation: Operation, json: unknown, inputs: Inputs = {}): string | undefined {
  if (!operation.freeWhen || json === undefined) return undefined;
  const isBatch = operation.each !== null;
  // A call that would be charged alone must not become free by being sent as a batch.
  for (const own of countItems(operation, inputs)?.keys() ?? [])
    if (!own.freeWhen || !whyMatched(own.freeWhen, json, isBatch)) return undefined;
  return whyMatched(operation.freeWhen, json, isBatch);
}

function whyMatched(freeWhen: Match, json: unknown, isBatch: boolean): string | undefined {
  // An array lacks every member, so a caller could make `present: false` hold by sending a batch.
  const isAboutMembers = freeWhen.flat().every(({ path }) => !/^\d*$/.test(path.steps[0] ?? ""));
  const answers = isBatch && Array.isArray(json) && json.length > 0 && isAboutMembers ? json : [json];
  let held: ReturnType<typeof findMatch>;
  for (const answer of answers) {
    held = findMatch(freeWhen, answer);
    if (!held) return undefined;
  }
  return held && `as ${describeMatch([held], "the answer")}`;
}

/** A price of 0, with `why` on its receipt. */
export function freePrice({ name }: Operation, why: string): Price {
  const description = `${name}: ${NO_CHARGE}${why}`.slice(0, MAX_STORED_CHARACTERS).replace(UNSTORABLE, "");
  return { units: 0n, breakdown: { base: 0, variable: 0, description } };
}
