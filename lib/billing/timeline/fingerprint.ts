import { sha256 } from "@/lib/kit/ids";
import { storedPhase, type Timeline } from "@/lib/ledger/timeline";

/** A hash that is the same for equal values. Keys are sorted, since PostgreSQL reorders the keys of JSON. */
export function fingerprint(value: unknown): string {
  const text = JSON.stringify(value, (_, each: unknown) => {
    if (typeof each === "bigint") return String(each);
    if (typeof each !== "object" || each === null || Array.isArray(each)) return each;
    const entries = each instanceof Map ? [...each] : Object.entries(each);
    return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
  });
  return sha256(text).slice(0, 32);
}

export function sameTimeline(a: Timeline, b: Timeline): boolean {
  const print = ({ present, coming }: Timeline): string => fingerprint([present, ...coming].map(storedPhase));
  return a === b || print(a) === print(b);
}
