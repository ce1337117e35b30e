import { z } from "zod";
import { decimalsOf } from "@/lib/catalog/by-id";
import { toCredits } from "@/lib/kit/amounts";
import { stringifyJson } from "@/lib/kit/json";
import { isoTime, SECOND_MS } from "@/lib/kit/time";
import type { Held, ResultOf } from "@/lib/ledger/commands";
import { MAX_HOLD_MS } from "@/lib/ledger/core/holds";
import type { Entry, Hold } from "@/lib/ledger/types";
import { captureHold, holdOrder, releaseHold } from "@/lib/metering";
import { amount, credits, creditsOrNull, optional, orDigits, timestamp } from "../fields";
import { sellerRoute } from "../route";
import { byEntryId, charge, storedCharge, toCharge } from "./charges";
import { ORDER_ERRORS, orderFields, orderOf, outputsField, payerOf } from "./order";

const tag = "Holds";
const USUAL_TTL_SECONDS = 300;
const MAX_TTL_SECONDS = MAX_HOLD_MS / SECOND_MS;

const remaining = credits.nullable().describe("Null where unlimited.");
const held = z
  .object({ id: z.string(), held: credits, remaining, pool: z.string(), expires_at: timestamp })
  .meta({ id: "Hold" });
const captured = charge
  .extend({
    unpaid: credits.meta({
      type: "number",
      description: "What was asked above the hold and did not fit. The account owes it.",
    }),
  })
  .meta({ id: "Capture" });
const released = z.object({ id: z.string(), released: credits, remaining, pool: z.string() }).meta({ id: "Release" });

const create = sellerRoute({
  name: "createHold",
  method: "POST",
  path: "/holds",
  scope: "meter",
  tag,
  summary: "Hold credits",
  description: "Sets aside the most that a call can cost, until it is captured, released or expires.",
  body: z.strictObject({
    ...orderFields,
    ttl_seconds: optional(orDigits(z.int().min(1).max(MAX_TTL_SECONDS).describe(`${USUAL_TTL_SECONDS} unless given.`))),
  }),
  status: 201,
  answer: held,
  errors: ORDER_ERRORS,
  async handle({ runtime, body, headers, idempotency }) {
    const order = { ...orderOf(body, headers), ttlSeconds: body.ttl_seconds ?? USUAL_TTL_SECONDS };
    const stored = idempotency && { ...idempotency, answer: (result: Held) => stringifyJson(toHold(result)) };
    return toHold(await holdOrder(runtime, await payerOf(runtime, body), order, stored));
  },
});

const capture = sellerRoute({
  name: "captureHold",
  method: "POST",
  path: "/holds/{id}/capture",
  scope: "meter",
  tag,
  summary: "Capture a hold",
  description: "Charges at the prices that the hold was made under. An empty body takes the whole hold.",
  body: z.strictObject({
    outputs: outputsField,
    credits: optional(amount.describe("In place of `outputs`, an exact amount.")),
  }),
  status: 200,
  answer: captured,
  errors: ["hold_ended"],
  replay: async (runtime, id) => toCapture(...(await storedCharge(runtime, id))),
  async handle({ runtime, id, body, idempotency }) {
    const { entry, balance } = await captureHold(runtime, id, body, byEntryId(idempotency));
    return toCapture(entry, balance.pool.decimals);
  },
});

const release = sellerRoute({
  name: "releaseHold",
  method: "POST",
  path: "/holds/{id}/release",
  scope: "meter",
  tag,
  summary: "Release a hold",
  body: z.strictObject({}),
  status: 200,
  answer: released,
  errors: ["hold_ended"],
  async handle({ runtime, id, idempotency }) {
    const toRelease = (hold: Hold, result: ResultOf<"release">): z.infer<typeof released> => {
      const decimals = decimalsOf(runtime.catalogs.current, hold.pool);
      const [units, left] = [toCredits(BigInt(hold.units), decimals), creditsOrNull(result.remaining, decimals)];
      return { id, released: units, remaining: left, pool: hold.pool };
    };
    const result = await releaseHold(
      runtime,
      id,
      (hold) => idempotency && { ...idempotency, answer: (ended) => stringifyJson(toRelease(hold, ended)) },
    );
    return toRelease(result.hold, result);
  },
});

function toHold({ hold, balance: { pool, remaining: left } }: Held): z.infer<typeof held> {
  return {
    id: hold.id,
    held: toCredits(BigInt(hold.units), pool.decimals),
    remaining: creditsOrNull(left, pool.decimals),
    pool: pool.id,
    expires_at: isoTime(hold.expiresAt),
  };
}

function toCapture(entry: Entry, decimals: number): z.infer<typeof captured> {
  return { ...toCharge(entry, decimals), unpaid: toCredits(entry.unpaid, decimals) };
}

export const holdRoutes = [create, capture, release];
