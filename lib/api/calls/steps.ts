import { z } from "zod";
import { type Reply, refusalCorsHeaders } from "@/lib/http";
import type { HeaderRecord } from "@/lib/metering/requests/request";

// What a middleware says of a call, and the steps that it is told to take.

const headers = z
  .record(z.string(), z.string())
  .transform((given) => Object.fromEntries(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value])));
const bodyFields = {
  body_bytes: z.int().min(0).nullable().describe("The body's size: 0 for none, null if it is not known yet."),
  body: z.string().optional().describe("In base64. If it is left out and needed, the answer is `send_body`."),
};

export const beginRequest = z.strictObject({
  method: z.string().regex(/^[A-Z-]{1,20}$/, "must be an HTTP method, such as GET"),
  url: z.string().describe("The path and the query, as the caller sent them."),
  headers,
  ...bodyFields,
});

const tally = z
  .object({
    events: z.int().min(0).describe("Errors are not counted."),
    ends_in_error: z.boolean(),
    ends_unread: z.boolean().optional().describe("An event was too large to keep, and no JSON came after it."),
  })
  .meta({ id: "StreamTally", description: "What a stream's events came to. Comments and `[DONE]` are not events." });

const count = z.int().min(0).optional();
const measured = z
  .object({ request_bytes: count, response_bytes: count, milliseconds: count })
  .describe("What has been seen of the call so far, for `measure` outputs. Send it if the call `measures`.");

export const endRequest = z.strictObject({
  status: z.int().min(100).max(999),
  headers,
  ...bodyFields,
  events: z.array(z.string()).max(300).optional().describe("After `stream`: the data of the kept events, in order."),
  tally: tally.optional(),
  measured: measured.optional(),
  reads_ndjson: z.boolean().optional().describe("Without this, NDJSON that the price needs is asked for whole."),
  cut_off: z.boolean().optional().describe("The answer broke off."),
  rpc_id: z.string().optional().describe("The `rpc_id` that came with the call."),
  keep_in_flight: z.boolean().optional().describe("The call counts as in flight until it is released."),
});

const changes = z.record(z.string(), z.string().nullable()).describe("Headers to set. Null removes one.");

const sendBody = z
  .object({ next: z.literal("send_body"), max_bytes: z.int() })
  .meta({ id: "SendBodyStep", description: "Ask again with the body, or with a size above `max_bytes`." });

const answer = z
  .object({ next: z.literal("answer"), status: z.int(), headers: z.record(z.string(), z.string()), json: z.string() })
  .meta({ id: "AnswerStep", description: "Send this to the caller, in place of the handler's answer." });

const inputSet = z.record(z.string(), z.union([z.number(), z.boolean(), z.string(), z.array(z.string()).readonly()]));

const caller = z
  .object({
    account: z.string(),
    external_id: z.string().nullable(),
    plan: z.string(),
    operation: z.string(),
    inputs: z
      .union([inputSet, z.array(inputSet).readonly()])
      .describe("The inputs as they were priced, defaults included. A batch has a set for each item."),
  })
  .meta({ id: "Caller", description: "Whose call a handler is serving." });

const serve = z
  .object({
    next: z.literal("serve"),
    headers: changes,
    query: z.string().optional().describe("A new query, with no `?`: it has the priced defaults, and no key."),
    body: z.string().optional().describe("A new body, in base64: it has the priced defaults, and no key."),
    headers_only: z.boolean().describe("For a CORS preflight: it is free, so the answer's body is not to be sent."),
    call: z
      .object({
        id: z.string(),
        caller,
        reads_answer: z.boolean().describe("Whether the answer's body is likely to be needed."),
        counts_in_flight: z.boolean().describe("Whether the plan limits calls in flight."),
        measures: z.boolean().optional().describe("The price counts the call's bytes or its time."),
        hides_usage: z.boolean().optional().describe("Keep from the caller a stream's event that only reports usage."),
        cancels_on_hang_up: z.boolean().optional().describe("Stop reading a stream as soon as its caller leaves."),
        rpc_id: z
          .string()
          .optional()
          .describe("Send it back at the end, so that a refusal can name the JSON-RPC call."),
        extend_every_seconds: z.number(),
      })
      .nullable()
      .describe("Null where nothing is charged."),
  })
  .meta({ id: "ServeStep", description: "Run the handler, with these changes to the request." });

const streamRules = z
  .object({
    format: z.enum(["sse", "ndjson"]),
    paths: z.array(z.array(z.string())),
    error: z
      .object({ name: z.string(), field: z.string(), types: z.array(z.string()) })
      .describe("An error event has this name, or this field at its top and not null, or a `type` among these."),
    max_bytes: z.int(),
  })
  .meta({ id: "StreamRules", description: "How to read a stream's events." });

const pass = z
  .object({
    next: z.literal("pass"),
    headers: changes,
    body: z.string().optional().describe("A new body, in base64."),
    watch: streamRules.optional().describe("If this stream has no event but errors, release the call and say so."),
  })
  .meta({ id: "PassStep", description: "The call is charged. Send the handler's answer, with these changes." });

const stream = z.object({ next: z.literal("stream"), headers: changes, ...streamRules.shape }).meta({
  id: "StreamStep",
  description:
    "Send the answer, count its events, keep the last that has each path, and end the call again with those.",
});

const measure = z.object({ next: z.literal("measure"), headers: changes }).meta({
  id: "MeasureStep",
  description: "Send the answer, count its bytes, and end the call again with `measured` and an empty `events`.",
});

export const beginStep = z.union([sendBody, answer, serve]);
export const endStep = z.union([sendBody, answer, pass, stream, measure]);

export type BeginRequest = z.infer<typeof beginRequest>;
export type BeginStep = z.infer<typeof beginStep>;
export type EndRequest = z.infer<typeof endRequest>;
export type EndStep = z.infer<typeof endStep>;
export type StreamRules = z.infer<typeof streamRules>;
export type HeaderChanges = z.infer<typeof changes>;

/** Stops a step that needs a body which the middleware has not sent. The middleware is then told `send_body`. */
export class BodyNotSent extends Error {}

/** The body that the middleware sent, or null if it is larger than `limit`. */
export function bodyOf(given: Pick<EndRequest, "body" | "body_bytes">, limit: number): Buffer | null {
  const body = Buffer.from(given.body ?? "", "base64");
  if ((given.body === undefined ? (given.body_bytes ?? 0) : body.length) > limit) return null;
  if (given.body === undefined && given.body_bytes !== 0) throw new BodyNotSent();
  return body;
}

export function answerStep({ status, headers: own, body }: Reply, request: HeaderRecord = {}): z.infer<typeof answer> {
  return { next: "answer", status, headers: { ...own, ...refusalCorsHeaders(request) }, json: body };
}
