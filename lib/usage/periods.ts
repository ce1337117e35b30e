import type { Kit } from "@/lib/kit/kit";
import type { Instant } from "@/lib/kit/time";
import { cycleAt } from "@/lib/ledger/core/cycles";
import { outlineTerms } from "@/lib/ledger/core/past-terms";
import type { AccountView, EndedTerms, TermsOutline } from "@/lib/ledger/types";
import type { Span } from "./calendar";

/** A span of an account's usage. With `era`, calls from before or after a move of the billing day are left out. */
export interface UsageSpan extends Span {
  era?: number;
}

/** A cycle, or on a rolling plan a calendar month in UTC. A change of billing day or of cycle cuts a period short. */
export interface Period extends Span {
  id: string;
  /** The terms at the period's end. */
  terms: TermsOutline;
  /** The calls that count in it. The last period of an era also has those of its last instant. */
  usage: Required<UsageSpan>;
  /** The payments that count in it. A first payment is made a moment before the cycle that it buys is opened. */
  money: Span;
  /** No window of these terms reaches back past this. */
  floor: Instant;
  /** Whether the allowance that is left at the end goes on into the next period. */
  continues: boolean;
  /** The terms at the end of the period before, if its allowance went on into this one. */
  follows?: TermsOutline;
  /** The last entry of the period's era, once that has ended. */
  eraLastSeq: number | null;
}

/** Terms that follow each other with the same billing day and the same kind of cycle. */
interface Run {
  terms: [TermsOutline, ...TermsOutline[]];
  from: Instant;
}

const CALENDAR_ANCHOR = 0;

/** Every period of the account, newest first. The first is the present one. */
export async function readPeriods({ prisma }: Kit, view: AccountView): Promise<[Period, ...Period[]]> {
  const accountId = view.id;
  const rows = await prisma.pastTerms.findMany({ where: { accountId }, orderBy: { position: "asc" } });
  const past = rows.map(({ terms }) => terms as unknown as EndedTerms);
  const { era } = past[0] ?? view.window;
  // Release 0.1.0 kept no past terms, so only its last draw before a move of the billing day says when that was.
  const lastOlder =
    era > 0 &&
    (await prisma.draw.findFirst({
      where: { accountId, era: { lt: era } },
      orderBy: [{ era: "desc" }, { at: "desc" }],
    }));
  const present = outlineTerms(view.standing, view.window.era);
  return cutPeriods(past, present, lastOlder ? lastOlder.at.getTime() : 0, view);
}

function cutPeriods(
  past: readonly EndedTerms[],
  present: TermsOutline,
  floor: Instant,
  view: AccountView,
): [Period, ...Period[]] {
  const periods: Period[] = [];
  let next: { from: Instant; era: number } | undefined;
  for (const run of runsOf(past, present, floor).reverse()) {
    const [{ era, since }] = run.terms;
    const endsEra = next !== undefined && next.era !== era;
    const eraLast = era === present.era ? undefined : past.findLast((terms) => terms.era === era);
    const end = endsEra && eraLast ? eraLast.endedAt : next?.from;
    const isFirst = run.terms[0] === (past[0] ?? present);
    const start = isFirst ? Math.max(floor, monthOf(run.terms[0], Math.min(since, view.now)).from) : run.from;
    // A window that began before this run did has taken over all of the run's calls.
    if (end !== undefined && !endsEra && end <= (isFirst ? Math.max(start, since) : start)) continue;
    // A trial is one period. Its last terms have its end, since it may have been extended.
    const trial = run.terms.at(-1)?.trial;
    const from = Math.min(start, end ?? view.now);
    const spans = trial ? [{ from, to: end ?? trial.end }] : cutRun(run.terms[0], from, end, view.now);
    for (const [place, span] of spans.reverse().entries()) {
      const last = run.terms.at(-1) as TermsOutline;
      const terms = run.terms.find((one) => "endedAt" in one && (one as EndedTerms).endedAt >= span.to) ?? last;
      const ended =
        place === spans.length - 1 && past.findLast((one) => one.era === era - 1 && one.endedAt === span.from);
      const newer = periods.at(-1);
      // A trial begins and ends an era with no move of the billing day, unless it ends by a subscription.
      const keptDay = ended && (trial || ended.trial) && ended.anchor === terms.anchor;
      const paidFrom = keptDay
        ? Math.min(since, span.from)
        : ended
          ? cycleAt(terms.anchor, span.from).start
          : span.from;
      const paidTo = newer?.money.from ?? span.to;
      const continues = !newer || (place > 0 && terms.cycle !== "monthly");
      if (newer && continues) newer.follows = terms;
      periods.push({
        ...span,
        id: `${era}-${span.from.toString(36)}`,
        terms: place === 0 ? last : terms,
        floor: run.from,
        usage: { era, from: span.from, to: span.to + (place === 0 && endsEra ? 1 : 0) },
        money: { from: Math.min(paidFrom, paidTo), to: paidTo },
        continues,
        eraLastSeq: eraLast?.lastSeq ?? null,
      });
    }
    next = { from: start, era };
  }
  return periods as [Period, ...Period[]];
}

function runsOf(past: readonly EndedTerms[], present: TermsOutline, floor: Instant): Run[] {
  const runs: Run[] = [];
  let eraFrom = floor;
  for (const [place, terms] of [...past, present].entries()) {
    const before = past[place - 1];
    if (!before) runs.push({ terms: [terms], from: floor });
    else if (before.era !== terms.era) {
      eraFrom = before.endedAt;
      runs.push({ terms: [terms], from: eraFrom });
    } else if (before.cycle !== terms.cycle)
      runs.push({ terms: [terms], from: Math.max(eraFrom, before.nextWindowFrom) });
    else runs.at(-1)?.terms.push(terms);
  }
  return runs;
}

/** A run with no end goes on to the end of the period that holds `now`. */
function cutRun(terms: TermsOutline, start: Instant, end: Instant | undefined, now: Instant): Span[] {
  const spans: Span[] = [];
  let from = start;
  do {
    const to = Math.min(monthOf(terms, from).to, end ?? Number.POSITIVE_INFINITY);
    spans.push({ from, to });
    from = to;
  } while (end === undefined ? from <= now : from < end);
  return spans;
}

function monthOf({ cycle, anchor }: TermsOutline, time: Instant): Span {
  const { start, end } = cycleAt(cycle === "monthly" ? anchor : CALENDAR_ANCHOR, time);
  return { from: start, to: end };
}
