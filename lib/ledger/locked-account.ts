import type { CatalogStore } from "@/lib/catalog/store";
import type { Catalog } from "@/lib/catalog/types";
import type { Tx } from "@/lib/kit/database";
import { notFound } from "@/lib/kit/errors";
import type { Prisma } from "@/lib/kit/generated/client";
import { isId, newId } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { sqlIn } from "@/lib/kit/sql";
import type { Instant } from "@/lib/kit/time";
import type { Command, LockedCommands, ResultOf } from "./commands";
import type { Context } from "./core/decision";
import { type Opening, openState, wakeAt } from "./core/state";
import { SELLER_EVENT, type SellerEvent } from "./events";
import { Change } from "./store/change";
import { Commit } from "./store/commit";
import { loadAccounts, type Snapshot } from "./store/load-accounts";
import { lockAndRaiseVersion } from "./store/lookups";
import { meterToText } from "./store/meter-text";
import { timelineColumns } from "./stored-timeline";
import type { AccountView } from "./types";

export interface NewAccount extends Opening {
  name: string;
  email: string | null;
}

/** An account under its lock, inside a transaction. Commands and the caller's own rows commit together, or not at all. */
export class LockedAccount {
  private constructor(
    readonly tx: Tx,
    private readonly kit: Kit,
    private readonly snapshot: Snapshot,
    private readonly context: Context,
  ) {}

  /** Locking raises the account's version, so that every process reloads whatever the transaction changes. */
  static async lock(
    tx: Tx,
    kit: Kit,
    catalogs: CatalogStore,
    accountId: string,
    waitMs: number,
  ): Promise<LockedAccount> {
    if (!isId("acc", accountId)) throw notFound("account");
    await lockAndRaiseVersion(sqlIn(tx), accountId, waitMs);
    const [snapshot] = await loadAccounts(sqlIn(tx), catalogs, kit.clock, [accountId]);
    if (!snapshot) throw notFound("account");
    return new LockedAccount(tx, kit, snapshot, contextOf(kit, catalogs));
  }

  /** Makes an account. Call `catalogs.fresh` in this transaction first, or the account may pin an old catalog. */
  static async open(tx: Tx, kit: Kit, catalogs: CatalogStore, account: NewAccount): Promise<LockedAccount> {
    const context = contextOf(kit, catalogs);
    const state = openState(account, context);
    const { anchor, controls } = state.standing;
    const { plan, planVersion, overrides, timeline } = timelineColumns(state.standing.timeline);
    const { id, name, email, externalId } = account;
    await tx.account.create({
      select: { id: true },
      data: {
        id,
        name,
        email,
        externalId,
        createdAt: new Date(account.createdAt),
        plan,
        planVersion,
        overrides: overrides as Prisma.InputJsonObject,
        anchor: new Date(anchor),
        suspended: false,
        timeline: timeline as unknown as Prisma.InputJsonObject,
        controls: JSON.parse(JSON.stringify(controls)) as Prisma.InputJsonObject,
      },
    });
    const due = wakeAt(state);
    await tx.accountState.create({
      select: { accountId: true },
      data: { accountId: id, version: 0, meter: meterToText(state.meter), wakeAt: due === null ? null : new Date(due) },
    });
    const snapshot = {
      state,
      version: 0,
      holdChanges: 0,
      catalogVersion: context.catalog.version,
      clockEpoch: kit.clock.storedEpoch,
    };
    const locked = new LockedAccount(tx, kit, snapshot, context);
    await locked.tellSeller("account.created", { plan });
    return locked;
  }

  get id(): string {
    return this.snapshot.state.id;
  }

  get catalog(): Catalog {
    return this.context.catalog;
  }

  /** The time of the whole transaction. */
  get now(): Instant {
    return this.context.now;
  }

  /** Throws the FareboxError with which the command is refused. */
  apply<Type extends keyof LockedCommands>(command: Command<Type> & { type: Type }): Promise<ResultOf<Type>> {
    return this.run<Type>(command);
  }

  view(): Promise<AccountView> {
    return this.run<"read">({ type: "read" });
  }

  /** Sends news to the seller's webhooks, if and when the transaction commits. */
  tellSeller(type: SellerEvent["type"], data: SellerEvent["data"], at: Instant = this.now): Promise<void> {
    return this.kit.outbox.enqueue(this.tx, SELLER_EVENT, { id: newId("evt"), type, accountId: this.id, at, data });
  }

  private async run<Type extends keyof LockedCommands | "read">(command: Command<Type>): Promise<ResultOf<Type>> {
    const sql = sqlIn(this.tx);
    const change = new Change(this.snapshot);
    const { outcome } = await change.run(command, this.context, sql);
    if (change.changed) {
      const commit = new Commit();
      commit.add(change);
      if (!(await commit.write(sql, null)).has(this.id))
        throw new Error(`${this.id} was locked twice in one transaction`);
      change.markStored();
      if (commit.hasJobs) this.kit.outbox.wake();
    }
    if (!outcome.ok) throw outcome.error;
    return outcome.result;
  }
}

/** What a decision needs besides the account: the time, the live catalog and a source of ids. */
export function contextOf({ clock, settings }: Kit, catalogs: CatalogStore): Context {
  clock.check();
  const catalog = catalogs.current;
  return {
    // A scheduled catalog may fall due just after the account was read. What the old catalog prices is dated before then.
    now: catalog.next ? Math.min(clock.now(), catalog.next.at - 1) : clock.now(),
    clockEpoch: clock.epoch,
    catalog,
    payments: settings.stripe !== null,
    newId,
  };
}
