// Joins the operations that share a route by `when`.

import type { Field } from "../field";
import { PLAN } from "../pricing/by-plan";
import { USAGE_PATHS } from "../request/ask-usage";
import { takesArrays } from "../request/choose-operation";
import type { Operation, Reads, RouteEntry } from "../types";
import { quoted } from "../words";

export type WrittenRoute = RouteEntry & { field: Field };

export function readsOf(operations: readonly Pick<Operation, "inputs" | "each" | "when" | "askUsage">[]): Reads {
  const inputs = operations.flatMap((operation) => operation.inputs);
  const paths = [
    ...inputs.flatMap(({ from, alsoFrom }) => [from, ...alsoFrom]),
    ...operations.flatMap(({ when }) => when?.flat().map(({ path }) => path) ?? []),
  ];
  const within = [
    ...inputs.flatMap(({ where }) => where?.flat().map(({ path }) => path) ?? []),
    ...operations.flatMap(({ each }) => each ?? []),
    ...operations.flatMap(({ askUsage }) => (askUsage ? USAGE_PATHS : [])),
  ];
  return {
    paths,
    keys: new Set([...paths, ...within].flatMap(({ steps }) => steps)),
    everyKey: inputs.some(({ type }) => type === "characters"),
  };
}

/** The one entry for routes that an upstream could not tell apart. Refuses those that no `when` tells apart either. */
export function shareRoute([first, ...others]: readonly [WrittenRoute, ...WrittenRoute[]]): RouteEntry {
  const { route, operation } = first;
  const operations = operation ? [operation] : [];
  const hasWhen = [first, ...others].some((entry) => entry.operation?.when);
  for (const { field, ...entry } of others) {
    const own = entry.operation;
    const twin = own && hasWhen ? operations.find((other) => isTwin(own, other)) : operation;
    if (!own || !operation || twin) {
      const owner = twin ? `the operation ${quoted(twin.id)}` : "public_routes";
      const cure = own && twin && own !== twin ? ", or tell the two apart with when" : "";
      field.forbid(
        `${entry.route.method} ${entry.route.path} is already a route of ${owner}. Keep it in one place${cure}.`,
      );
    } else if (entry.route.path !== route.path) {
      field.refuse(
        `The operation ${quoted(operation.id)} shares this route, and writes it as ${route.path}. Write the two alike.`,
      );
    } else operations.push(own);
  }
  if (!operation || !hasWhen) return { route, operation };
  return { route, operation, choice: { operations, reads: readsOf(operations) } };
}

/** Beside the operation that has no `when`, one more may have none if it alone takes batches. */
function isTwin(a: Operation, b: Operation): boolean {
  if (a.when || b.when) return JSON.stringify(a.when) === JSON.stringify(b.when);
  return takesArrays(a) === takesArrays(b);
}

/** Gives each operation its `peers`. A batch is priced for a plan if any of its items may be. */
export function linkPeers(
  entries: readonly RouteEntry[],
  written: readonly WrittenRoute[],
  planIds: readonly string[],
): void {
  const order = new Map(written.map(({ operation }, index) => [operation, index]));
  const choices = entries.flatMap(({ choice }) => choice ?? []);
  for (const { operation, field } of choices.length > 0 ? written : []) {
    const own = choices.filter(({ operations }) => operation && operations.includes(operation));
    if (!operation || own.length === 0) continue;
    const peers = [...new Set(own.flatMap(({ operations }) => operations))];
    operation.peers = peers.sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0));
    if (!takesArrays(operation) || !peers.some(({ byPlan }) => byPlan)) continue;
    operation.byPlan ??= operation.plans ?? planIds;
    if (peers.some(({ inputs }) => inputs.some(({ name }) => name === PLAN)))
      field.refuse(
        "An operation of this route has an input named plan, and another reads the account's. Rename the input.",
      );
  }
}
