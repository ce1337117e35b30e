import { EventCounter, valueAt } from "./event-counter.js";
import type { StreamRules } from "./protocol.js";

/** Stands for an event that could not be read, so that Farebox knows that there was one. */
const MALFORMED = "malformed";

type Latest = Map<readonly string[], { data: string; order: number }>;

/** Counts a stream's events, and keeps only the last one that has each of some paths. */
export class EventPicker extends EventCounter {
  private readonly latest: Latest;

  constructor(rules: StreamRules) {
    const latest: Latest = new Map();
    let order = 0;
    super(rules, (json, data) => {
      const event = { data, order: order++ };
      for (const path of rules.paths) if (valueAt(json, path) !== null) latest.set(path, event);
    });
    this.latest = latest;
  }

  /** The data of the kept events, in the order in which they came. */
  kept(): string[] {
    const kept = [...new Set(this.latest.values())].sort((a, b) => a.order - b.order).map(({ data }) => data);
    return this.anyUnread ? [MALFORMED, ...kept] : kept;
  }
}
