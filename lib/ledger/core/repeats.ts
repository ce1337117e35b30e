import { DAY_MS, SECOND_MS } from "@/lib/kit/time";
import type { Cost } from "../commands";
import type { HeaderDigests, Hold } from "../types";
import type { Draft } from "./working-state";

/** APIs keep the answer to an Idempotency-Key for anything from a day to a month. */
const REPLAY_WINDOW_MS = 31 * DAY_MS;

/** What tells whether a call repeats one that was paid for. */
export type Repeatable = Pick<Hold, "duplicate" | "replayKey">;

/** The unreversed entry that paid for the same request, and recently enough. */
export function paidFor(draft: Draft, fingerprint: string, headers: HeaderDigests = {}): string | undefined {
  const agrees = ([name, digest]: [string, string]): boolean => digestOf(headers, name) === digest;
  const marks = [...draft.history.duplicates(fingerprint)];
  // Catching up may have charged a stream's record in this same decision.
  for (const event of draft.events)
    if (event.type === "duplicate" && event.fingerprint === fingerprint) marks.push(event.mark);
  return marks.find(({ until, vary }) => draft.now < until && Object.entries(vary).every(agrees))?.entryId;
}

/** The entry that paid for this answer already: within the duplicate window, or by the API's word that it is a replay. */
export function repeatOf(draft: Draft, { duplicate, replayKey }: Repeatable, cost: Cost): string | undefined {
  if (cost.failed) return undefined;
  const inWindow = duplicate && (duplicate.of ?? paidFor(draft, duplicate.fingerprint, duplicate.headers));
  return inWindow ?? (cost.replayed && replayKey ? paidFor(draft, replayKey) : undefined);
}

export function markPaid(draft: Draft, { duplicate, replayKey }: Repeatable, cost: Cost, entryId: string): void {
  if (duplicate && !cost.vary?.includes("*")) {
    const { fingerprint, windowSeconds, headers = {} } = duplicate;
    const vary = Object.fromEntries((cost.vary ?? []).map((name) => [name, digestOf(headers, name)]));
    draft.emit({
      type: "duplicate",
      fingerprint,
      mark: { until: draft.now + windowSeconds * SECOND_MS, entryId, vary },
    });
  }
  if (replayKey) {
    const mark = { until: draft.now + REPLAY_WINDOW_MS, entryId, vary: {} };
    draft.emit({ type: "duplicate", fingerprint: replayKey, mark });
  }
}

function digestOf(headers: HeaderDigests, name: string): string {
  return (Object.hasOwn(headers, name) && headers[name]) || "";
}
