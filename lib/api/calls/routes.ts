import { z } from "zod";
import { chargesOn } from "@/lib/catalog/pricing/price";
import { idempotencyOf } from "@/lib/ledger/idempotency";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { renewCall } from "@/lib/metering/requests/end-call";
import { whyUnserved } from "@/lib/metering/requests/price-answer";
import { cancelCall, closeCall, findCall } from "@/lib/metering/requests/resume-call";
import type { Runtime } from "@/lib/runtime";
import { type Route, type Seller, sellerRoute } from "../route";
import { beginCall } from "./begin";
import { chargeAnswer, pricePassed } from "./end";
import { beginRequest, beginStep, endRequest, endStep } from "./steps";

// These routes store no answer under an Idempotency-Key, since that would keep callers' headers and bodies. Each is
// safe to repeat without one.
const common = { method: "POST", scope: "meter", tag: "Middleware", idempotent: false } as const;

/** Room for a body of `bytes` in base64, and for its headers. */
const inBase64 = (bytes: number): number => Math.ceil(bytes / 3) * 4 + 256 * 1024;

const begin = sellerRoute({
  ...common,
  name: "beginCall",
  path: "/calls",
  summary: "Begin a call",
  description:
    "For a middleware. Checks, prices and holds a caller's request as the gateway would, and says what to do next. " +
    "A refusal of the caller is a step, not an error. A repeat with the same `Idempotency-Key` gets the same call.",
  body: beginRequest,
  maxBodyBytes: (limits) => inBase64(limits.requestBytes),
  status: 200,
  answer: beginStep,
  errors: ["idempotency_conflict"],
  handle({ runtime, body, bytes, headers: { "idempotency-key": key } }) {
    const idempotency = key ? idempotencyOf(String(key), `/calls\n${bytes.toString("latin1")}`) : undefined;
    return beginCall(runtime, body, idempotency);
  },
});

const end = sellerRoute({
  ...common,
  name: "endCall",
  path: "/calls/{id}/end",
  summary: "End a call",
  description: "Prices the handler's answer and charges the call, even if its hold has expired. It is charged once.",
  body: endRequest,
  maxBodyBytes: (limits) => inBase64(limits.responseBytes),
  status: 200,
  answer: endStep,
  errors: ["hold_ended"],
  handle: async ({ runtime, id, body }) => chargeAnswer(runtime, await findCall(runtime, id), body),
});

function action<Body extends z.ZodType>(
  verb: string,
  about: Pick<Route<Seller>, "summary" | "description" | "errors" | "maxBodyBytes"> & { body: Body },
  act: (runtime: Runtime, call: OpenCall, body: z.infer<Body>) => Promise<unknown>,
): Route<Seller> {
  return sellerRoute({
    ...common,
    ...about,
    name: `${verb}Call`,
    path: `/calls/{id}/${verb}`,
    status: 204,
    answer: z.void(),
    handle: async ({ runtime, id, body }) =>
      void (await act(runtime, await findCall(runtime, id), body as z.infer<Body>)),
  });
}

const extend = action(
  "extend",
  {
    summary: "Keep a call open",
    description:
      "Moves its hold's deadline along. For a stream, send what would end it now: if the middleware's process dies, " +
      "the call is charged by the last such record.",
    body: endRequest.partial(),
    maxBodyBytes: (limits) => inBase64(limits.responseBytes),
    errors: ["hold_ended"],
  },
  (runtime, call, { status, headers = {}, events, tally, measured }) => {
    const soFar = status && events ? pricePassed(call, { status, headers, events, tally, measured }, false) : undefined;
    return renewCall(runtime, call, soFar);
  },
);
const release = action(
  "release",
  {
    summary: "Release a call",
    description:
      "It is no longer in flight. A charge that was made stands, unless the handler failed to deliver its answer.",
    body: z.strictObject({
      cut_off: z.boolean().optional().describe("The handler, and not the caller, broke the answer off."),
      events: z.int().min(0).optional().describe("After `watch`: how many events came, errors aside."),
    }),
  },
  (runtime, call, { cut_off: cutOff = false, events }) => {
    const reason = whyUnserved({ cutOff, events });
    return reason ? cancelCall(runtime, call, reason) : closeCall(runtime, call);
  },
);
const cancel = action(
  "cancel",
  {
    summary: "Cancel a call",
    description: "For a call whose caller did not get the handler's answer. A charge that was made is reversed.",
    body: z.strictObject({
      status: z.literal([304, 503]).optional().describe("What the caller got. 503 unless given."),
    }),
  },
  async (runtime, call, { status }) => {
    if (status !== 304) return cancelCall(runtime, call, "Farebox was out of reach, and this call was answered 503");
    if (!chargesOn(call.operation, status))
      await cancelCall(runtime, call, "The caller had this answer already, and was told 304");
  },
);

export const callRoutes = [begin, end, extend, release, cancel];
