import type { Catalog, PlanTerms } from "@/lib/catalog/types";
import type { Instant } from "@/lib/kit/time";
import { cycleAt } from "@/lib/ledger/core/cycles";
import { termsOf } from "@/lib/ledger/core/plans";
import { ENTRY_COLUMNS, type EntryRow, entryFromRow, NOT_REVERSED } from "@/lib/ledger/rows";
import type { AccountView, Entry } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { chargedFor, passedCap, type Replayer } from "./replay-call";
import { RateReplay } from "./replay-rates";
import { noTotals, slot, type Tally, type Totals } from "./tally";
import { type WindowUse, weighLimit } from "./weigh-limit";

/** Few enough that calls being served hardly wait while a page is repriced. */
const ENTRIES_AT_ONCE = 500;

export interface Run {
  runtime: Runtime;
  live: Catalog;
  draft: Catalog;
  from: Instant;
  to: Instant;
  replayer: Replayer;
  /** Called after each page of entries. It throws to end the run. */
  progress(tally: Tally): Promise<void>;
}

/** Adds one account's calls to `tally`, a page at a time. */
export async function replayAccount(run: Run, accountId: string, tally: Tally): Promise<void> {
  const { runtime, live, draft, replayer } = run;
  const view = await runtime.ledger.read(accountId);
  const [kept, moved] = [view.standing.terms, termsOnceMoved(view, draft)];
  const [keptRates, movedRates] = [new RateReplay(kept), new RateReplay(moved)];
  const totals = new Map<string, Totals>();
  const windows = new Map<string, Map<Instant, WindowUse>>();
  const startOf = (time: Instant): Instant =>
    kept.cycle === "monthly" ? cycleAt(view.standing.anchor, time).start : run.from;
  const windowOf = (pool: string, start: Instant): WindowUse =>
    slot(
      slot(windows, pool, () => new Map()),
      start,
      () => ({ recorded: 0n, live: 0n, repriced: 0n, grants: 0n }),
    );

  // The first cycle may have begun before the 30 days, and its earlier calls count against the same limit.
  for await (const page of usageOf(runtime, accountId, startOf(run.from), run.to)) {
    for (const entry of page) {
      const then = await runtime.catalogs.at(entry.catalogVersion);
      const results = {
        recorded: { pool: entry.pool, units: chargedFor(entry) },
        live: replayer.replay(entry, then, live, kept.id),
        repriced: replayer.replay(entry, then, draft, kept.id),
      };
      const start = startOf(entry.at);
      const reported = entry.kind === "charge" && entry.at >= run.from;
      const sumsOf = (pool: string): Totals[] =>
        reported ? [slot(totals, pool, noTotals), tally.ofOperation(entry.operation ?? "", pool)] : [];
      windowOf(entry.pool, start).grants += entry.fromGrants;
      for (const prices of ["recorded", "live", "repriced"] as const) {
        const { pool, units } = results[prices];
        for (const sums of [windowOf(pool, start), ...sumsOf(pool)]) sums[prices] += units;
      }
      const [liveOperation, operation] = [live, draft].map(({ operations }) => operations.get(entry.operation ?? ""));
      const rated = entry.keyId !== null;
      // An entry is dated at its charge, not its hold, so even the live rate limits may seem to refuse a call that they let in.
      const liveRate = rated && liveOperation && keptRates.admit(entry.at, liveOperation, results.live.units);
      const rate = rated && operation && movedRates.admit(entry.at, operation, results.repriced.units);
      if (!reported) continue;
      tally.calls += 1n;
      for (const sums of sumsOf(entry.pool)) sums.calls += 1n;
      const cap = operation && passedCap(entry, operation, kept, moved);
      if (results.repriced.gap) tally.addGap(entry, results.repriced.gap);
      else if (cap) tally.addGap(entry, { kind: "over_cap", cause: cap });
      else if (rate && !liveRate) tally.addGap(entry, { kind: "over_rate", cause: rate });
    }
    await run.progress(tally);
  }

  for (const [pool, sums] of totals) {
    windowOf(pool, startOf(run.to)).grants += view.balances.get(pool)?.grants ?? 0n;
    const inOrder = [...(windows.get(pool) ?? [])].sort(([a], [b]) => a - b).map(([, window]) => window);
    tally.accounts.push({ accountId, pool, ...sums, ...weighLimit(pool, inOrder, kept, moved) });
  }
}

function termsOnceMoved({ standing }: AccountView, draft: Catalog): PlanTerms {
  const plan = draft.plans.get(standing.terms.id);
  if (!plan || standing.closedAt !== null) return standing.terms;
  return termsOf(draft, { version: draft.version, base: plan }, standing.timeline.present.overrides, standing.controls);
}

/** Charges and opening usage that were not reversed, from `from` up to and including `to`. */
async function* usageOf({ prisma }: Runtime, accountId: string, from: Instant, to: Instant): AsyncGenerator<Entry[]> {
  for (let after = { at: from, seq: 0 }; ; ) {
    const rows = await prisma.$queryRaw<(EntryRow & { counts: boolean })[]>`
      SELECT ${ENTRY_COLUMNS}, e.kind IN ('charge', 'opening') AND ${NOT_REVERSED} AS counts
      FROM (SELECT * FROM entries WHERE account_id = ${accountId} AND (at, seq) > (${new Date(after.at)}, ${after.seq})
        AND at <= ${new Date(to)} ORDER BY at, seq LIMIT ${ENTRIES_AT_ONCE}) e ORDER BY e.at, e.seq`;
    yield rows.flatMap((row) => (row.counts ? entryFromRow(row) : []));
    const last = rows[ENTRIES_AT_ONCE - 1];
    if (!last) return;
    after = entryFromRow(last);
  }
}
