import { parse, stringify } from "lossless-json";
import { makeGuide } from "@/lib/guide";
import type { Environment } from "@/lib/kit/environment";
import { linksOf } from "@/lib/kit/seller-links";
import { readCatalogFile } from "./catalog";
import { readSome } from "./settings";

/** Prints what /pricing/guide.md or /pricing.json would give for a catalog, with no server and no database. */
export async function printGuide(environment: Environment, name: string, { json = false }): Promise<void> {
  const values = readSome(
    environment,
    ...(["FAREBOX_MAX_CATALOG_BYTES", "FAREBOX_BRAND_NAME", "FAREBOX_URL"] as const),
    ...(["FAREBOX_SUPPORT_URL", "FAREBOX_DOCS_URL", "FAREBOX_TERMS_URL", "FAREBOX_PRIVACY_URL"] as const),
  );
  const catalog = readCatalogFile(name, values.FAREBOX_MAX_CATALOG_BYTES);
  const site = { name: values.FAREBOX_BRAND_NAME, url: values.FAREBOX_URL ?? null, links: linksOf(values) };
  const guide = await makeGuide(catalog, site);
  process.stdout.write(json ? `${stringify(parse(guide.json), null, 2)}\n` : guide.markdown);
}
