import { LRUCache } from "lru-cache";
import type pg from "pg";
import type { CatalogStore } from "@/lib/catalog/store";
import { isDatabaseDown, wasRejected } from "@/lib/kit/database-errors";
import { overloaded, unavailable } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { inOneFlight, type Sql, sqlOn } from "@/lib/kit/sql";
import { contextOf } from "../locked-account";
import { loadAccounts, type Snapshot } from "../store/load-accounts";
import { findTakenKeys, lockAccounts } from "../store/lookups";
import { answerRepeats } from "./answer-repeats";
import { type DecidedBatch, decideBatch, witnessOf } from "./decide-batch";
import { type Batch, keysIn, Queue, REJECTIONS_BEFORE_ALONE } from "./queue";
import { answerCommitted, answerInDoubt, isRetried, type Ticket } from "./ticket";

export const MAX_QUEUED_COMMANDS = 5000;
/** The cache counts 1 for each account, and 1 more for every four of its holds, grants and keys. */
const CACHE_SIZE = 20_000;
/** This many commands are sent at once, so that the database works while the rest of a burst is being read. */
const EAGER_BATCH = 24;
const DOUBT_RETRY_MS = 250;
const DOUBT_PATIENCE_MS = 20_000;

type Lane = "optimistic" | "locked";

export interface CommitStats {
  commits: number;
  commands: number;
  conflicts: number;
  doubts: number;
  overloads: number;
}

/**
 * Commands that arrive while a write is in flight form the next batch, which is decided against cached state and
 * written by one statement. An account whose version has moved goes to a second lane, which locks and reloads it.
 */
export class SharedCommits {
  readonly stats: CommitStats = { commits: 0, commands: 0, conflicts: 0, doubts: 0, overloads: 0 };
  readonly queue = new Queue();
  readonly cache = new LRUCache<string, Snapshot>({
    maxSize: CACHE_SIZE,
    sizeCalculation: ({ state }) => 1 + ((state.holds.size + state.grants.length + state.keys.size) >> 2),
  });
  /** Accounts that another process also writes to. A commit without their lock would probably be wasted. */
  private readonly contended = new LRUCache<string, true>({ max: CACHE_SIZE });
  private readonly running: Record<Lane, Promise<void> | null> = { optimistic: null, locked: null };
  private scheduled = false;
  private closed = false;

  constructor(
    private readonly kit: Kit,
    private readonly catalogs: CatalogStore,
  ) {}

  submit(ticket: Ticket): void {
    // A capture or release is always taken: its call has been served, and the number of holds is bounded.
    const endsHold = ticket.command.type === "capture" || ticket.command.type === "release";
    if (this.closed || (this.queue.size >= MAX_QUEUED_COMMANDS && !endsHold)) {
      this.stats.overloads += 1;
      ticket.answer({ ok: false, error: overloaded() });
      return;
    }
    this.queue.add(ticket);
    if (this.queue.size === EAGER_BATCH) this.startBatches();
    this.schedule();
  }

  async close(): Promise<void> {
    while (this.queue.size > 0 || this.running.optimistic || this.running.locked) {
      this.startBatches();
      await Promise.all([this.running.optimistic, this.running.locked]);
    }
    this.closed = true;
  }

  /** Starts a batch once the requests that have already arrived are read, so that no command waits for a timer. */
  private schedule(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    setImmediate(() => {
      this.scheduled = false;
      this.startBatches();
    });
  }

  private startBatches(): void {
    for (const lane of ["optimistic", "locked"] as const) {
      if (this.running[lane] || this.queue.size === 0) continue;
      const batch = this.queue.take((accountId, tickets) => this.laneOf(accountId, tickets) === lane);
      if (batch.size === 0) continue;
      this.running[lane] = this.run(lane, batch).then(() => {
        this.running[lane] = null;
        this.queue.done(batch);
        this.startBatches();
      });
    }
  }

  private laneOf(accountId: string, tickets: readonly Ticket[]): Lane {
    return tickets.some(isRetried) || this.contended.has(accountId) ? "locked" : "optimistic";
  }

  private async run(lane: Lane, batch: Batch): Promise<void> {
    let client: pg.PoolClient | undefined;
    let sent: DecidedBatch | undefined;
    try {
      client = await this.kit.db.ledgerPool.connect();
      const sql = sqlOn(client);
      const snapshots = lane === "locked" ? await this.lockAndLoad(client, batch) : await this.fromCache(sql, batch);
      const context = contextOf(this.kit, this.catalogs);
      const live = { catalogVersion: context.catalog.version, clockEpoch: this.kit.clock.storedEpoch };
      sent = await decideBatch(sql, batch, snapshots, context);
      const applied = await (lane === "locked" ? writeAndCommit(client, sent) : sent.commit.write(sql, live));
      client.release();
      this.finish(batch, sent, applied);
    } catch (error) {
      // Closing the connection also ends its transaction.
      client?.release(true);
      this.recover(batch, sent, error);
      if (!client) for (const ticket of this.queue.takeAll()) this.failOrRetry(ticket, error);
    }
  }

  private async fromCache(sql: Sql, batch: Batch): Promise<Map<string, Snapshot>> {
    const { catalogs } = this;
    const { clock } = this.kit;
    const snapshots = new Map<string, Snapshot>();
    for (;;) {
      const missing: string[] = [];
      for (const accountId of batch.keys()) {
        const known = snapshots.get(accountId) ?? this.cache.get(accountId);
        const current = known?.catalogVersion === catalogs.current.version && known.clockEpoch === clock.storedEpoch;
        if (current) snapshots.set(accountId, known);
        else missing.push(accountId);
      }
      if (missing.length === 0) return snapshots;
      const [version, epoch] = [catalogs.current.version, clock.storedEpoch];
      for (const snapshot of await loadAccounts(sql, catalogs, clock, missing))
        snapshots.set(snapshot.state.id, snapshot);
      if (version === catalogs.current.version && epoch === clock.storedEpoch) return snapshots;
    }
  }

  private async lockAndLoad(client: pg.PoolClient, batch: Batch): Promise<Map<string, Snapshot>> {
    const [sql, ids] = [sqlOn(client), [...batch.keys()]];
    const [, , snapshots, takenKeys] = await inOneFlight(
      client,
      () => client.query("BEGIN"),
      () => lockAccounts(sql, ids),
      () => loadAccounts(sql, this.catalogs, this.kit.clock, ids),
      () => findTakenKeys(sql, keysIn(batch)),
    );
    for (const { state, version } of snapshots) {
      if ((this.cache.get(state.id)?.version ?? version) === version) this.contended.delete(state.id);
      else this.contended.set(state.id, true);
    }
    await answerRepeats(sql, batch, takenKeys);
    this.queue.fill(batch);
    return new Map(snapshots.map((snapshot) => [snapshot.state.id, snapshot]));
  }

  private finish(batch: Batch, { commit, shares }: DecidedBatch, applied: ReadonlySet<string>): void {
    this.stats.commits += 1;
    if (commit.hasJobs) this.kit.outbox.wake();
    for (const [accountId, { change, outcomes }] of shares) {
      if (!applied.has(accountId)) {
        this.stats.conflicts += 1;
        this.contended.set(accountId, true);
        this.queue.putBack(accountId, batch.get(accountId) ?? []);
        // The stale snapshot is kept for its version, which tells the locked lane whether another process writes.
        this.cache.set(accountId, { ...change.snapshot, catalogVersion: -1 });
        continue;
      }
      if (change.changed) change.snapshot.version += 1;
      this.cache.set(accountId, change.snapshot);
      this.stats.commands += outcomes.size;
    }
    // Answering takes about as long as a commit, so the next batch is sent first.
    setImmediate(() => {
      for (const [accountId, { outcomes }] of shares) {
        if (applied.has(accountId)) for (const [ticket, outcome] of outcomes) answerCommitted(ticket, outcome);
      }
    });
  }

  private recover(batch: Batch, sent: DecidedBatch | undefined, error: unknown): void {
    this.kit.log.warn({ err: error, accounts: batch.size }, "a commit failed");
    // A standby database may lack the last commits, and could then reach a cached version by other changes.
    if (isDatabaseDown(error)) this.cache.clear();
    for (const [accountId, tickets] of batch) {
      this.cache.delete(accountId);
      const share = sent?.shares.get(accountId);
      if (!sent || !share) {
        for (const ticket of tickets) this.failOrRetry(ticket, error);
      } else if (wasRejected(error)) {
        const hopeless = (ticket: Ticket): boolean => ticket.rejections > REJECTIONS_BEFORE_ALONE + 1;
        for (const ticket of tickets) ticket.rejections += 1;
        for (const ticket of tickets.filter(hopeless)) ticket.answer({ ok: false, error });
        this.queue.putBack(
          accountId,
          tickets.filter((ticket) => !hopeless(ticket)),
        );
      } else {
        const witnessFor = witnessOf(share, sent.commit.id);
        for (const [ticket, outcome] of share.outcomes) {
          this.addDoubt(ticket, { witness: witnessFor(ticket), outcome }, error);
        }
        this.queue.putBack(accountId, tickets);
      }
    }
  }

  private addDoubt(ticket: Ticket, doubt: NonNullable<Ticket["doubts"]>[number], error: unknown): void {
    if (!ticket.doubts) {
      this.stats.doubts += 1;
      setTimeout(() => answerInDoubt(ticket, error), DOUBT_PATIENCE_MS).unref();
    }
    ticket.doubts = [...(ticket.doubts ?? []), doubt];
  }

  /** Fails a command, unless it may have been committed: that one is tried again until the database is back. */
  private failOrRetry(ticket: Ticket, error: unknown): void {
    if (!ticket.doubts) {
      ticket.answer({ ok: false, error: unavailable(error) });
      return;
    }
    if (this.closed) {
      answerInDoubt(ticket, error);
      return;
    }
    setTimeout(() => {
      if (this.closed) return answerInDoubt(ticket, error);
      this.queue.add(ticket);
      this.schedule();
    }, DOUBT_RETRY_MS).unref();
  }
}

async function writeAndCommit(client: pg.PoolClient, { commit }: DecidedBatch): Promise<Set<string>> {
  const [applied] = await inOneFlight(
    client,
    () => commit.write(sqlOn(client), null),
    () => client.query("COMMIT"),
  );
  return applied;
}
