import { firstFound } from "@/lib/catalog/pricing/read-outputs";
import { isInBody } from "@/lib/catalog/request/match-route";
import { childOf } from "@/lib/catalog/request/read-json";
import type { Operation, Output } from "@/lib/catalog/types";
import { EventCounter } from "@/sdk/src/metering/event-counter";
import { parseForOutputs } from "./skim-json";

/** Server-sent events, or a line of JSON for each event. */
export type StreamFormat = "sse" | "ndjson";

/** An error event has this name, or this field at its top and not null, or one of these types. Middlewares are sent it. */
export const ERROR_EVENT = { name: "error", field: "error", types: ["error", "response.failed"] };

/** Reads a stream as it passes, for what it costs. Its user drops an event that grows too large. */
export class EventReader extends EventCounter {
  /** For each output, what the last event that has its path says. */
  readonly reported: Map<Output, unknown>;
  /** The last JSON event, where `free_when` will need it. */
  readonly last: { json?: unknown };

  constructor(operation: Operation, format: StreamFormat) {
    const reported = new Map<Output, unknown>();
    const last: { json?: unknown } = {};
    const report = (json: unknown): void => {
      if (operation.freeWhen && json !== null) last.json = json;
      for (const output of operation.outputs) {
        const value = !isInBody(output)
          ? null
          : (firstFound(output, ({ steps }) => steps.reduce(childOf, json)) ?? null);
        if (value !== null) reported.set(output, value);
      }
    };
    super({ format, error: ERROR_EVENT, max_bytes: Infinity }, report, (data) => parseForOutputs(operation, data));
    this.reported = reported;
    this.last = last;
  }
}
