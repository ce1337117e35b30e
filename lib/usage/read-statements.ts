import type { Pool } from "@/lib/catalog/types";
import { maxOf, type Units } from "@/lib/kit/amounts";
import type { Tx } from "@/lib/kit/database";
import type { Kit } from "@/lib/kit/kit";
import type { Instant } from "@/lib/kit/time";
import { cycleAt, drawSlot, rollingStart } from "@/lib/ledger/core/cycles";
import { entryFromRow, grantFromRow } from "@/lib/ledger/rows";
import type { AccountView, Entry, Grant } from "@/lib/ledger/types";
import type { Period } from "./periods";
import { type Group, readEarlierUsage, readUsage, splitGroups, withEarlierUsage } from "./read-series";

/** One pool in one period: opening + added − charged + givenBack − takenBack − expired = closing. */
export interface Statement {
  period: Period;
  pool: Pool;
  /** On an unlimited allowance, what was added is what was used. */
  unlimited: boolean;
  opening: Units;
  /** On a rolling plan, `allowance` is what came back. */
  added: { allowance: Units; bought: Units; gifted: Units; overage: Units };
  charged: Units;
  /** The part of `charged` that is an opening balance, and not calls. */
  earlierUsage: Units;
  /** The period's charges that were reversed, then or later. */
  givenBack: Units;
  /** Charged, less given back: the figure of the Usage page. */
  used: Units;
  takenBack: Units;
  expired: Units;
  closing: Units;
  byOperation: Group[];
  byKey: Group[];
}

/** The grants, and the entries other than charges, of one pool since the oldest period began. */
interface Changes {
  entries: readonly Entry[];
  grants: readonly Grant[];
}

/**
 * A statement for each of `periods`, which must be the account's newest, newest first. Only the present balance of the
 * grants is stored, so each period's opening is worked back from the next one's.
 */
export function readStatements(
  kit: Kit,
  view: AccountView,
  pool: Pool,
  periods: readonly Period[],
): Promise<Statement[]> {
  async function read(tx: Tx): Promise<Statement[]> {
    const changes = await readChanges(tx, view.id, pool.id, periods.at(-1)?.from ?? view.now);
    const live = changes.grants.filter(({ expiresAt }) => expiresAt === null || expiresAt > view.now);
    let inGrants = sum(live, ({ unspent }) => unspent);
    const statements: Statement[] = [];
    for (const period of periods) {
      const { statement, openingGrants } = await readStatement(tx, view, pool, period, changes, inGrants);
      statements.push(statement);
      inGrants = openingGrants;
    }
    return statements;
  }
  // One snapshot, so that calls which arrive meanwhile cannot upset the sums.
  return kit.prisma.$transaction(read, { isolationLevel: "RepeatableRead" });
}

async function readChanges(tx: Tx, accountId: string, pool: string, since: Instant): Promise<Changes> {
  const recent = { gte: new Date(since) };
  const entries = await tx.entry.findMany({
    where: { accountId, pool, at: recent, kind: { in: ["grant", "rollover", "take_back", "reversal"] } },
  });
  const grants = await tx.grant.findMany({
    where: { accountId, pool, OR: [{ createdAt: recent }, { unspent: { gt: 0 } }] },
  });
  return { entries: entries.map(entryFromRow), grants: grants.map(grantFromRow) };
}

async function readStatement(
  tx: Tx,
  view: AccountView,
  pool: Pool,
  period: Period,
  changes: Changes,
  closingGrants: Units,
): Promise<{ statement: Statement; openingGrants: Units }> {
  const { usage, terms, floor } = period;
  const sumDraws = async (from: Instant, to: Instant): Promise<Record<"allowance" | "granted" | "overage", Units>> => {
    const at = { gte: new Date(drawSlot(from, (terms.trial ?? cycleAt(terms.anchor, from)).start)), lt: new Date(to) };
    const { _sum } = await tx.draw.aggregate({
      where: { accountId: view.id, era: usage.era, pool: pool.id, at },
      _sum: { allowance: true, granted: true, overage: true },
    });
    return { allowance: _sum.allowance ?? 0n, granted: _sum.granted ?? 0n, overage: _sum.overage ?? 0n };
  };
  const total = await readUsage({ prisma: tx }, view.id, { ...usage, pool: pool.id, by: "both" });
  const earlierUsage = await readEarlierUsage({ prisma: tx }, view.id, { ...usage, pool: pool.id });
  const used = total.units + earlierUsage;
  const drawn = await sumDraws(usage.from, usage.to);
  const moves = movesIn(period, changes, view.now);
  const [granted, overage] = [drawn.granted + moves.lateGranted, drawn.overage + moves.lateOverage];
  const fromAllowance = used - granted - overage;

  const allowanceLeft = async (on: Period["terms"], at: Instant): Promise<Units> => {
    const inWindow =
      on.cycle === "monthly" ? fromAllowance : (await sumDraws(Math.max(floor, rollingStart(at)), at + 1)).allowance;
    return maxOf(0n, (allowanceIn(on, pool) ?? 0n) - inWindow);
  };
  const left = await allowanceLeft(terms, Math.min(view.now, usage.to - 1));
  const leftBefore = period.follows ? await allowanceLeft(period.follows, period.from - 1) : 0n;
  const gain = left - leftBefore + fromAllowance;
  const kept = period.continues ? left : 0n;

  const { bought, gifted, takenBack, rolledOver, givenBack } = moves;
  const openingGrants = closingGrants - bought - gifted - rolledOver + granted + takenBack + moves.expired;
  const statement = {
    period,
    pool,
    unlimited: allowanceIn(terms, pool) === null,
    opening: leftBefore + openingGrants,
    added: { allowance: maxOf(0n, gain), bought, gifted, overage },
    charged: used + givenBack,
    earlierUsage,
    givenBack,
    used,
    takenBack,
    expired: left - kept + maxOf(0n, -gain) + moves.expired - rolledOver,
    closing: kept + closingGrants,
    byOperation: withEarlierUsage(splitGroups([total], "operation"), earlierUsage),
    byKey: withEarlierUsage(splitGroups([total], "key"), earlierUsage),
  };
  return { statement, openingGrants };
}

function allowanceIn({ allowances }: Period["terms"], pool: Pool): Units | null {
  const [, units = 0] = allowances.find(([id]) => id === pool.id) ?? [];
  return units === null ? null : BigInt(units);
}

type Move = "bought" | "gifted" | "takenBack" | "rolledOver" | "givenBack" | "expired" | "lateGranted" | "lateOverage";

/** A reversal counts in the period of its charge, and a rollover or an expiry in the period that it ends. */
function movesIn(period: Period, { entries, grants }: Changes, now: Instant): Record<Move, Units> {
  const { era, from, to } = period.usage;
  const endsIn = (at: Instant): boolean => at > period.from && at <= Math.min(period.to, now);
  const own = (kind: Entry["kind"]): Entry[] =>
    entries.filter((entry) => {
      const { at } = entry.reverses ?? entry;
      return entry.kind === kind && entry.era === era && at >= from && at < to;
    });
  const moved = ({ detail }: Entry): Units => sum(detail.grants ?? [], ({ units }) => BigInt(units));
  const topUps = new Set(grants.flatMap(({ kind, seq }) => (kind === "top_up" ? seq : [])));
  const reversals = own("reversal").filter(({ detail }) => !detail.ofOpening);
  // The ledger does not undo the draws of a charge whose era has ended.
  const late = reversals.filter(({ seq }) => period.eraLastSeq !== null && seq > period.eraLastSeq);
  const lapsed = grants.filter(
    ({ expiresAt, createdAt }) => expiresAt !== null && endsIn(Math.max(expiresAt, createdAt)),
  );
  return {
    bought: sum(own("grant"), (entry) => (topUps.has(entry.seq) ? entry.credits : 0n)),
    gifted: sum(own("grant"), (entry) => (topUps.has(entry.seq) ? 0n : entry.credits)),
    takenBack: -sum(own("take_back"), moved),
    rolledOver: sum(entries, (entry) => (entry.kind === "rollover" && endsIn(entry.at) ? moved(entry) : 0n)),
    givenBack: -sum(reversals, ({ credits }) => credits),
    // Reversed credits whose grant had ended are lost as if they had expired with it.
    expired: sum(lapsed, ({ unspent }) => unspent) - sum(reversals, (entry) => entry.fromGrants + moved(entry)),
    lateGranted: sum(late, ({ fromGrants }) => fromGrants),
    lateOverage: sum(late, ({ fromOverage }) => fromOverage),
  };
}

function sum<Item>(items: readonly Item[], units: (item: Item) => Units): Units {
  return items.reduce((total, item) => total + units(item), 0n);
}
