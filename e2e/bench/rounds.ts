import { querySql } from "../support/postgres";
import type { Load, Tally } from "./load-generator";
import { type ProcessorTime, processorTime } from "./processor-time";
import type { Rig } from "./rig";

export const CONNECTIONS = 64;

export interface Contender extends Load {
  /** Where every acknowledged call must leave one entry of `credits`. */
  ledger?: { url: string; credits: number };
  /** For a batch: each call then counts as this many. */
  items?: number;
  /** With `ledger`: the Farebox process whose processor time is measured. */
  pid?: number;
}

interface Turn extends Tally {
  /** For each call or item. */
  processor?: ProcessorTime;
}

export interface Result {
  measure: string;
  ours: number;
  against: number;
  unit: string;
  /** A row without one is given for scale. */
  target?: { atLeast: number } | { atMost: number };
  note?: string;
}

/** Each figure's median, and the rounds that it was taken from. */
export interface Score extends Tally {
  rounds: Turn[];
}

/** Warms each contender up, and lets them take turns. The order rotates, since a turn leaves the database work to do. */
export async function race<Name extends string>(
  rig: Rig,
  contenders: Record<Name, Contender>,
  seconds = rig.options.seconds,
): Promise<Record<Name, Score>> {
  const names = Object.keys(contenders) as Name[];
  const rounds = new Map(names.map((name) => [name, [] as Turn[]]));
  for (const name of names) await runChecked(rig, { ...contenders[name], seconds });
  for (let round = 0; round < rig.options.rounds; round++) {
    names.push(...names.splice(0, 1));
    for (const name of names) rounds.get(name)?.push(await runChecked(rig, { ...contenders[name], seconds }));
  }
  return Object.fromEntries([...rounds].map(([name, tallies]) => [name, medianOf(tallies)])) as Record<Name, Score>;
}

/** Runs the load, and throws unless the ledger then has exactly what was acknowledged. */
export async function runChecked(rig: Rig, { ledger, items = 1, pid, ...load }: Contender): Promise<Turn> {
  if (!ledger) return rig.load(load);
  const began = new Date();
  const before = pid && (await processorTime(pid, ledger.url));
  const calls = await rig.load(load);
  const tally: Turn = { ...calls, acknowledged: calls.acknowledged * items, perSecond: calls.perSecond * items };
  if (before) {
    const after = await processorTime(pid, ledger.url);
    const each = (who: keyof ProcessorTime): number => (after[who] - before[who]) / tally.acknowledged;
    tally.processor = { farebox: each("farebox"), postgres: each("postgres") };
  }
  const [stored] = await querySql(
    ledger.url,
    `SELECT count(*)::int AS entries, sum(e.credits)::float AS credits FROM accounts a,
       LATERAL (SELECT credits FROM entries WHERE account_id = a.id AND at >= $1 OFFSET 0) e`,
    [began],
  );
  if (stored?.entries !== tally.acknowledged || stored.credits !== tally.acknowledged * ledger.credits) {
    throw new Error(`${tally.acknowledged} calls were acknowledged, but the ledger has ${JSON.stringify(stored)}`);
  }
  return tally;
}

function medianOf(tallies: Tally[]): Score {
  const middle = (figure: "perSecond" | "medianMs" | "p99Ms"): Tally =>
    tallies.toSorted((a, b) => a[figure] - b[figure])[tallies.length >> 1] as Tally;
  return {
    ...middle("perSecond"),
    medianMs: middle("medianMs").medianMs,
    p99Ms: middle("p99Ms").p99Ms,
    rounds: tallies,
  };
}
