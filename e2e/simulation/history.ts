import type { Decision, DrawQuery, DrawTotals, History } from "@/lib/ledger/core/decision";

/** An account's history with no database: the list of its own decisions, which may go on growing. */
export function historyOf(decisions: readonly Decision[]): History {
  const all = <Item>(of: (decision: Decision) => readonly Item[]): Item[] => decisions.flatMap(of);

  function sumDraws({ era, from, to, firstFrom, pools }: DrawQuery): DrawTotals {
    const draws = all((decision) => decision.draws).filter((draw) => draw.era === era);
    const times = draws.flatMap(({ at }) => (at >= firstFrom ? at : [])).sort((a, b) => a - b);
    const drawn = (pool: string, at: number): bigint =>
      draws.reduce((sum, draw) => (draw.pool === pool && draw.at === at ? sum + draw.allowance : sum), 0n);
    return {
      sums: draws.filter(({ at }) => at >= from && at < (to ?? Infinity)),
      firstDrawAt: times[0] ?? null,
      firstDrawnAt: pools.map((pool) => ({ pool, at: times.find((at) => drawn(pool, at) > 0n) ?? null })),
    };
  }

  const history: History = {
    draws: sumDraws,
    duplicates: (fingerprint) => {
      const marks = all(({ events }) => events.filter((event) => event.type === "duplicate"));
      const mark = marks.findLast((event) => event.fingerprint === fingerprint)?.mark;
      return mark && !history.entry(mark.entryId)?.reversal ? [mark] : [];
    },
    debtPayments: ({ id }) => all(({ entries }) => entries).filter(({ detail }) => detail.pays === id),
    debtEntries: (_pool, fromSeq) => all(({ entries }) => entries).filter(({ seq }) => seq >= fromSeq),
    ending: (id) => all(({ holds }) => holds).findLast(({ hold }) => hold.id === id)?.ending ?? null,
    grant: (id) => all(({ changedGrants }) => changedGrants).findLast((grant) => grant.id === id) ?? null,
    entry: (id) => {
      const entries = all((decision) => decision.entries);
      const entry = entries.find((each) => each.id === id);
      return entry ? { entry, reversal: entries.find(({ reverses }) => reverses?.seq === entry.seq) ?? null } : null;
    },
  };
  return history;
}
