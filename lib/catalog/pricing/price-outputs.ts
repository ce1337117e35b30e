import { maxOf, minOf } from "@/lib/kit/amounts";
import { invalidRequest, isFareboxError } from "@/lib/kit/errors";
import { MAX_STORED_CHARACTERS } from "../limits";
import { isInBody } from "../request/match-route";
import type { Inputs, Operation, Output, Outputs, Price, Scope } from "../types";
import { freePrice } from "./free-when";
import { price, quote, runFormula, setsOf } from "./price";
import { type Envelope, foundOutside, type Gap, gapOf, measure, type ReadOutputs, subtract } from "./read-outputs";
import { SCOPE_PREFIX, toScope } from "./scope";

/** The name by which a `partial` formula knows how many events a stream had. */
export const EVENTS = "events";

const STARTED_UNITS = { digits: 1n, divisor: 1n, text: "1" };

export interface PricedOutputs extends Price {
  outputs?: Outputs;
  /** The outputs that the admin should look into, and why. */
  missing?: string[];
  fault?: string;
}

/** What a whole answer costs. Throws `invalid_request`, in words for the seller, where it cannot be priced. */
export function priceOutputs(
  operation: Operation,
  inputs: Inputs,
  { outputs, gaps, free }: ReadOutputs,
): PricedOutputs {
  if (free) return freePrice(operation, free);
  const { whenMissing } = operation;
  const blocking = gaps.find(({ output, kind }) => output.needed && (whenMissing !== "zero" || kind === "fraction"));
  if (blocking && whenMissing === "hold") return { ...wholeHold(operation, inputs), ...flagsOf(gaps) };
  if (blocking) throw invalidRequest(blocking.output.name, blocking.message);
  return { ...price(operation, inputs, outputs), outputs, ...flagsOf(gaps) };
}

export function wholeHold(operation: Operation, inputs: Inputs): Price {
  const { max, breakdown } = quote(operation, inputs);
  const description = `${operation.name}: the whole hold, as the answer did not report its usage`;
  return { units: max, breakdown: { ...breakdown, description: description.slice(0, MAX_STORED_CHARACTERS) } };
}

export function flagsOf(gaps: readonly Gap[]): Pick<PricedOutputs, "missing" | "fault"> {
  const first = gaps.find(({ output }) => output.needed) ?? gaps[0];
  return first ? { missing: gaps.map(({ output }) => output.name), fault: first.message } : {};
}

/** What was seen of a stream that had at least one event which is no error. */
export interface StreamReport extends Envelope {
  /** For each output, what the last event that has its path says. */
  reported: ReadonlyMap<Output, unknown>;
  /** Errors are not counted. */
  events: number;
  brokenOff: boolean;
}

/** What a stream costs. The stream has been served, so a formula that fails makes it free rather than refused. */
export function priceStreamOutputs(operation: Operation, inputs: Inputs, stream: StreamReport): PricedOutputs {
  try {
    return estimate(operation, inputs, stream);
  } catch (error) {
    if (!isFareboxError(error)) throw error;
    const breakdown = { base: 0, variable: 0, description: "No charge, as the stream could not be priced" };
    return { units: 0n, breakdown, fault: error.message };
  }
}

function estimate(operation: Operation, inputs: Inputs, stream: StreamReport): PricedOutputs {
  const { events, brokenOff } = stream;
  const scope = toScope(operation, setsOf(inputs)[0] ?? {});
  const outputs: Record<string, number> = {};
  const gaps: Gap[] = [];
  let [anyReported, estimated, unknown] = [false, false, false];
  for (const output of operation.outputs) {
    const { name, kind, partial, needed } = output;
    const found = isInBody(output) ? stream.reported.get(output) : foundOutside(output, stream);
    let value = found === undefined ? "absent" : measure(output, found);
    if (value === "fraction") {
      // A stream that has been served cannot be refused, and started units are nearer the truth than any estimate.
      gaps.push(gapOf(output, value));
      value = measure({ ...output, scale: STARTED_UNITS }, found);
    }
    const guess = partial && runFormula(operation, partial, { ...scope, [SCOPE_PREFIX + EVENTS]: BigInt(events) });
    if (typeof value === "number") {
      const isRaised = brokenOff && guess !== null && partial?.names.includes(EVENTS);
      outputs[name] = isRaised ? Math.max(value, bounded(operation, output, scope, guess)) : value;
      anyReported ||= needed;
      estimated ||= needed && outputs[name] !== value;
      continue;
    }
    const standIn = guess ?? output.default ?? (kind === "present" ? 0 : brokenOff ? events : null);
    outputs[name] = bounded(operation, output, scope, BigInt(standIn ?? 0));
    unknown ||= needed && standIn === null;
    if (kind !== "present") gaps.push(gapOf(output, value));
  }

  // An output with a default may be absent, as long as the stream did report its usage.
  const lacking = gaps.filter(({ output, kind }) => !(anyReported && kind === "absent" && output.default !== null));
  const flags = flagsOf(lacking);
  if (flags.fault && lacking.every(({ kind }) => kind === "absent")) {
    flags.fault = brokenOff
      ? "The stream broke off before it reported its usage, so it was charged by an estimate."
      : "The stream ended without reporting its usage. Have your API always report it, or give the output a partial.";
  }
  if (unknown && operation.whenMissing !== "zero") return { ...wholeHold(operation, inputs), ...flags };
  const net = subtract(operation, outputs);
  const { units, breakdown } = price(operation, inputs, net);
  if (estimated || lacking.some(({ output }) => output.needed)) {
    const note = brokenOff ? " (estimated, as the stream broke off)" : " (estimated)";
    breakdown.description = breakdown.description.slice(0, MAX_STORED_CHARACTERS - note.length) + note;
  }
  return { units, breakdown, outputs: net, ...flags };
}

/** An estimate is capped at the output's `at_most`. */
function bounded(operation: Operation, { atMost }: Output, scope: Scope, guess: bigint): number {
  return Number(maxOf(0n, atMost ? minOf(guess, runFormula(operation, atMost, scope)) : guess));
}
