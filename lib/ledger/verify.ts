import { type Ask, inSnapshot } from "@/lib/kit/database/snapshot";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS } from "@/lib/kit/time";
import { CHECKPOINT_COUNTS, CHECKS, type Check, SCOPE } from "./verify-checks";

export interface LedgerProblem {
  /** Empty for a problem of no single account, such as a month's totals. */
  account: string;
  check: string;
  message: string;
  /** What an admin can do about it. */
  mend?: string;
}

export interface LedgerReport {
  ok: boolean;
  accounts: number;
  /** Only the first 100 problems are listed. */
  problems: LedgerProblem[];
}

const ACCOUNTS_AT_ONCE = 200;
export const MAX_PROBLEMS = 100;
/** Rows from before a checkpoint can still be damaged, so after this long an account is checked in full again. */
export const CHECKPOINT_DAYS = 30;

/** An account whose checkpoint has its present version has nothing new. */
const DUE_ACCOUNTS = `SELECT id FROM accounts a WHERE id > $1 AND NOT EXISTS (
    SELECT FROM account_states s JOIN ledger_checkpoints c USING (account_id, version, meter)
    WHERE account_id = a.id AND c.full_check_at >= $2::timestamptz)
  ORDER BY id LIMIT ${ACCOUNTS_AT_ONCE}`;
const SAVE_CHECKPOINTS = `INSERT INTO ledger_checkpoints (account_id, version, meter, grants, full_check_at)
  SELECT account_id, version, meter,
    (SELECT coalesce(jsonb_object_agg(id, unspent), '{}') FROM grants WHERE account_id = s.account_id AND unspent <> 0),
    coalesce((SELECT full_check_at FROM ledger_checkpoints c WHERE account_id = s.account_id AND ${CHECKPOINT_COUNTS}), $3)
  FROM account_states s WHERE account_id = ANY ($1)
  ON CONFLICT (account_id) DO UPDATE SET version = excluded.version, meter = excluded.meter, grants = excluded.grants,
    full_check_at = excluded.full_check_at`;

export interface VerifyOptions {
  signal?: AbortSignal;
  /** Adds only the entries after each account's checkpoint, and moves the checkpoints on. Otherwise nothing is written. */
  fromCheckpoints?: boolean;
}

/** Recomputes every stored total from the entries. It is safe under load: each account is read in one snapshot. */
export async function verifyLedger(kit: Kit, options: VerifyOptions = {}): Promise<LedgerReport> {
  const oldest = options.fromCheckpoints ? new Date(kit.clock.now() - CHECKPOINT_DAYS * DAY_MS) : null;
  const problems: LedgerProblem[] = [];
  const { pool } = kit.db;
  const { rows: counted } = await pool.query<{ accounts: number }>("SELECT count(*)::int AS accounts FROM accounts");
  for (let after: string | undefined = ""; after !== undefined && problems.length < MAX_PROBLEMS; ) {
    const ids: string[] = (await pool.query<{ id: string }>(DUE_ACCOUNTS, [after, oldest])).rows.map(({ id }) => id);
    if (ids.length > 0) problems.push(...(await checkAccounts(kit, ids, oldest, options.signal)));
    after = ids.at(-1);
  }
  return { ok: problems.length === 0, accounts: counted[0]?.accounts ?? 0, problems: problems.slice(0, MAX_PROBLEMS) };
}

/** Makes the next scheduled check go through these accounts in full, so that it finds their problems too. */
export async function dropCheckpoints({ prisma }: Kit, problems: readonly LedgerProblem[]): Promise<void> {
  await prisma.ledgerCheckpoint.deleteMany({ where: { accountId: { in: problems.map(({ account }) => account) } } });
}

/** One snapshot serves the checks and the checkpoints, since a checkpoint must be of the very state that was checked. */
function checkAccounts(kit: Kit, ids: string[], oldest: Date | null, signal?: AbortSignal): Promise<LedgerProblem[]> {
  return inSnapshot(kit, oldest ? "scheduled check" : "full check", async (ask) => {
    const problems: LedgerProblem[] = [];
    for (const [name, check] of Object.entries(CHECKS)) {
      signal?.throwIfAborted();
      problems.push(...(await runCheck(ask, name, check, [ids, oldest])));
    }
    // A list of problems that was cut short does not show which accounts are sound.
    if (oldest && problems.length < MAX_PROBLEMS) {
      const sound = ids.filter((id) => !problems.some(({ account }) => account === id));
      await ask(SAVE_CHECKPOINTS, sound, oldest, kit.clock.date());
    }
    return problems;
  });
}

async function runCheck(
  ask: Ask,
  check: string,
  { amounts, stored, recomputed }: Check,
  values: unknown[],
): Promise<LedgerProblem[]> {
  const columns = amounts.map((_, index) => `a${index}`);
  const side = (isStored: boolean, rows: string): string =>
    `SELECT ${isStored} AS stored, account_id, place COLLATE "C", ${columns.map((name) => `${name}::numeric`)}
      FROM (${rows}) side (account_id, place, ${columns})`;
  const sums = (filter: string): string =>
    `ARRAY[${columns.map((name) => `coalesce(sum(${name}) FILTER (WHERE ${filter}), 0)`)}]`;
  const rows = await ask<{ account_id: string; place: string; stored: string[]; recomputed: string[] }>(
    `${SCOPE} SELECT account_id, place, ${sums("stored")}::text[] AS stored, ${sums("NOT stored")}::text[] AS recomputed
      FROM (${side(true, stored)} UNION ALL ${side(false, recomputed)}) sides
      GROUP BY 1, 2 HAVING ${sums("stored")} <> ${sums("NOT stored")} LIMIT ${MAX_PROBLEMS}`,
    ...values,
  );
  return rows.map((row) => {
    const differences = amounts.flatMap((name, index) =>
      row.stored[index] === row.recomputed[index]
        ? []
        : `${name} is stored as ${row.stored[index]}, but the ledger gives ${row.recomputed[index]}`,
    );
    return { account: row.account_id, check, message: `${row.place ? `${row.place}: ` : ""}${differences.join("; ")}` };
  });
}
