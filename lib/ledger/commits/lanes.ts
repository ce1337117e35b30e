import { LRUCache } from "lru-cache";
import { LOCK_RETRY_MS } from "../waits";
import { isRetried, type Ticket } from "./ticket";

/**
 * Each lane commits one batch at a time. "optimistic" decides on cached state and takes no lock first. "locking" locks
 * and reloads its accounts, and leaves out those that another transaction holds. Only "waiting" waits for a lock.
 */
export const LANES = ["optimistic", "locking", "waiting"] as const;
export type Lane = (typeof LANES)[number];

/** Far longer than a commit holds a lock. An account that stays locked for longer is stuck. */
export const LOCK_WAIT_MS = 250;

const REMEMBERED_ACCOUNTS = 20_000;

/** Chooses each account's lane by what happened to its last commit, so that none waits for another's lock. */
export class Lanes {
  /** The accounts that something else also writes to. A commit without their lock would probably be wasted. */
  private readonly contended = new LRUCache<string, "locking" | "waiting" | "stuck">({ max: REMEMBERED_ACCOUNTS });
  private readonly paused = new Set<string>();

  constructor(private readonly onResume: () => void) {}

  /** Null while a stuck account waits for its next try. */
  of(accountId: string, tickets: readonly Ticket[]): Lane | null {
    const known = this.contended.get(accountId);
    if (known === "stuck") return this.paused.has(accountId) ? null : "locking";
    return known ?? (tickets.some(isRetried) ? "locking" : "optimistic");
  }

  conflicted(accountId: string): void {
    this.contended.set(accountId, "locking");
  }

  /** `hadMoved` says that another writer has changed the account since this process last did. */
  locked(accountId: string, lane: Exclude<Lane, "optimistic">, hadMoved: boolean): void {
    if (hadMoved) this.contended.set(accountId, lane);
    else this.contended.delete(accountId);
  }

  /** The locking lane found the account's lock taken. */
  foundHeld(accountId: string): void {
    if (this.contended.get(accountId) !== "stuck") {
      this.contended.set(accountId, "waiting");
      return;
    }
    this.paused.add(accountId);
    setTimeout(() => {
      this.paused.delete(accountId);
      this.onResume();
    }, LOCK_RETRY_MS);
  }

  /** The account's batch gave up on a lock. If that lock was another account's, the next try succeeds at once. */
  waitedInVain(accountId: string): void {
    this.contended.set(accountId, "stuck");
  }
}
