import type { ErrorCode } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS, floorTo, type Instant, isoTime, MINUTE_MS, SECOND_MS } from "@/lib/kit/time";

export const KEEP_REFUSALS_MS = 30 * DAY_MS;
const WRITE_AFTER_MS = SECOND_MS;

export interface RefusedCall {
  accountId: string;
  keyId: string | null;
  operation: string | null;
  pool: string;
  code: ErrorCode;
  message: string;
  requestId: string;
}

interface Fold {
  last: RefusedCall;
  lastAt: Instant;
  calls: number;
}

// The rows are taken in one order, so that two processes cannot deadlock.
const WRITE = `WITH given AS (SELECT * FROM json_populate_recordset(NULL::recent_refusals, $1::json)),
  folded AS (
    INSERT INTO recent_refusals AS t SELECT * FROM given ORDER BY account_id, at, key_id, operation, code
    ON CONFLICT (account_id, at, key_id, operation, code) DO UPDATE SET calls = t.calls + excluded.calls,
      last_at = greatest(t.last_at, excluded.last_at),
      message = CASE WHEN excluded.last_at >= t.last_at THEN excluded.message ELSE t.message END,
      request_id = CASE WHEN excluded.last_at >= t.last_at THEN excluded.request_id ELSE t.request_id END)
  INSERT INTO refusals AS t (account_id, at, code, waived, calls)
  SELECT account_id, date_bin('15 minutes', at, timestamptz 'epoch'), code, false, sum(calls) FROM given
  GROUP BY 1, 2, 3 ORDER BY 1, 2, 3
  ON CONFLICT (account_id, at, code, waived) DO UPDATE SET calls = t.calls + excluded.calls`;

/**
 * Folds refused calls in memory and writes them a second later, so that a flood of refusals costs one statement a
 * second. No balance depends on them, and a crash loses only that last second.
 */
export class RefusalLog {
  private folds = new Map<string, Fold>();
  private timer: NodeJS.Timeout | undefined;
  private writing: Promise<void> = Promise.resolve();

  constructor(private readonly kit: Kit) {}

  add(call: RefusedCall): void {
    const lastAt = this.kit.clock.now();
    const name = `${call.accountId} ${floorTo(lastAt, MINUTE_MS)} ${call.keyId} ${call.operation ?? ""} ${call.code}`;
    this.folds.set(name, { last: call, lastAt, calls: (this.folds.get(name)?.calls ?? 0) + 1 });
    this.timer ??= setTimeout(() => this.flush(), WRITE_AFTER_MS).unref();
  }

  /** Writes what is waiting, so that a report which follows has every call that this process refused. Never throws. */
  flush(): Promise<void> {
    this.writing = this.writing.then(() => this.write());
    return this.writing;
  }

  private async write(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    const rows = [...this.folds.values()].map(rowOf);
    this.folds = new Map();
    if (rows.length === 0) return;
    await this.kit.db.pool
      .query(WRITE, [JSON.stringify(rows)])
      .catch((err: unknown) => this.kit.log.warn({ err, rows: rows.length }, "some refused calls were not recorded"));
  }
}

function rowOf({ last, lastAt, calls }: Fold): object {
  const { accountId, keyId, operation, code, pool, message, requestId } = last;
  return {
    account_id: accountId,
    at: isoTime(floorTo(lastAt, MINUTE_MS)),
    key_id: keyId ?? "",
    operation: operation ?? "",
    code,
    pool,
    calls,
    last_at: new Date(lastAt).toISOString(),
    message,
    request_id: requestId,
  };
}
