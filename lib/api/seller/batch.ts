import { parse as parseLosslessly } from "lossless-json";
import { z } from "zod";
import { decimalsOf } from "@/lib/catalog/by-id";
import { errorReply } from "@/lib/http";
import { toCredits } from "@/lib/kit/amounts";
import { FareboxError, isFareboxError } from "@/lib/kit/errors";
import { exactNumber } from "@/lib/kit/json";
import { isSameRequest, recallAnswers } from "@/lib/ledger/idempotency";
import type { Entry } from "@/lib/ledger/types";
import { chargeBatch } from "@/lib/metering";
import type { Runtime } from "@/lib/runtime";
import { credits } from "../fields";
import { errorBody, exhaustedBody } from "../openapi/describe-api";
import { sellerRoute } from "../route";
import { afterTheFact, batchItem, type Item, identifyItem, prepareItem } from "./batch-item";
import { charge, createCharge, toCharge } from "./charges";

const MAX_ITEMS = 1000;
const ID_TAKEN = new FareboxError(
  "idempotency_conflict",
  "This id was used for another charge or request. Give each charge an id of its own.",
);

const charged = charge
  .extend({
    status: z.literal(201),
    unpaid: credits.optional().describe("After the fact: the part of the price that did not fit, and is owed."),
    replayed: z.literal(true).optional().describe("This id was charged before, and this is its first result."),
  })
  .meta({ id: "BatchCharge" });
const refusal = { status: z.int().describe("The HTTP status that this charge alone would have had.") };
const result = z
  .union([charged, errorBody.extend(refusal), exhaustedBody.extend(refusal)])
  .meta({ id: "BatchResult", description: "A charge, or the error that refused it." });

export type ChargeResult = z.infer<typeof result>;

function bodyOf<Each>(each: z.ZodType<Each>): z.ZodType<{ charges: Each[]; after_the_fact?: boolean }> {
  const charges = z.array(each).min(1, `must have 1 to ${MAX_ITEMS} items`).max(MAX_ITEMS);
  return z.strictObject({ charges, after_the_fact: afterTheFact });
}

export const createCharges = sellerRoute({
  name: "createCharges",
  method: "POST",
  path: "/charges/batch",
  scope: "meter",
  tag: createCharge.tag,
  summary: "Charge in a batch",
  description:
    "Answers once every item is committed or refused, with a result for each in the order given. " +
    "One bad item fails alone, and an account's items are decided in order. Send a batch again freely: an id is charged once.",
  body: bodyOf(z.unknown()),
  describedBody: bodyOf(batchItem),
  status: 200,
  answer: z.object({ results: z.array(result) }).meta({ id: "BatchResults" }),
  idempotent: false,
  async handle({ runtime, body, headers }) {
    const shared = { runtime, headers, now: runtime.clock.now(), afterTheFact: body.after_the_fact === true };
    const items = body.charges.map((json) => identifyItem(shared, json));
    const firsts = firstOfEach(items);
    const distinct = items.filter((item, place) => firsts[place] === item);
    await Promise.all(distinct.flatMap((item) => prepareItem(shared, item) ?? []));
    const outcomes = await chargeBatch(
      runtime,
      distinct.flatMap((item) => item.charge ?? []),
    );
    for (const item of distinct) if (item.charge) item.outcome = outcomes.get(item.charge);
    const refused = refusedItems(distinct);
    await recallCharges(runtime, refused).catch((error: unknown) => {
      for (const item of refused) item.outcome = { error };
    });

    const results = firsts.map((first, place): ChargeResult => {
      const { earlier, outcome = { error: new Error("An item was never decided") } } = first;
      if (earlier) return toResult(first, ...earlier, true);
      if ("error" in outcome) return toRefusal(runtime, outcome.error);
      return toResult(first, outcome.entry, outcome.balance.pool.decimals, first !== items[place]);
    });
    // A batch of which nothing could be served is a 503 itself, so that clients and their retries see it.
    const [{ outcome } = {}] = distinct;
    if (outcome && "error" in outcome && results.every(({ status }) => status === 503)) throw outcome.error;
    return { results };
  },
});

/** For each item, the first one in the batch that is the same. Only that one goes to the ledger. */
function firstOfEach(items: readonly Item[]): Item[] {
  const byKey = new Map<string, Item>();
  return items.map((item) => {
    if (!item.idempotency) return item;
    const first = byKey.get(item.idempotency.key);
    if (!first) byKey.set(item.idempotency.key, item);
    const isSame =
      first?.idempotency?.fingerprint === item.idempotency.fingerprint && first.afterTheFact === item.afterTheFact;
    return isSame ? first : item;
  });
}

/** The items that were refused, and whose id may have been used before. */
function refusedItems(items: readonly Item[]): Item[] {
  // A refusal stands if only a later item of this batch took its id, so the items are gone through from the last.
  const takenLater = new Set<string>();
  return items.toReversed().filter(({ idempotency, outcome }) => {
    if (!idempotency || !outcome) return false;
    if (!("error" in outcome)) takenLater.add(idempotency.key);
    return "error" in outcome && !isFareboxError(outcome.error, "unavailable") && !takenLater.has(idempotency.key);
  });
}

/** Gives each item its `earlier` charge if there is one, or a 409 if its id was used for something else. */
async function recallCharges({ prisma, ledger, catalogs }: Runtime, items: readonly Item[]): Promise<void> {
  if (items.length === 0) return;
  const wanted = items.flatMap(({ idempotency }) => idempotency ?? []);
  const stored = await recallAnswers(prisma, wanted);
  const entries = await ledger.findEntries([...stored.values()].map(({ answer }) => answer));
  for (const item of items) {
    const first = item.idempotency && stored.get(item.idempotency.key);
    if (!item.idempotency || !first) continue;
    const entry = isSameRequest(item.idempotency, first.fingerprint) && entries.get(first.answer);
    if (entry) item.earlier = [entry, decimalsOf(await catalogs.at(entry.catalogVersion), entry.pool)];
    else item.outcome = { error: ID_TAKEN };
  }
}

function toResult(item: Item, entry: Entry, decimals: number, replayed: boolean): ChargeResult {
  const answer: z.infer<typeof charged> = { status: 201, ...toCharge(entry, decimals) };
  if (item.afterTheFact || entry.unpaid > 0n) answer.unpaid = toCredits(entry.unpaid, decimals);
  if (replayed) answer.replayed = true;
  return answer;
}

function toRefusal(runtime: Runtime, error: unknown): ChargeResult {
  const { status, body } = errorReply(runtime, error);
  return { status, ...(parseLosslessly(body, null, exactNumber) as z.infer<typeof errorBody>) };
}
