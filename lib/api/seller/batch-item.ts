import type { IncomingHttpHeaders } from "node:http";
import { z } from "zod";
import { childOf, isObject } from "@/lib/catalog/request/read-json";
import { invalidRequest, isFareboxError } from "@/lib/kit/errors";
import { DAY_MS, type Instant, isoTime, MINUTE_MS } from "@/lib/kit/time";
import { type Idempotency, idempotencyOf } from "@/lib/ledger/idempotency";
import type { Entry } from "@/lib/ledger/types";
import type { BatchItem, BatchOutcome, Payer } from "@/lib/metering";
import type { Runtime } from "@/lib/runtime";
import { optional, time } from "../fields";
import { MAX_IDEMPOTENCY_KEY_CHARACTERS, requestText } from "../serve-route";
import { validate } from "../validate";
import { byEntryId, chargeFields, chargeIdentity, createCharge } from "./charges";
import { orderOf, payerOf, refuseMalformedOrder } from "./order";

/** An item is too old to be accepted a day before its id is forgotten, so sending it again late cannot charge it twice. */
const KEEP_IDS_DAYS = 35;
const OLDEST_DAYS = KEEP_IDS_DAYS - 1;
/** The sender's clock may be ahead of ours. */
const MAX_AHEAD_MS = 5 * MINUTE_MS;

export const afterTheFact = optional(
  z
    .boolean()
    .describe(
      "The work is done already. Rate limits and caps refuse nothing, what does not fit is `unpaid` and owed, " +
        `and ids are remembered for ${KEEP_IDS_DAYS} days.`,
    ),
);

export const batchItem = z
  .strictObject({
    id: z
      .string()
      .min(1)
      .max(MAX_IDEMPOTENCY_KEY_CHARACTERS)
      .describe("This charge's idempotency key, in whichever batch it comes."),
    ...chargeFields,
    occurred_at: optional(
      time.describe(`When the work was done, up to ${OLDEST_DAYS} days ago. It is shown on the receipt.`),
    ),
    after_the_fact: optional(z.boolean().describe("For this item, in place of the batch's.")),
  })
  .meta({ id: "BatchItem" });

/** What the items of one batch have in common. */
export interface Shared {
  runtime: Runtime;
  headers: IncomingHttpHeaders;
  now: Instant;
  afterTheFact: boolean;
}

/** An item on its way from JSON to its result. */
export interface Item {
  json: unknown;
  /** Missing where the item has no id. */
  idempotency: Idempotency | undefined;
  afterTheFact: boolean;
  /** What is to be charged, once the item is known to be well formed and its payer is known. */
  charge?: BatchItem;
  outcome?: BatchOutcome;
  /** The charge that an earlier batch or request made under this id. */
  earlier?: [Entry, decimals: number];
}

/** The id is read first, since an item that was charged gets its first result even if it would now be refused. */
export function identifyItem(shared: Shared, json: unknown): Item {
  const own = childOf(json, "after_the_fact");
  const afterTheFact = typeof own === "boolean" ? own : shared.afterTheFact;
  if (!isObject(json) || typeof json.id !== "string" || json.id === "") {
    return { json, afterTheFact, idempotency: undefined };
  }
  const { id, after_the_fact: _, ...body } = json;
  const idempotency = idempotencyOf(id, requestText(createCharge, "", chargeIdentity(body)));
  idempotency.asSent = () => requestText(createCharge, "", Buffer.from(JSON.stringify(body)).toString("latin1"));
  if (afterTheFact) idempotency.keepUntil = shared.now + KEEP_IDS_DAYS * DAY_MS;
  return { json, afterTheFact, idempotency };
}

/** Gives the item its `charge`, or its refusal. For speed, the result is a promise only if the database is asked. */
export function prepareItem({ runtime, headers, now }: Shared, item: Item): Promise<void> | void {
  const refuse = (error: unknown): void => {
    item.outcome = { error };
  };
  try {
    const body = validate(batchItem, item.json, "item");
    checkOccurredAt(body.occurred_at, now);
    const order = Object.assign(orderOf(body, headers), {
      afterTheFact: item.afterTheFact,
      occurredAt: body.occurred_at,
    });
    const accept = (payer: Payer): void => {
      item.charge = { payer, order, idempotency: byEntryId(item.idempotency) as BatchItem["idempotency"] };
    };
    const payer = payerOf(runtime, body);
    return payer instanceof Promise ? payer.then(accept, refuse) : accept(payer);
  } catch (problem) {
    if (!isFareboxError(problem)) throw problem;
    refuse(problem);
    return refuseMalformedOrder(runtime, item.json, problem).catch((error: unknown) => {
      if (isFareboxError(error) && error.code !== "unavailable") refuse(error);
    });
  }
}

function checkOccurredAt(at: Instant | undefined, now: Instant): void {
  if (at === undefined || (at >= now - OLDEST_DAYS * DAY_MS && at <= now + MAX_AHEAD_MS)) return;
  const message =
    at > now
      ? `occurred_at is in the future: it is now ${isoTime(now)}. Check its zone.`
      : `occurred_at is more than ${OLDEST_DAYS} days ago, too long to tell whether it was charged already.`;
  throw invalidRequest("occurred_at", message);
}
