import { z } from "zod";
import { previewCatalog } from "@/lib/admin/backtest/preview-catalog";
import { GAPS, type GapKind } from "@/lib/admin/backtest/replay-call";
import { decimalsOf } from "@/lib/catalog/by-id";
import { decodeCatalog } from "@/lib/catalog/format/parse-catalog";
import { toCredits } from "@/lib/kit/amounts";
import { isoTime } from "@/lib/kit/time";
import { credits, timestamp } from "../fields";
import { sellerRoute } from "../route";

const preview = z
  .object({
    live_version: z.int().describe("The version that it was compared with."),
    changes: z.array(
      z.object({
        kind: z.enum(["catalog", "plan", "operation"]),
        name: z.string(),
        what: z.string(),
        before: z.string().nullable(),
        after: z.string().nullable(),
      }),
    ),
    from: timestamp,
    to: timestamp,
    operations: z.array(
      z.object({
        operation: z.string().nullable().describe("Null for charges of a plain amount."),
        pool: z.string(),
        calls: z.int(),
        charged: credits,
        live: credits.meta({ type: "number", description: "The same calls at the live prices." }),
        repriced: credits.meta({ type: "number", description: "The same calls at the new prices." }),
        change_percent: z.number().nullable().describe("From `live` to `repriced`. Null for a rise from 0."),
      }),
    ),
    accounts: z.object({
      active: z.int(),
      changed: z.int().describe("Those whose calls would cost another amount."),
      passing: z.int().describe("Those that would pass their limit, at once or when they are moved."),
    }),
    gaps: z
      .array(z.object({ operation: z.string(), calls: z.int(), why: z.string(), counted: z.string() }))
      .describe("Calls that cannot be repriced, or would be refused."),
  })
  .meta({ id: "CatalogPreview" });

export type PreviewAnswer = z.infer<typeof preview>;

export const previewRoute = sellerRoute({
  name: "previewCatalog",
  method: "POST",
  path: "/catalog/preview",
  scope: "catalog",
  tag: "Catalog",
  summary: "Try a catalog without publishing it",
  description:
    "Gives its changes in words, and prices the calls of the last 30 days again under it. It changes nothing.",
  upload: ["application/yaml", "application/json"],
  maxBodyBytes: (limits) => limits.catalogBytes,
  idempotent: false,
  status: 200,
  answer: preview,
  errors: ["invalid_catalog"],
  async handle({ runtime, bytes }) {
    const { live, draft, differences, from, to, tally, accounts } = await previewCatalog(runtime, decodeCatalog(bytes));
    const operations = [...tally.operations].sort(([a], [b]) => a.localeCompare(b));
    return {
      live_version: live.version,
      changes: differences,
      from: isoTime(from),
      to: isoTime(to),
      accounts,
      operations: operations.map(([, { operation, pool, calls, recorded, live: present, repriced }]) => {
        const decimals = decimalsOf(draft.pools.has(pool) ? draft : live, pool);
        const fromNothing = repriced === 0n ? 0 : null;
        return {
          operation: operation || null,
          pool,
          calls: Number(calls),
          charged: toCredits(recorded, decimals),
          live: toCredits(present, decimals),
          repriced: toCredits(repriced, decimals),
          change_percent: present === 0n ? fromNothing : Number((repriced - present) * 100n) / Number(present),
        };
      }),
      gaps: [...tally.gaps.values()].map(({ operation, kind, cause, calls }) => {
        const { why, counted } = GAPS[kind as GapKind];
        return { operation, calls: Number(calls), why: why(cause), counted };
      }),
    };
  },
});
