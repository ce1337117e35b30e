import { setImmediate as nextTurn } from "node:timers/promises";
import { publicPacks } from "@/lib/catalog/describing/describe-packs";
import { describeRules } from "@/lib/catalog/describing/describe-rules";
import { publicCatalog } from "@/lib/catalog/describing/public-catalog";
import type { Catalog } from "@/lib/catalog/types";
import { stringifyJson } from "@/lib/kit/json";
import type { SellerLinks } from "@/lib/kit/seller-links";
import type { Runtime } from "@/lib/runtime";
import { type Block, paragraph, type Section } from "./blocks";
import {
  type OperationData,
  operationData,
  packData,
  planData,
  scenarioData,
  signupCreditsData,
  unlessRefused,
} from "./pricing-data";
import { partToMarkdown } from "./to-markdown";
import { writeSections } from "./write-guide";
import { limitsTable, operationPart, scenarioPart } from "./write-prices";

/** How many operations are worked on before waiting calls get their turn. */
const OPERATIONS_PER_TURN = 10;

export interface Site {
  name: string;
  /** Null offline, unless FAREBOX_URL is set. */
  url: string | null;
  links: SellerLinks;
}

/** A catalog as its customers are told it. */
export interface Guide {
  title: string;
  lead: string;
  sections: readonly Section[];
  /** These three are for the pricing page. */
  operations: readonly OperationData[];
  rules: readonly string[];
  limits: Block | null;
  markdown: string;
  json: string;
}

/** The guide of the live catalog, made once for each version. */
export function readGuide({ shared, catalogs, settings }: Runtime): Promise<Guide> {
  const catalog = catalogs.current;
  const cache = shared("guide", (): { version?: number; guide?: Promise<Guide> } => ({}));
  if (!cache.guide || cache.version !== catalog.version) {
    cache.version = catalog.version;
    cache.guide = makeGuide(catalog, { name: settings.brand.name, url: settings.url, links: settings.links });
  }
  return cache.guide;
}

export async function makeGuide(whole: Catalog, site: Site): Promise<Guide> {
  const catalog = publicCatalog(whole);
  const operations = await inTurns([...catalog.operations.values()], OPERATIONS_PER_TURN, (operation) => {
    const data = operationData(catalog, operation);
    return { data, json: stringifyJson(data), part: operationPart(catalog, data) };
  });
  const priced = await inTurns(catalog.scenarios, 1, (scenario) =>
    unlessRefused(() => scenarioData(catalog, scenario)),
  );
  const scenarios = priced.filter((scenario) => scenario !== null);
  const sections = writeSections(catalog, {
    operations: operations.map(({ data }) => data),
    operationParts: operations.map(({ part }) => part),
    scenarioParts: scenarios.map((scenario, index) => scenarioPart(catalog, scenario, index, site.url)),
    links: site.links,
  });

  const title = `${site.name} credits guide`;
  const lead =
    "What each call costs, and how credits work. This guide is written from the prices that your calls are charged at.";
  const markdown = [partToMarkdown({ title, blocks: [paragraph(lead)] }, 1)];
  for (const section of sections) {
    const parts = await inTurns(section.parts ?? [], 5 * OPERATIONS_PER_TURN, (part) => partToMarkdown(part, 3));
    markdown.push([partToMarkdown(section, 2), ...parts].join("\n\n"));
  }
  const rules = describeRules(catalog);
  const head = stringifyJson({
    currency: catalog.currency,
    pools: [...catalog.pools.values()],
    signup_plan: catalog.signupPlan,
    cycle_anchor: catalog.cycleAnchor,
    top_ups: [...catalog.plans.values()].some(({ topUpRate }) => topUpRate.size > 0) ? catalog.topUps : null,
    signup_credits: signupCreditsData(catalog),
    packs: publicPacks(catalog).map((pack) => packData(catalog, pack)),
    responses: catalog.responses,
    rules,
    plans: [...catalog.plans.values()].map((plan) => planData(catalog, plan)),
    scenarios,
  });
  return {
    title,
    lead,
    sections,
    rules,
    limits: limitsTable(catalog),
    operations: operations.map(({ data }) => data),
    markdown: `${markdown.join("\n\n")}\n`,
    // Each operation was written as JSON in its own turn.
    json: `${head.slice(0, -1)},"operations":[${operations.map(({ json }) => json).join(",")}]}\n`,
  };
}

/** The process that makes the guide also serves calls, so a long list is worked through a little at a time. */
async function inTurns<Item, Result>(
  items: readonly Item[],
  perTurn: number,
  work: (item: Item) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) if (results.push(work(item)) % perTurn === 0) await nextTurn();
  return results;
}
