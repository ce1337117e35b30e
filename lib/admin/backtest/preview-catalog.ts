import { invalidCatalog } from "@/lib/catalog/format/parse-catalog";
import type { Catalog } from "@/lib/catalog/types";
import type { Instant } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { checkDraft } from "../catalog/catalog-draft";
import { compareCatalogs, type Difference } from "../catalog/compare-catalogs";
import { replayAccount } from "./replay-account";
import { activeAccounts, runUpToNow } from "./replay-all";
import { Tally } from "./tally";

export interface CatalogPreview {
  live: Catalog;
  draft: Catalog;
  differences: Difference[];
  from: Instant;
  to: Instant;
  tally: Tally;
  /** Those with calls in the period, those whose calls would cost another amount, and those then past their limit. */
  accounts: { active: number; changed: number; passing: number };
}

/** What publishing `source` would change, with its backtest. It leaves the console's draft and backtest alone. */
export async function previewCatalog(runtime: Runtime, source: string): Promise<CatalogPreview> {
  const live = await runtime.catalogs.fresh();
  const { catalog: draft, mistakes } = await checkDraft(runtime, source);
  if (!draft || mistakes.length > 0) throw invalidCatalog(mistakes);
  const run = runUpToNow(runtime, live, draft);
  const [tally, accounts] = [new Tally(), { active: 0, changed: 0, passing: 0 }];
  for await (const id of activeAccounts(run)) {
    await replayAccount(run, id, tally);
    const pools = tally.accounts.splice(0);
    if (pools.length > 0) accounts.active += 1;
    if (pools.some((each) => each.repriced !== each.live)) accounts.changed += 1;
    if (pools.some(({ passes }) => passes)) accounts.passing += 1;
  }
  return { live, draft, differences: compareCatalogs(live, draft), from: run.from, to: run.to, tally, accounts };
}
