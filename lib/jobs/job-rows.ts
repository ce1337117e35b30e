import type pg from "pg";
import { messageOf } from "@/lib/kit/errors";
import { AT_ONCE } from "@/lib/kit/outbox";
import { queryBriefly } from "@/lib/kit/sql";
import type { Instant } from "@/lib/kit/time";

/** A dead worker's jobs are free again after this long. A living one keeps renewing it. */
export const LEASE_SECONDS = 15;
const LEASE = `now() + interval '${LEASE_SECONDS} seconds'`;

export interface ClaimedJob {
  id: string;
  kind: string;
  lane: string;
  payload: unknown;
  attempts: number;
}

// The same expression as in the index, which also lets the lanes of a kind be listed with one look for each.
const LANE = "coalesce(payload->>'lane', '')";
const firstLane = (after: string): string =>
  `(SELECT ${LANE} FROM jobs WHERE kind = k.kind AND failed_at IS NULL ${after} ORDER BY 1 LIMIT 1)`;
const CLAIM = `WITH RECURSIVE lanes AS (
    SELECT kind, room, ${firstLane("")} AS lane FROM unnest($1::text[], $2::int[]) k (kind, room)
    UNION ALL SELECT kind, room, ${firstLane(`AND ${LANE} > k.lane`)} FROM lanes k WHERE lane IS NOT NULL)
  UPDATE jobs SET attempts = attempts + 1, leased_until = ${LEASE} WHERE id = ANY (ARRAY(
    SELECT due.id FROM lanes, LATERAL (
      SELECT id FROM jobs WHERE kind = lanes.kind AND ${LANE} = lane AND failed_at IS NULL AND run_at <= $3
        AND (leased_until IS NULL OR leased_until < now())
      ORDER BY run_at, id
      LIMIT greatest(room - cardinality(array_positions($4::text[], lanes.kind || ' ' || lane)), 0)
      FOR UPDATE SKIP LOCKED) due))
  RETURNING id, kind, ${LANE} AS lane, payload, attempts`;

/** Takes due jobs that nobody else has, oldest first, until each lane of each kind has `concurrency` running. */
export async function claimJobs(
  pool: pg.Pool,
  handlers: readonly { kind: string; concurrency: number }[],
  running: readonly ClaimedJob[],
  now: Instant,
): Promise<ClaimedJob[]> {
  const { rows } = await queryBriefly<ClaimedJob>(pool, CLAIM, [
    handlers.map(({ kind }) => kind),
    handlers.map(({ concurrency }) => concurrency),
    new Date(now),
    running.map(({ kind, lane }) => `${kind} ${lane}`),
  ]);
  return rows.sort((a, b) => Number(a.id) - Number(b.id));
}

export async function renewLeases(pool: pg.Pool, ids: readonly string[]): Promise<void> {
  await queryBriefly(pool, `UPDATE jobs SET leased_until = ${LEASE} WHERE id = ANY ($1) AND leased_until IS NOT NULL`, [
    ids,
  ]);
}

export async function finishJob(pool: pg.Pool, { id }: ClaimedJob): Promise<void> {
  await queryBriefly(pool, "DELETE FROM jobs WHERE id = $1", [id]);
}

/** Without a time to retry at, the job waits for an admin. */
export async function failJob(
  pool: pg.Pool,
  { id, attempts }: ClaimedJob,
  error: unknown,
  when: { now: Instant; retryAt: Instant | null },
): Promise<void> {
  const message = messageOf(error).replaceAll("\0", "").slice(0, 1000);
  await queryBriefly(
    pool,
    "UPDATE jobs SET leased_until = NULL, last_error = $3, run_at = $4, failed_at = $5 WHERE id = $1 AND attempts = $2",
    [id, attempts, message, new Date(when.retryAt ?? when.now), when.retryAt === null ? new Date(when.now) : null],
  );
}

/** Makes a job due, unless it has been tried again since. */
export async function hastenJob(pool: pg.Pool, { id, attempts }: ClaimedJob): Promise<void> {
  await queryBriefly(pool, "UPDATE jobs SET run_at = $3 WHERE id = $1 AND attempts = $2", [
    id,
    attempts,
    new Date(AT_ONCE),
  ]);
}

/** Whether this process is the one to run the task now. A start that lies far ahead was made under the test clock. */
export async function claimTask(pool: pg.Pool, name: string, now: Instant, everyMs: number): Promise<boolean> {
  const { rowCount } = await queryBriefly(
    pool,
    `INSERT INTO task_runs AS t VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET started_at = $2
     WHERE t.started_at <= $3 OR t.started_at > $4`,
    [name, new Date(now), new Date(now - everyMs), new Date(now + everyMs)],
  );
  return rowCount === 1;
}
