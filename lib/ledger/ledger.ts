// The ledger decides and stores every change to an account's credits, holds and timeline.
// It may touch the catalog, the kit and its own tables, and reaches billing and mail only through jobs.

import { setTimeout as sleep } from "node:timers/promises";
import type { CatalogStore } from "@/lib/catalog/store";
import type { Tx } from "@/lib/kit/database";
import { isLockTimeout } from "@/lib/kit/database/errors";
import { notFound } from "@/lib/kit/errors";
import { isId } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { sqlOn } from "@/lib/kit/sql";
import { elapsedMs } from "@/lib/kit/time";
import { Turns } from "@/lib/kit/turns";
import type { Command, ResultOf, SharedCommands } from "./commands";
import { type CommitStats, SharedCommits } from "./commits/shared-commits";
import type { SubmitOptions, Ticket } from "./commits/ticket";
import { parseHoldId } from "./entry-id";
import { LockedAccount, type NewAccount } from "./locked-account";
import { RefusalLog } from "./refusal-log";
import { findEntries, findEntry, findHold } from "./store/lookups";
import type { AccountView, Entry, Hold } from "./types";
import { accountBusy, LOCK_RETRY_MS, MAX_WAIT_MS } from "./waits";

const MAX_WAITING_TRANSACTIONS = 1000;
/** A transaction holds a connection while it waits for a lock, so it waits briefly, and tries again later. */
const LOCK_WAIT_MS = { first: 100, later: 5 };

/** Work that can wait fills only this share of the queue. */
const SPARE_SHARE = 0.5;

/** The only way to read or change a balance. Code inside a transaction must use that one's LockedAccount. */
export class Ledger {
  readonly refusals: RefusalLog;
  private readonly commits: SharedCommits;
  private readonly turns = new Turns({
    waitMs: MAX_WAIT_MS,
    maxWaiting: MAX_WAITING_TRANSACTIONS,
    refusal: accountBusy,
  });

  constructor(
    private readonly kit: Kit,
    private readonly catalogs: CatalogStore,
  ) {
    this.commits = new SharedCommits(kit, catalogs);
    this.refusals = new RefusalLog(kit);
  }

  /** Resolves once the command is committed, or rejects with the reason why it was not carried out. */
  submit<Type extends keyof SharedCommands>(
    accountId: string,
    command: Command<Type> & { type: Type },
    options: SubmitOptions<ResultOf<Type>> = {},
  ): Promise<ResultOf<Type>> {
    return new Promise((resolve, reject) => {
      if (!isId("acc", accountId)) throw notFound("account");
      this.kit.clock.check();
      if (command.type !== "read") this.kit.db.writes.check();
      this.commits.submit({
        accountId,
        command: command as Ticket["command"],
        options: options as Ticket["options"],
        answer: (outcome) => (outcome.ok ? resolve(outcome.result as ResultOf<Type>) : reject(outcome.error)),
        deadline: elapsedMs() + MAX_WAIT_MS,
        rejections: 0,
        doubts: null,
        abandoned: false,
      });
    });
  }

  /** The account as the database has it now, with every reset, deadline and phase that is due applied. */
  read(accountId: string): Promise<AccountView> {
    return this.submit(accountId, { type: "read" });
  }

  /** Runs `work` under the account's lock. The account's calls wait meanwhile, so `work` must not use the network. */
  async transact<T>(accountId: string, work: (account: LockedAccount) => Promise<T>): Promise<T> {
    const result = await this.turns.take(accountId, (deadline) => this.whenFree(accountId, deadline, work));
    this.commits.cache.delete(accountId);
    this.kit.outbox.wake();
    return result;
  }

  /** Only the account's lock can time out, so `work` has not begun when the transaction is tried again. */
  private async whenFree<T>(
    accountId: string,
    deadline: number,
    work: (account: LockedAccount) => Promise<T>,
  ): Promise<T> {
    for (let waitMs = LOCK_WAIT_MS.first; ; waitMs = LOCK_WAIT_MS.later) {
      this.kit.db.writes.check();
      try {
        return await this.kit.prisma.$transaction(async (tx) => work(await this.lock(tx, accountId, waitMs)));
      } catch (error) {
        if (!isLockTimeout(error)) throw error;
        if (elapsedMs() >= deadline) throw accountBusy();
      }
      await sleep(LOCK_RETRY_MS);
    }
  }

  /** Locks an account in an open transaction. To avoid deadlock, do this once and before touching its other rows. */
  lock(tx: Tx, accountId: string, waitMs = MAX_WAIT_MS): Promise<LockedAccount> {
    return LockedAccount.lock(tx, this.kit, this.catalogs, accountId, waitMs);
  }

  open(tx: Tx, account: NewAccount): Promise<LockedAccount> {
    return LockedAccount.open(tx, this.kit, this.catalogs, account);
  }

  /** A hold as it was made, whether or not it has ended. */
  async findHold(id: string): Promise<{ accountId: string; hold: Hold } | null> {
    const accountId = parseHoldId(id)?.accountId;
    if (!accountId) return null;
    const cached = this.commits.cache.get(accountId)?.state.holds.get(id);
    const hold = cached ?? (await findHold(sqlOn(this.kit.db.pool), accountId, id))?.hold;
    return hold ? { accountId, hold } : null;
  }

  /** Finds an entry of any account, so the caller must check its `accountId`. */
  findEntry(id: string): Promise<{ entry: Entry; reversal: Entry | null } | null> {
    return findEntry(sqlOn(this.kit.db.pool), id);
  }

  findEntries(ids: readonly string[]): Promise<Map<string, Entry>> {
    return findEntries(sqlOn(this.kit.db.pool), ids);
  }

  /** Whether the queue is short enough for work that can wait, such as a batch's items. */
  hasSpareRoom(accountId: string): boolean {
    return this.commits.queue.hasRoomFor(accountId, SPARE_SHARE);
  }

  /** Counts since the process started, and present sizes. */
  get stats(): CommitStats & { queued: number; cached: number } {
    return { ...this.commits.stats, queued: this.commits.queue.size, cached: this.commits.cache.size };
  }

  /** Commits what is waiting, and turns away whatever comes later. */
  async close(): Promise<void> {
    await this.commits.close();
    await this.refusals.flush();
  }
}
