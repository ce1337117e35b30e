import { readFileSync } from "node:fs";
import { querySql } from "../support/postgres";

/** Linux counts processor time in ticks of 10 ms. */
const TICK_US = 10_000;

/** Microseconds of processor time, in user and kernel mode. */
export interface ProcessorTime {
  farebox: number;
  postgres: number;
}

/** What Farebox's process, and all of PostgreSQL's, have used since they started. */
export async function processorTime(pid: number, databaseUrl: string): Promise<ProcessorTime> {
  const rows = await querySql(
    databaseUrl,
    `SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()
     UNION SELECT split_part(pg_read_file('postmaster.pid'), chr(10), 1)::int`,
  );
  return { farebox: usedBy(pid), postgres: rows.reduce((sum, row) => sum + usedBy(row.pid), 0) };
}

/** A process that has ended gives 0, and its time is then in its parent's. */
function usedBy(pid: number): number {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1)?.split(" ") ?? [];
    return fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks) * TICK_US, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return 0;
    throw error;
  }
}
