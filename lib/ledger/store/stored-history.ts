import type { Sql } from "@/lib/kit/sql";
import type { Decision, DrawQuery, DrawTotals, DuplicateMark, History, HoldEnding } from "../core/decision";
import type { Entry, Grant, Hold } from "../types";
import {
  findDebtPayments,
  findDuplicates,
  findEntry,
  findGrant,
  findHold,
  findOwingCharges,
  sumDraws,
} from "./lookups";

/** An ended transient hold is deleted, unless its stream was charged at the deadline and may yet be captured. */
export function keepsEnding(hold: Hold, ending: HoldEnding): boolean {
  return !hold.transient || (ending.how === "expired" && ending.recorded !== undefined);
}

/** The core cannot wait for the database, so this is thrown instead. The caller reads, and decides again. */
export class HistoryNotRead {
  constructor(readonly read: (sql: Sql) => Promise<void>) {}
}

/**
 * One account's history for one commit. Reading needs no lock: every change to the history raises the account's
 * version, so a commit that was decided on an outdated reading does not apply.
 */
export class StoredHistory implements History {
  private known: Map<string, unknown> | null = null;
  private readonly unstoredDebts: Entry[] = [];

  constructor(private readonly accountId: string) {}

  draws(query: DrawQuery): DrawTotals {
    return this.get(`draws ${JSON.stringify(query)}`, (sql) => sumDraws(sql, this.accountId, query));
  }

  duplicates(fingerprint: string): readonly DuplicateMark[] {
    const wanted = [{ accountId: this.accountId, fingerprint }];
    return this.get(`duplicate ${fingerprint}`, async (sql) => (await findDuplicates(sql, wanted))[0] ?? []);
  }

  debtPayments(charge: Entry): readonly Entry[] {
    return this.get(`payments ${charge.id}`, (sql) => findDebtPayments(sql, charge));
  }

  /** A commit reads one page, however far its commands get with it. */
  debtEntries(poolId: string, fromSeq: number): readonly Entry[] {
    const stored = this.get(`owing ${poolId}`, (sql) => findOwingCharges(sql, this.accountId, poolId, fromSeq));
    return [...stored, ...this.unstoredDebts];
  }

  ending(holdId: string): HoldEnding | null {
    return this.get(`ending ${holdId}`, async (sql) => (await findHold(sql, this.accountId, holdId))?.ending ?? null);
  }

  entry(id: string): ReturnType<History["entry"]> {
    const found = this.get(`entry ${id}`, (sql) => findEntry(sql, id));
    return found?.entry.accountId === this.accountId ? found : null;
  }

  grant(id: string): Grant | null {
    return this.get(`grant ${id}`, (sql) => findGrant(sql, this.accountId, id));
  }

  learnDuplicates(fingerprint: string, marks: readonly DuplicateMark[]): void {
    const name = `duplicate ${fingerprint}`;
    this.set(name, [...marks, ...((this.known?.get(name) as DuplicateMark[] | undefined) ?? [])]);
  }

  /** Lets later commands of the same commit see what this one did. */
  learn({ events, holds, entries }: Decision): void {
    for (const event of events) if (event.type === "duplicate") this.learnDuplicates(event.fingerprint, [event.mark]);
    for (const entry of entries) if (entry.detail.debt && entry.kind !== "debt_payment") this.unstoredDebts.push(entry);
    for (const { hold, ending } of holds) {
      if (!ending || !keepsEnding(hold, ending)) continue;
      this.set(`ending ${hold.id}`, ending);
      for (const entry of entries) this.set(`entry ${entry.id}`, { entry, reversal: null });
    }
  }

  private set(name: string, value: unknown): void {
    this.known ??= new Map();
    this.known.set(name, value);
  }

  private get<T>(name: string, read: (sql: Sql) => Promise<T>): T {
    if (this.known?.has(name)) return this.known.get(name) as T;
    throw new HistoryNotRead(async (sql) => this.set(name, await read(sql)));
  }
}
