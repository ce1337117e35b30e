import type { Units } from "@/lib/kit/amounts";
import { isFareboxError } from "@/lib/kit/errors";
import type { Input, InputSet, Operation } from "../types";
import { quote, setsOf } from "./price";
import { restoreInputs } from "./recorded-inputs";

/**
 * For a call whose hold is above `room`: an input that bounds its answer, such as a page's size, and the largest value
 * at which the hold would fit. Null where no such change is enough.
 */
export function fittingInput(
  operation: Operation,
  recorded: unknown,
  room: Units,
): { input: Input; value: number } | null {
  const { inputs } = restoreInputs(operation, recorded ?? {});
  const [set] = inputs && !operation.each ? setsOf(inputs) : [];
  const bounds = [operation.price.atMost, ...operation.outputs.map(({ atMost }) => atMost)];
  for (const input of operation.inputs) {
    const given = set?.[input.name];
    if (!set || input.type !== "int" || input.scale || typeof given !== "number") continue;
    if (!bounds.some((bound) => bound?.names.includes(input.name))) continue;
    const fits = (value: number): boolean => holdFits(operation, { ...set, [input.name]: value }, room);
    const least = Math.max(input.min, 1);
    const allowed = input.oneOf?.map(Number).filter((value) => value >= least && value < given);
    const value = allowed ? allowed.sort((a, b) => b - a).find(fits) : largest(least, given, fits);
    if (value !== undefined) return { input, value };
  }
  return null;
}

function largest(least: number, tooLarge: number, fits: (value: number) => boolean): number | undefined {
  if (least >= tooLarge || !fits(least)) return undefined;
  let [low, high] = [least, tooLarge];
  while (high - low > 1) {
    const middle = low + Math.floor((high - low) / 2);
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return low;
}

function holdFits(operation: Operation, set: InputSet, room: Units): boolean {
  try {
    return quote(operation, set).max <= room;
  } catch (error) {
    if (isFareboxError(error)) return false;
    throw error;
  }
}
