import { z } from "zod";
import { reverseCharge } from "@/lib/accounts";
import { decimalsOf } from "@/lib/catalog/by-id";
import { toCredits } from "@/lib/kit/amounts";
import { notFound } from "@/lib/kit/errors";
import { sortedJson } from "@/lib/kit/json";
import type { Charged } from "@/lib/ledger/commands";
import { parseEntryId } from "@/lib/ledger/entry-id";
import type { Idempotency } from "@/lib/ledger/idempotency";
import type { Entry } from "@/lib/ledger/types";
import type { Idempotent } from "@/lib/metering";
import { chargeOrder } from "@/lib/metering";
import type { Runtime } from "@/lib/runtime";
import { breakdownOf, entry, toEntry } from "../answers/entry";
import { breakdown, credits, creditsOrNull, optional, text } from "../fields";
import { remember, sellerRoute } from "../route";
import { ORDER_ERRORS, orderFields, orderOf, outputsField, payerOf } from "./order";

const tag = "Charges";

export const charge = z
  .object({
    id: z.string().describe("Its entry in the ledger."),
    charged: credits,
    remaining: credits.nullable().describe("Null where unlimited."),
    pool: z.string(),
    breakdown,
  })
  .meta({ id: "Charge" });

export const chargeFields = {
  ...orderFields,
  outputs: outputsField,
  duration_ms: optional(z.int().min(0).describe("How long the call took, for its receipt.")),
};

export const createCharge = sellerRoute({
  name: "createCharge",
  method: "POST",
  path: "/charges",
  scope: "meter",
  tag,
  summary: "Charge an account",
  description: "Checks, prices and records one call. It answers once the charge is committed.",
  body: z.strictObject(chargeFields),
  status: 201,
  answer: charge,
  errors: ORDER_ERRORS,
  identity: chargeIdentity,
  replay: async (runtime, id) => toCharge(...(await storedCharge(runtime, id))),
  async handle({ runtime, body, headers, idempotency }) {
    const known = payerOf(runtime, body);
    const payer = known instanceof Promise ? await known : known;
    const charged = await chargeOrder(runtime, payer, orderOf(body, headers), byEntryId(idempotency));
    return toCharge(charged.entry, charged.balance.pool.decimals);
  },
});

const get = sellerRoute({
  name: "getCharge",
  method: "GET",
  path: "/charges/{id}",
  scope: "read",
  tag,
  summary: "Read a charge's receipt",
  status: 200,
  answer: entry
    .extend({
      account: z.string(),
      charged: credits.meta({ type: "number", description: "The same as `credits`." }),
      reversed_by: entry.nullable().describe("The entry that reversed it."),
    })
    .meta({ id: "Receipt" }),
  async handle({ runtime: { ledger, catalogs }, id }) {
    const found = await ledger.findEntry(id);
    if (found?.entry.kind !== "charge") throw notFound("charge");
    const catalog = await catalogs.at(found.entry.catalogVersion);
    const receipt = toEntry(catalog, { ...found.entry, reversed: found.reversal !== null });
    const reversedBy = found.reversal && toEntry(catalog, found.reversal);
    return { ...receipt, account: found.entry.accountId, charged: receipt.credits, reversed_by: reversedBy };
  },
});

const reverse = sellerRoute({
  name: "reverseCharge",
  method: "POST",
  path: "/charges/{id}/reverse",
  scope: "billing",
  tag,
  summary: "Reverse a charge",
  description:
    "Returns the credits to where they came from, and `returned` says what became of them. " +
    "A charge is reversed once: asking again gives the same entry.",
  body: z.strictObject({
    reason: optional(text),
    regrant: optional(z.boolean().describe("Gives the credits whose cycle or grant has ended as a gift.")),
  }),
  status: 200,
  answer: entry,
  async handle(request) {
    const { runtime, caller, id, body } = request;
    const accountId = parseEntryId(id)?.accountId;
    if (!accountId) throw notFound("charge");
    return runtime.ledger.transact(accountId, async (locked) => {
      const reversal = await reverseCharge(locked, caller, { entryId: id, ...body });
      return remember(request, locked.tx, toEntry(locked.catalog, reversal.entry));
    });
  },
});

/** A charge is the same however its JSON is spaced or ordered. A field that is null counts as left out. */
export function chargeIdentity(json: unknown): string {
  return sortedJson(json, { withoutNulls: true });
}

const idOfEntry = (charged: Charged): string => charged.entry.id;

/** The entry holds the whole answer, so an Idempotency-Key need store only its id. */
export function byEntryId(idempotency: Idempotency | undefined): Idempotent<Charged> {
  if (!idempotency) return undefined;
  const { key, fingerprint, keepUntil } = idempotency;
  return { key, fingerprint, keepUntil, answer: idOfEntry };
}

export async function storedCharge({ ledger, catalogs }: Runtime, id: string): Promise<[Entry, decimals: number]> {
  const found = await ledger.findEntry(id);
  if (!found) throw new Error(`An Idempotency-Key names the entry ${id}, which is not stored`);
  return [found.entry, decimalsOf(await catalogs.at(found.entry.catalogVersion), found.entry.pool)];
}

export function toCharge(stored: Entry, decimals: number): z.infer<typeof charge> {
  return {
    id: stored.id,
    charged: toCredits(stored.credits, decimals),
    remaining: creditsOrNull(stored.remaining, decimals),
    pool: stored.pool,
    breakdown: breakdownOf(stored),
  };
}

export const chargeRoutes = [createCharge, get, reverse];
