import { isRetried, type Ticket } from "./ticket";

const MAX_QUEUED_COMMANDS = 5000;
const MAX_BATCH_COMMANDS = 500;
/** After this many rejected statements, a command is tried alone, so that a bad one takes no other with it. */
export const REJECTIONS_BEFORE_ALONE = 2;

export type Batch = Map<string, Ticket[]>;

export function keysIn(batch: Batch): string[] {
  return [...batch.values()].flat().flatMap(({ options }) => options.idempotency?.key ?? []);
}

/** The waiting commands, by account, in the order in which the accounts began to wait. */
export class Queue {
  size = 0;
  private readonly waiting: Batch = new Map();
  /** The accounts whose batch is being committed. Their next commands wait, to be decided on its result. */
  private readonly busy = new Set<string>();

  /** An account may have only as many commands waiting as there are free places, so it always leaves room for others. */
  hasRoomFor(accountId: string, share = 1): boolean {
    return (this.waiting.get(accountId)?.length ?? 0) < MAX_QUEUED_COMMANDS * share - this.size;
  }

  add(ticket: Ticket): void {
    const tickets = this.waiting.get(ticket.accountId);
    if (tickets) tickets.push(ticket);
    else this.waiting.set(ticket.accountId, [ticket]);
    this.size += 1;
  }

  putBack(accountId: string, tickets: readonly Ticket[]): void {
    if (tickets.length === 0) return;
    this.waiting.set(accountId, [...tickets, ...(this.waiting.get(accountId) ?? [])]);
    this.size += tickets.length;
  }

  /** Takes a batch from the accounts that `fits` accepts. They are busy until `done`. */
  take(fits: (accountId: string, tickets: readonly Ticket[]) => boolean): Batch {
    const batch: Batch = new Map();
    const space = { commands: MAX_BATCH_COMMANDS, keys: new Set<string>() };
    for (const [accountId, tickets] of this.waiting) {
      if (space.commands === 0) break;
      if (this.busy.has(accountId) || !fits(accountId, tickets)) continue;
      const taken = this.takeFirst(accountId, tickets, space);
      if (taken.length === 0) continue;
      batch.set(accountId, taken);
      this.busy.add(accountId);
    }
    return batch;
  }

  /** Adds the commands that arrived while the batch waited for its locks, so that they need not wait again. */
  fill(batch: Batch): void {
    const present = [...batch.values()].flat();
    if (present.some(isRetried)) return;
    const space = { commands: MAX_BATCH_COMMANDS - present.length, keys: new Set(keysIn(batch)) };
    for (const [accountId, tickets] of batch) {
      const waiting = this.waiting.get(accountId);
      if (waiting && !waiting.some(isRetried)) tickets.push(...this.takeFirst(accountId, waiting, space));
    }
  }

  /** Takes commands in order, and stops at a repeated idempotency key, which one statement cannot store twice. */
  private takeFirst(accountId: string, tickets: Ticket[], space: { commands: number; keys: Set<string> }): Ticket[] {
    let count = 0;
    for (const { options, rejections } of tickets) {
      const alone = rejections >= REJECTIONS_BEFORE_ALONE;
      const key = options.idempotency?.key;
      if (space.commands === 0 || (alone && space.commands < MAX_BATCH_COMMANDS)) break;
      if (key !== undefined && space.keys.has(key)) break;
      if (key !== undefined) space.keys.add(key);
      count += 1;
      space.commands = alone ? 0 : space.commands - 1;
    }
    if (count === 0) return [];
    const taken = tickets.splice(0, count);
    this.size -= count;
    // What is left goes to the back, so that one busy account does not starve the others.
    this.waiting.delete(accountId);
    if (tickets.length > 0) this.waiting.set(accountId, tickets);
    return taken;
  }

  done(batch: Batch): void {
    for (const accountId of batch.keys()) this.busy.delete(accountId);
  }

  /** Takes one account's commands out of a batch that is under way, to wait again. */
  handBack(batch: Batch, accountId: string): void {
    this.putBack(accountId, batch.get(accountId) ?? []);
    batch.delete(accountId);
    this.busy.delete(accountId);
  }

  takeOverdue(now: number): Ticket[] {
    const overdue: Ticket[] = [];
    for (const [accountId, tickets] of this.waiting) {
      const kept: Ticket[] = [];
      for (const ticket of tickets) (ticket.deadline <= now ? overdue : kept).push(ticket);
      if (kept.length > 0) this.waiting.set(accountId, kept);
      else this.waiting.delete(accountId);
    }
    this.size -= overdue.length;
    return overdue;
  }

  takeAll(): Ticket[] {
    const tickets = [...this.waiting.values()].flat();
    this.waiting.clear();
    this.size = 0;
    return tickets;
  }
}
