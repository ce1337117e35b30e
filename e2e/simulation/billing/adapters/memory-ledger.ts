import { historyOf } from "@/e2e/simulation/history";
import type { Command } from "@/lib/ledger/commands";
import { decide } from "@/lib/ledger/core/decide";
import type { Decision } from "@/lib/ledger/core/decision";
import { unbilledLines } from "@/lib/ledger/core/overage";
import { applyDecision, type MutableState, openState, wakeAt } from "@/lib/ledger/core/state";
import { type OverageLine, SELLER_EVENT } from "@/lib/ledger/events";
import { contextOf } from "@/lib/ledger/locked-account";
import { timelineColumns } from "@/lib/ledger/stored-timeline";
import type { Entry } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import type { Row, Table } from "./memory-tables";

/** One account's ledger: the real decision core, writing to tables in memory the rows that billing reads. */
export class MemoryLedger {
  private state: MutableState;
  private readonly decisions: Decision[] = [];
  private readonly history = historyOf(this.decisions);

  constructor(
    private readonly runtime: Runtime,
    private readonly tables: Record<"account" | "grant" | "job", Table>,
    readonly id: string,
  ) {
    const opening = { id, externalId: null, plan: "free", overrides: {}, createdAt: runtime.clock.now() };
    this.state = openState(opening, contextOf(runtime, runtime.catalogs));
    this.storeAccount();
  }

  get isDue(): boolean {
    return (wakeAt(this.state) ?? Infinity) <= this.runtime.clock.now();
  }

  get entries(): Entry[] {
    return this.decisions.flatMap(({ entries }) => entries);
  }

  get unbilled(): OverageLine[] {
    return unbilledLines(this.state.meter);
  }

  /** Gives the function that undoes whatever happens from now on. */
  mark(): () => void {
    const [state, { length }] = [{ ...this.state }, this.decisions];
    return () => {
      this.state = state;
      this.decisions.length = length;
    };
  }

  read(id: string): Promise<unknown> {
    return this.submit(id, { type: "read" });
  }

  async submit(_: string, command: Command): Promise<unknown> {
    const decision = decide(this.state, command, contextOf(this.runtime, this.runtime.catalogs), this.history);
    if (decision.changed) await this.commit(decision);
    if (!decision.outcome.ok) throw decision.outcome.error;
    return decision.outcome.result;
  }

  transact(id: string, work: (account: object) => Promise<unknown>): Promise<unknown> {
    const { prisma, catalogs, clock } = this.runtime;
    const commands = {
      apply: (command: Command) => this.submit(id, command),
      view: () => this.read(id),
      tellSeller: (type: string, data: object) =>
        this.tables.job.create({ data: { kind: SELLER_EVENT.name, payload: { type, data }, runAt: new Date(0) } }),
    };
    return prisma.$transaction((tx) => work({ id, tx, catalog: catalogs.current, now: clock.now(), ...commands }));
  }

  private async commit(decision: Decision): Promise<void> {
    const { grant, job } = this.tables;
    applyDecision(this.state, decision);
    this.decisions.push(decision);
    this.storeAccount();
    for (const changed of decision.changedGrants) {
      const row: Row = { ...changed, accountId: this.id, reason: JSON.stringify(changed.reason) };
      for (const time of ["createdAt", "expiresAt", "frozenAt"] as const)
        row[time] = changed[time] && new Date(changed[time]);
      grant.rows = [...grant.rows.filter(({ id }) => id !== changed.id), row];
    }
    for (const event of decision.events) {
      if (event.type === "job")
        await job.create({ data: { kind: event.kind, payload: event.payload, runAt: new Date(0) } });
    }
  }

  private storeAccount(): void {
    const { timeline, closedAt } = this.state.standing;
    const fields = {
      id: this.id,
      name: "Simulated",
      email: "owner@example.com",
      position: 1n,
      closedAt: closedAt && new Date(closedAt),
    };
    this.tables.account.rows = [{ ...fields, ...timelineColumns(timeline) }];
  }
}
