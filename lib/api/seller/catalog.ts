import { z } from "zod";
import { callOffCatalog, scheduleCatalog } from "@/lib/admin/catalog/schedule-catalog";
import { recordAudit } from "@/lib/audit";
import { decodeCatalog } from "@/lib/catalog/format/parse-catalog";
import { publishCatalog } from "@/lib/catalog/publish-catalog";
import type { Catalog, NextCatalog } from "@/lib/catalog/types";
import { checkedText } from "@/lib/kit/text";
import { isoTime } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { text, time, timestamp, wholeInQuery } from "../fields";
import { sellerRoute } from "../route";
import { previewRoute } from "./catalog-preview";

const tag = "Catalog";

const warnings = z
  .array(z.object({ line: z.int(), column: z.int(), path: z.string(), message: z.string() }))
  .describe("What is allowed but seldom meant.");

const scheduled = z
  .object({
    version: z.int().describe("The version that it will be."),
    effective_at: timestamp,
    source: z.string(),
    warnings,
  })
  .meta({ id: "ScheduledCatalog" });

export type ScheduledAnswer = z.infer<typeof scheduled>;

const catalog = z
  .object({
    version: z.int(),
    source: z.string().describe("The text as it was published, comments and all."),
    currency: z.string(),
    payments: z.boolean().describe("Whether Farebox bills these plans through Stripe."),
    pools: z.array(z.object({ id: z.string(), name: z.string(), decimals: z.int() })),
    plans: z.array(z.object({ id: z.string(), name: z.string() })),
    operations: z.array(z.object({ id: z.string(), name: z.string(), pool: z.string() })),
    warnings,
    scheduled: scheduled.nullable().describe("The version that waits to follow it."),
  })
  .meta({ id: "Catalog" });

export type CatalogAnswer = z.infer<typeof catalog>;

const get = sellerRoute({
  name: "getCatalog",
  method: "GET",
  path: "/catalog",
  scope: "read",
  tag,
  summary: "Read the live catalog",
  status: 200,
  answer: catalog,
  handle: async ({ runtime }) => toCatalog(runtime, await runtime.catalogs.fresh()),
});

const publish = sellerRoute({
  name: "publishCatalog",
  method: "PUT",
  path: "/catalog",
  scope: "catalog",
  tag,
  summary: "Publish a catalog",
  description:
    "New prices apply at once, or from `effective_at`. Accounts keep their plan's terms until they are moved. " +
    "The text that is live already makes no new version. While a scheduled version waits, publishing gets 409.",
  query: z.strictObject({
    based_on: wholeInQuery(1, 2 ** 31 - 1)
      .optional()
      .describe("Refuses with 409 if this version is no longer live."),
    effective_at: time.optional().describe("Schedules it for this time, and tells the customers whom it affects."),
    note: text.optional().describe("Shown in the catalog's history."),
  }),
  upload: ["application/yaml", "application/json"],
  maxBodyBytes: (limits) => limits.catalogBytes,
  status: 200,
  answer: catalog,
  also: { parameter: "effective_at", status: 202, answer: scheduled },
  errors: ["invalid_catalog", "conflict"],
  async handle({ runtime, caller, bytes, query }) {
    const note = query.note ? checkedText("note", query.note) : null;
    const publication = { source: decodeCatalog(bytes), by: caller.name, note, basedOn: query.based_on };
    const at = query.effective_at;
    if (at !== undefined) return toScheduled(await scheduleCatalog(runtime, caller, { ...publication, at }));
    await runtime.catalogs.prepare(publication.source);
    const published = await runtime.prisma.$transaction(async (tx) => {
      const result = await publishCatalog(runtime, tx, publication);
      const { version } = result.catalog;
      const change = { summary: `Published version ${version} of the catalog`, data: { version } };
      if (result.changed)
        await recordAudit(tx, caller, runtime.clock.now(), { action: "catalog.published", ...change });
      return result.catalog;
    });
    await runtime.catalogs.fresh();
    return toCatalog(runtime, published);
  },
});

const callOff = sellerRoute({
  name: "callOffCatalog",
  method: "DELETE",
  path: "/catalog/scheduled",
  scope: "catalog",
  tag,
  summary: "Call off the scheduled catalog",
  description: "Its notices leave the pricing page and the portal. Owners get no second mail.",
  status: 204,
  answer: z.void(),
  errors: ["not_found"],
  handle: ({ runtime, caller }) => callOffCatalog(runtime, caller),
});

function toScheduled({ at, catalog: { version, source, warnings } }: NextCatalog): ScheduledAnswer {
  return { version, effective_at: isoTime(at), source, warnings: [...warnings] };
}

function toCatalog(
  { settings }: Runtime,
  { version, source, currency, pools, plans, operations, warnings, next }: Catalog,
): CatalogAnswer {
  return {
    version,
    source,
    currency,
    payments: settings.stripe !== null,
    pools: [...pools.values()],
    plans: [...plans.values()].map(({ id, name }) => ({ id, name })),
    operations: [...operations.values()].map(({ id, name, pool }) => ({ id, name, pool: pool.id })),
    warnings: [...warnings],
    scheduled: next ? toScheduled(next) : null,
  };
}

export const catalogRoutes = [get, publish, callOff, previewRoute];
