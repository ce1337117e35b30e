import { z } from "zod";
import { decimalsOf } from "@/lib/catalog/by-id";
import type { Breakdown, Catalog } from "@/lib/catalog/types";
import { toCredits } from "@/lib/kit/amounts";
import { isoTime } from "@/lib/kit/time";
import { entryId } from "@/lib/ledger/entry-id";
import { ENTRY_KINDS, type Entry } from "@/lib/ledger/types";
import type { HistoryLine } from "@/lib/usage/bulk-lines";
import { breakdown, credits, creditsOrNull, timestamp } from "../fields";

export const entry = z
  .object({
    id: z.string(),
    kind: z.enum(ENTRY_KINDS),
    created_at: timestamp,
    occurred_at: timestamp.optional().describe("When the work was done, where a batch said so."),
    credits: credits.meta({ type: "number", description: "Charged or granted. Negative for a reversal or take-back." }),
    pool: z.string(),
    remaining: credits.nullable().describe("The balance after it. Null where unlimited."),
    drawn: z.object({ allowance: credits, grants: credits, overage: credits }).describe("Where the credits came from."),
    unpaid: credits,
    debt: credits.meta({
      type: "number",
      description: "How it changed what the account owes. Negative for a payment.",
    }),
    pays: z.string().nullable().describe("The charge whose debt it pays."),
    outcome: z.enum(["served", "failed", "duplicate"]).nullable().describe("Null unless it is a charge."),
    operation: z.string().nullable(),
    route: z.string().nullable().describe("Such as `GET /v1/search`, for a call through the gateway."),
    status: z.int().nullable().describe("The upstream's HTTP status."),
    key_id: z.string().nullable(),
    catalog_version: z.int(),
    inputs: z.unknown().describe("The priced inputs, or null."),
    outputs: z.record(z.string(), z.number()).nullable(),
    shown: z.record(z.string(), z.string()).nullable().describe("What was sent for the operation's `show` parameters."),
    duration_ms: z.int().nullable().describe("How long the call took, where that is known."),
    breakdown: breakdown.nullable(),
    reason: z.string().nullable(),
    hold: z.string().nullable().describe("The hold that it captured."),
    reverses: z.string().nullable().describe("The charge that it reverses."),
    returned: z
      .object({
        credits: credits.meta({ type: "number", description: "Back in the allowance or in grants." }),
        ended: credits.meta({
          type: "number",
          description: "These cannot go back, since their cycle or grant has ended.",
        }),
        regranted: credits.meta({ type: "number", description: "Of the ended ones, those given again as a gift." }),
        overage_dropped: credits.meta({ type: "number", description: "Overage that will not be invoiced." }),
        overage_refunded: credits.meta({ type: "number", description: "Invoiced overage whose money is given back." }),
      })
      .optional()
      .describe("On a reversal: what became of the charge's credits."),
    reversal: z.string().optional().describe("The bulk reversal that made it."),
    charges: z.int().optional().describe("In the credit history: how many of that reversal's charges this line sums."),
    reversed: z
      .boolean()
      .optional()
      .describe("In receipts and lists of requests: whether the charge was reversed since."),
  })
  .meta({ id: "Entry", description: "One line of the ledger. It never changes." });

export type EntryAnswer = z.infer<typeof entry>;

export function breakdownOf({ detail }: Entry): Breakdown {
  const { base = 0, variable = 0, rates, multiplier, description = "" } = detail;
  return { base, variable, rates, multiplier, description };
}

export function toEntry(catalog: Catalog, stored: HistoryLine & { reversed?: boolean }): EntryAnswer {
  const { detail, accountId, reverses } = stored;
  const decimals = decimalsOf(catalog, stored.pool);
  const { returned } = detail;
  const isCharge = stored.kind === "charge";
  return {
    id: stored.id,
    kind: stored.kind,
    created_at: isoTime(stored.at),
    occurred_at: detail.occurredAt === undefined ? undefined : isoTime(detail.occurredAt),
    credits: toCredits(stored.credits, decimals),
    pool: stored.pool,
    remaining: creditsOrNull(stored.remaining, decimals),
    drawn: {
      allowance: toCredits(stored.fromAllowance, decimals),
      grants: toCredits(stored.fromGrants, decimals),
      overage: toCredits(stored.fromOverage, decimals),
    },
    unpaid: toCredits(stored.unpaid, decimals),
    debt: toCredits(BigInt(detail.debt ?? 0), decimals),
    pays: detail.pays ?? null,
    outcome: isCharge ? (stored.outcome ?? "served") : null,
    operation: stored.operation,
    route: detail.route ?? null,
    status: stored.status,
    key_id: stored.keyId,
    catalog_version: stored.catalogVersion,
    inputs: detail.inputs ?? null,
    outputs: detail.outputs ?? null,
    shown: detail.shown ?? null,
    duration_ms: detail.ms ?? null,
    breakdown: isCharge ? breakdownOf(stored) : null,
    reason: detail.reason ?? null,
    hold: detail.hold ?? null,
    reverses: reverses && entryId({ accountId, ...reverses }),
    returned: returned && {
      credits: toCredits(BigInt(returned.credits), decimals),
      ended: toCredits(BigInt(returned.ended), decimals),
      regranted: toCredits(BigInt(returned.regranted), decimals),
      overage_dropped: toCredits(BigInt(returned.overageDropped), decimals),
      overage_refunded: toCredits(BigInt(returned.overageRefunded), decimals),
    },
    reversal: detail.bulk,
    charges: stored.charges,
    reversed: stored.reversed,
  };
}
