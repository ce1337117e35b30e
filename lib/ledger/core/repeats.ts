import { DAY_MS, SECOND_MS } from "@/lib/kit/time";
import type { Cost } from "../commands";
import type { HeaderDigests, Hold } from "../types";
import type { WorkingState } from "./working-state";

/** APIs keep the answer to an Idempotency-Key for anything from a day to a month. */
const REPLAY_WINDOW_MS = 31 * DAY_MS;

/** What tells whether a call repeats one that was paid for. */
export type Repeatable = Pick<Hold, "duplicate" | "replayKey">;

/** The id of the entry that paid for the same request within its duplicate window, unless it was reversed. */
export function paidFor(state: WorkingState, fingerprint: string, headers: HeaderDigests = {}): string | undefined {
  const agrees = ([name, digest]: [string, string]): boolean => digestOf(headers, name) === digest;
  const marks = [...state.history.duplicates(fingerprint)];
  // `advance` may have charged an expired stream in this same decision, and that mark is not stored yet.
  for (const event of state.events)
    if (event.type === "duplicate" && event.fingerprint === fingerprint) marks.push(event.mark);
  return marks.find(({ until, vary }) => state.now < until && Object.entries(vary).every(agrees))?.entryId;
}

/** The entry that already paid for this answer: one in the duplicate window, or one that the API has replayed. */
export function repeatOf(state: WorkingState, { duplicate, replayKey }: Repeatable, cost: Cost): string | undefined {
  if (cost.failed) return undefined;
  const inWindow = duplicate && (duplicate.of ?? paidFor(state, duplicate.fingerprint, duplicate.headers));
  return inWindow ?? (cost.replayed && replayKey ? paidFor(state, replayKey) : undefined);
}

export function markPaid(state: WorkingState, { duplicate, replayKey }: Repeatable, cost: Cost, entryId: string): void {
  if (duplicate && !cost.vary?.includes("*")) {
    const { fingerprint, windowSeconds, headers = {} } = duplicate;
    const vary = Object.fromEntries((cost.vary ?? []).map((name) => [name, digestOf(headers, name)]));
    state.emit({
      type: "duplicate",
      fingerprint,
      mark: { until: state.now + windowSeconds * SECOND_MS, entryId, vary },
    });
  }
  if (replayKey) {
    const mark = { until: state.now + REPLAY_WINDOW_MS, entryId, vary: {} };
    state.emit({ type: "duplicate", fingerprint: replayKey, mark });
  }
}

function digestOf(headers: HeaderDigests, name: string): string {
  return (Object.hasOwn(headers, name) && headers[name]) || "";
}
