import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import type pg from "pg";
import type { CatalogStore } from "@/lib/catalog/store";
import { asUnavailable, isDatabaseDown, isLockTimeout, wasRejected, whyWritesFail } from "@/lib/kit/database/errors";
import { type FareboxError, overloaded, unavailable } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { inOneFlight, type Sql, sqlOn } from "@/lib/kit/sql";
import { elapsedMs } from "@/lib/kit/time";
import { contextOf } from "../locked-account";
import { loadAccounts, type Snapshot } from "../store/load-accounts";
import { findTakenKeys, lockAccounts } from "../store/lookups";
import { accountBusy, MAX_WAIT_MS } from "../waits";
import { answerRepeats } from "./answer-repeats";
import { type DecidedBatch, decideBatch, witnessOf } from "./decide-batch";
import { LANES, type Lane, Lanes, LOCK_WAIT_MS } from "./lanes";
import { type Batch, keysIn, Queue, REJECTIONS_BEFORE_ALONE } from "./queue";
import { answerCommitted, answerInDoubt, type Ticket } from "./ticket";

/** The cache counts 1 for each account, and 1 more for every four of its holds, grants and keys. */
const CACHE_SIZE = 20_000;
/** This many commands are sent at once, so that the database works while the rest of a burst is being read. */
const EAGER_BATCH = 24;
const DOUBT_RETRY_MS = 250;
const DOUBT_PATIENCE_MS = 20_000;
const OVERDUE_LOOK_MS = 250;
const CLOSING_LOOK_MS = 5;

export interface CommitStats {
  commits: number;
  commands: number;
  conflicts: number;
  doubts: number;
  overloads: number;
  timeouts: number;
}

/**
 * Commands that arrive while a write is in flight form the next batch, which is decided against cached state and
 * written by one statement. An account whose version has moved goes to another lane, which locks and reloads it.
 */
export class SharedCommits {
  readonly stats: CommitStats = { commits: 0, commands: 0, conflicts: 0, doubts: 0, overloads: 0, timeouts: 0 };
  readonly queue = new Queue();
  readonly cache = new LRUCache<string, Snapshot>({
    maxSize: CACHE_SIZE,
    sizeCalculation: ({ state }) => 1 + ((state.holds.size + state.grants.length + state.keys.size) >> 2),
  });
  private readonly lanes = new Lanes(() => this.schedule());
  private readonly running = new Set<Lane>();
  private readonly overdueTimer = setInterval(() => this.refuseOverdue(), OVERDUE_LOOK_MS).unref();
  private scheduled = false;
  private closed = false;

  constructor(
    private readonly kit: Kit,
    private readonly catalogs: CatalogStore,
  ) {}

  submit(ticket: Ticket): void {
    // A capture or release is always taken: its call has been served, and the number of holds is bounded.
    const endsHold = ticket.command.type === "capture" || ticket.command.type === "release";
    if (this.closed || !(endsHold || this.queue.hasRoomFor(ticket.accountId))) {
      this.stats.overloads += 1;
      ticket.answer({ ok: false, error: overloaded() });
      return;
    }
    this.queue.add(ticket);
    // The rest of a series is about to follow, and should share its commit.
    if (this.queue.size === EAGER_BATCH && !ticket.options.place) this.startBatches();
    this.schedule();
  }

  async close(): Promise<void> {
    while (this.queue.size > 0 || this.running.size > 0) await sleep(CLOSING_LOOK_MS);
    this.closed = true;
    clearInterval(this.overdueTimer);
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
    for (const lane of LANES) {
      if (this.running.has(lane) || this.queue.size === 0) continue;
      const batch = this.queue.take((accountId, tickets) => this.lanes.of(accountId, tickets) === lane);
      if (batch.size === 0) continue;
      this.running.add(lane);
      void this.run(lane, batch).then(() => {
        this.running.delete(lane);
        this.queue.done(batch);
        this.startBatches();
      });
    }
  }

  private refuseOverdue(): void {
    const overdue = this.queue.takeOverdue(elapsedMs());
    this.stats.timeouts += overdue.filter(({ doubts }) => !doubts).length;
    if (overdue.length > 0) this.failOrRetry(overdue, accountBusy());
  }

  private async run(lane: Lane, batch: Batch): Promise<void> {
    let client: pg.PoolClient | undefined;
    let sent: DecidedBatch | undefined;
    try {
      client = await this.kit.db.ledgerPool.connect();
      const sql = sqlOn(client);
      const locks = lane !== "optimistic";
      const snapshots = locks ? await this.lockAndLoad(client, lane, batch) : await this.fromCache(sql, batch);
      const context = contextOf(this.kit, this.catalogs);
      const live = { catalogVersion: context.catalog.version, clockEpoch: this.kit.clock.storedEpoch };
      sent = await decideBatch(sql, batch, snapshots, context);
      const applied = await (locks ? writeAndCommit(client, sent) : sent.commit.write(sql, live));
      client.release();
      this.finish(batch, sent, applied);
    } catch (error) {
      if (client) void endTransaction(client, error);
      if (isLockTimeout(error)) this.stopWaiting(batch);
      else this.recover(batch, sent, error);
      if (!client) this.failOrRetry(this.queue.takeAll(), unavailable(error));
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
        if (current && !catalogs.isOver) snapshots.set(accountId, known);
        else missing.push(accountId);
      }
      if (missing.length === 0) return snapshots;
      const [version, epoch] = [catalogs.current.version, clock.storedEpoch];
      for (const snapshot of await loadAccounts(sql, catalogs, clock, missing, this.cache))
        snapshots.set(snapshot.state.id, snapshot);
      if (version === catalogs.current.version && epoch === clock.storedEpoch) return snapshots;
    }
  }

  private async lockAndLoad(
    client: pg.PoolClient,
    lane: Exclude<Lane, "optimistic">,
    batch: Batch,
  ): Promise<Map<string, Snapshot>> {
    const [sql, ids, { begin }] = [sqlOn(client), [...batch.keys()], this.kit.db];
    const waits = lane === "waiting";
    const [, locked, snapshots, takenKeys] = await inOneFlight(
      client,
      () => client.query(waits ? `${begin}; SET LOCAL lock_timeout = ${LOCK_WAIT_MS}` : begin),
      () => lockAccounts(sql, ids, waits ? "wait" : "skip"),
      () => loadAccounts(sql, this.catalogs, this.kit.clock, ids, this.cache),
      () => findTakenKeys(sql, keysIn(batch)),
    );
    for (const { state, version } of snapshots) {
      if (locked.has(state.id)) {
        this.lanes.locked(state.id, lane, (this.cache.get(state.id)?.version ?? version) !== version);
        continue;
      }
      this.lanes.foundHeld(state.id);
      this.queue.handBack(batch, state.id);
      this.schedule();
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
        this.lanes.conflicted(accountId);
        this.queue.putBack(accountId, batch.get(accountId) ?? []);
        // The stale snapshot is kept for its version, which tells whether another process writes, and for its holds.
        const unstoredHolds = [...change.holds()].map(({ hold }) => hold.id);
        this.cache.set(accountId, { ...change.snapshot, catalogVersion: -1, unstoredHolds });
        continue;
      }
      if (change.changed) change.markStored();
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

  private stopWaiting(batch: Batch): void {
    for (const [accountId, tickets] of batch) {
      this.cache.delete(accountId);
      this.lanes.waitedInVain(accountId);
      this.queue.putBack(accountId, tickets);
    }
  }

  private recover(batch: Batch, sent: DecidedBatch | undefined, error: unknown): void {
    this.kit.log.warn({ err: error, accounts: batch.size }, "a commit failed");
    // A standby database may lack the last commits, and could then reach a cached version by other changes.
    if (isDatabaseDown(error)) this.cache.clear();
    if (sent) this.kit.db.writes.note(error, (sql) => sent.commit.write(sql, null));
    const refusal = asUnavailable(error);
    for (const [accountId, tickets] of batch) {
      this.cache.delete(accountId);
      const share = sent?.shares.get(accountId);
      if (!sent || !share || (refusal && wasRejected(error))) {
        this.failOrRetry(tickets, refusal ?? unavailable(error));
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

  /** Fails commands, except those that may have been committed: they are tried again until the database is back. */
  private failOrRetry(tickets: readonly Ticket[], error: FareboxError): void {
    for (const ticket of tickets) {
      if (!ticket.doubts) ticket.answer({ ok: false, error });
      else if (this.closed) answerInDoubt(ticket, error);
      else setTimeout(() => this.retry(ticket, error), DOUBT_RETRY_MS).unref();
    }
  }

  private retry(ticket: Ticket, error: FareboxError): void {
    if (this.closed) {
      answerInDoubt(ticket, error);
      return;
    }
    // With its old deadline, the command could be taken out as overdue before each try, and so never be settled.
    ticket.deadline = elapsedMs() + MAX_WAIT_MS;
    this.queue.add(ticket);
    this.schedule();
  }
}

/** Closing a connection ends its transaction too. One is kept only after an error that every new one would meet. */
async function endTransaction(client: pg.PoolClient, error: unknown): Promise<void> {
  const isSound = isLockTimeout(error) || whyWritesFail(error) !== null;
  client.release(!(isSound && (await client.query("ROLLBACK").catch(() => null))));
}

async function writeAndCommit(client: pg.PoolClient, { commit }: DecidedBatch): Promise<Set<string>> {
  const [applied] = await inOneFlight(
    client,
    () => commit.write(sqlOn(client), null),
    () => client.query("COMMIT"),
  );
  return applied;
}
