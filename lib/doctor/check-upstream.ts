import { sampleRequest } from "@/lib/catalog/describing/sample-request";
import { loadingCatalog } from "@/lib/catalog/format/parse-catalog";
import { readCatalogSource } from "@/lib/catalog/presets";
import { CatalogStore } from "@/lib/catalog/store";
import type { Catalog } from "@/lib/catalog/types";
import { messageOf } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { isLoopback, type Settings } from "@/lib/kit/settings";
import { sqlOn } from "@/lib/kit/sql";
import { inTurns } from "@/lib/kit/steps";
import { ask } from "./ask";
import { type Finding, ok, problem, warning } from "./finding";

/** Sends one of the catalog's GET requests without the secret, and again with it. Any other method could change something. */
export async function* checkUpstream(settings: Settings, kit: Kit | null): AsyncGenerator<Finding> {
  if (!settings.gateway) return yield ok("The gateway is off, since FAREBOX_UPSTREAM_URL is not set.");
  const { upstreamUrl } = settings.gateway;
  const samples = [...(await findCatalog(settings, kit)).operations.values()].map((each) => sampleRequest(each));
  const path = samples.find((sample) => sample?.method === "GET")?.path ?? "/";
  const call = (headers?: Record<string, string>): ReturnType<typeof ask> =>
    ask(upstreamUrl.replace(/\/+$/, "") + path, headers).catch((error: unknown) => {
      throw new Error(
        `${upstreamUrl} cannot be reached: ${messageOf(error)}. Start your API, or correct FAREBOX_UPSTREAM_URL.`,
      );
    });

  const bare = await call();
  if (bare.headers["x-farebox-request-id"]) {
    return yield problem(`${upstreamUrl} leads to Farebox. Set FAREBOX_UPSTREAM_URL to your own API.`);
  }
  if (bare.status < 300) {
    const found = `Your API serves GET ${path} without the secret, so whoever can reach it pays nothing.`;
    const judge = isLoopback(new URL(upstreamUrl).hostname) ? warning : problem;
    return yield judge(`${found} Have it refuse calls whose X-Farebox-Secret is not FAREBOX_UPSTREAM_SECRET.`);
  }
  const { status } = await call({ "x-farebox-secret": settings.upstreamSecret });
  const isRefusal = (code: number): boolean => code === 401 || code === 403;
  if (isRefusal(status)) {
    yield problem(
      `Your API answers GET ${path} with ${status} even with the secret. Give it the value of FAREBOX_UPSTREAM_SECRET.`,
    );
  } else if (isRefusal(bare.status) || status < 300)
    yield ok("Your API refuses a call without the secret, and takes one with it.");
  else
    yield warning(
      `Your API answers GET ${path} with ${bare.status}, which does not show whether it checks the secret. Check FAREBOX_UPSTREAM_URL and the catalog's routes.`,
    );
}

/** The live catalog, or else the one that a first start would publish. */
async function findCatalog({ catalog, root, limits }: Settings, kit: Kit | null): Promise<Catalog> {
  const live = kit && (await new CatalogStore(sqlOn(kit.db.pool), kit.clock).fresh().catch(() => null));
  return live ?? inTurns(loadingCatalog(readCatalogSource(catalog, root, limits.catalogBytes), 1));
}
