import { z } from "zod";
import { recordAudit } from "@/lib/audit";
import { decodeCatalog } from "@/lib/catalog/format/parse-catalog";
import { publishCatalog } from "@/lib/catalog/publish-catalog";
import type { Catalog } from "@/lib/catalog/types";
import { checkedText } from "@/lib/kit/text";
import type { Runtime } from "@/lib/runtime";
import { text, wholeInQuery } from "../fields";
import { sellerRoute } from "../route";

const tag = "Catalog";

const catalog = z
  .object({
    version: z.int(),
    source: z.string().describe("The text as it was published, comments and all."),
    currency: z.string(),
    payments: z.boolean().describe("Whether Farebox bills these plans through Stripe."),
    pools: z.array(z.object({ id: z.string(), name: z.string(), decimals: z.int() })),
    plans: z.array(z.object({ id: z.string(), name: z.string() })),
    operations: z.array(z.object({ id: z.string(), name: z.string(), pool: z.string() })),
    warnings: z
      .array(z.object({ line: z.int(), column: z.int(), path: z.string(), message: z.string() }))
      .describe("What is allowed but seldom meant."),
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
    "New prices apply at once. Accounts keep their plan's terms until they are moved. " +
    "The text that is live already makes no new version.",
  query: z.strictObject({
    based_on: wholeInQuery(1, 2 ** 31 - 1)
      .optional()
      .describe("Refuses with 409 if this version is no longer live."),
    note: text.optional().describe("Shown in the catalog's history."),
  }),
  upload: ["application/yaml", "application/json"],
  maxBodyBytes: (limits) => limits.catalogBytes,
  status: 200,
  answer: catalog,
  errors: ["invalid_catalog", "conflict"],
  async handle({ runtime, caller, bytes, query }) {
    const note = query.note ? checkedText("note", query.note) : null;
    const publication = { source: decodeCatalog(bytes), by: caller.name, note, basedOn: query.based_on };
    await runtime.catalogs.check(publication.source);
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

function toCatalog(
  { settings }: Runtime,
  { version, source, currency, pools, plans, operations, warnings }: Catalog,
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
  };
}

export const catalogRoutes = [get, publish];
