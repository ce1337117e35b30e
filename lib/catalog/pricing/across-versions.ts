// What a backtest must know of two versions of an operation, before it prices one's recorded call by the other.
import { takesArrays } from "../request/choose-operation";
import type { Input, Operation, Output, Outputs } from "../types";
import { subtract } from "./read-outputs";

function differ(a: unknown, b: unknown): boolean {
  return a !== b && JSON.stringify(a) !== JSON.stringify(b);
}

/** Outputs that were recorded under `old`, as `next` would have them: each has had its `minus` taken away. */
export function withMinusOf(next: Operation, old: Operation, recorded: Outputs | undefined): Outputs | undefined {
  const minusOf = ({ outputs }: Operation, name: string): readonly string[] =>
    outputs.find((output) => output.name === name)?.minus ?? [];
  if (!recorded || !next.outputs.some(({ name, minus }) => differ(minus, minusOf(old, name)))) return recorded;
  const reportedOf = (name: string): number =>
    minusOf(old, name).reduce((total, other) => total + reportedOf(other), recorded[name] ?? 0);
  const net = subtract(next, Object.fromEntries(Object.keys(recorded).map((name) => [name, reportedOf(name)])));
  const isKnown = (name: string): boolean =>
    [name, ...minusOf(next, name)].every((each) => Object.hasOwn(recorded, each));
  return Object.fromEntries(Object.entries(net).filter(([name]) => isKnown(name)));
}

/** The matches that differ. No body is kept, so nothing can say how a recorded call would fare under a new one. */
export function changedMatches(next: Operation, old: Operation): string[] {
  const picked = [...next.inputs, ...next.outputs.filter(({ needed }) => needed)].filter((now) => {
    const before = [...old.inputs, ...old.outputs].find(({ name }) => name === now.name);
    return before && (differ(before.where, now.where) || isNested(before) !== isNested(now));
  });
  return [
    ...(differ(whensBefore(next), whensBefore(old)) ? ["when"] : []),
    ...(differ(next.freeWhen, old.freeWhen) ? ["free_when"] : []),
    ...picked.map(({ name }) => name),
  ];
}

function isNested(counted: Input | Output): boolean {
  return "nested" in counted && counted.nested;
}

/** The `when`s that a call must get past, or meet, to be this operation's. */
function whensBefore(operation: Operation): unknown[] {
  const peers = operation.peers ?? [];
  const tried = operation.when && !takesArrays(operation) ? peers.slice(0, peers.indexOf(operation) + 1) : peers;
  return tried.flatMap(({ id, when }) => (when ? [[id, when]] : []));
}
