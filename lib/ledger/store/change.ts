import type { Sql } from "@/lib/kit/sql";
import type { Command, CommandType, ResultOf } from "../commands";
import { decide } from "../core/decide";
import type { Context, Decision, HoldEnding } from "../core/decision";
import { applyDecision } from "../core/state";
import type { Idempotency } from "../idempotency";
import type { Grant, Hold, Standing } from "../types";
import type { Snapshot } from "./load-accounts";
import { HistoryNotRead, StoredHistory } from "./stored-history";

interface HoldChange {
  hold: Hold;
  ending: HoldEnding | null;
  /** Whether an earlier commit has stored the hold's row. */
  stored: boolean;
}

/** What one commit does to one account. The snapshot is changed in place, so a failed commit must discard it. */
export class Change {
  changed = false;
  readonly standingBefore: Standing;
  readonly history: StoredHistory;
  readonly decisions: Decision[] = [];
  /** A refusal's answer is null. Its key is not stored but must be unused, or a repeat could start a top-up. */
  readonly answers: (Idempotency & { answer: string | null })[] = [];
  private changedHolds: Map<string, HoldChange> | null = null;

  constructor(readonly snapshot: Snapshot) {
    this.standingBefore = snapshot.state.standing;
    this.history = new StoredHistory(snapshot.state.id);
  }

  /** Decides a command and updates the snapshot. For speed, the result is a promise only if history was read. */
  run<Type extends CommandType>(
    command: Command<Type>,
    context: Context,
    sql: Sql,
  ): Decision<ResultOf<Type>> | Promise<Decision<ResultOf<Type>>> {
    let decision: Decision<ResultOf<Type>>;
    try {
      decision = decide(this.snapshot.state, command, context, this.history);
    } catch (thrown) {
      if (!(thrown instanceof HistoryNotRead)) throw thrown;
      return thrown.read(sql).then(() => this.run(command, context, sql));
    }
    for (const { hold, ending } of decision.holds) {
      this.changedHolds ??= new Map();
      const stored = this.changedHolds.get(hold.id)?.stored ?? this.snapshot.state.holds.has(hold.id);
      this.changedHolds.set(hold.id, { hold, ending, stored });
    }
    applyDecision(this.snapshot.state, decision);
    this.history.learn(decision);
    this.decisions.push(decision);
    this.changed ||= decision.changed;
    return decision;
  }

  /** Each changed hold, as it is at the end. */
  holds(): Iterable<HoldChange> {
    return this.changedHolds?.values() ?? [];
  }

  /** How often a hold of the account has changed, with this commit's changes. */
  get holdChanges(): number {
    return this.snapshot.holdChanges + (this.changedHolds?.size ?? 0);
  }

  /** Brings the snapshot's counts level with the database's, once the change has been written. */
  markStored(): void {
    this.snapshot.version += 1;
    this.snapshot.holdChanges = this.holdChanges;
  }

  /** Each changed grant, as it is at the end. */
  grants(): Iterable<Grant> {
    let latest: Map<string, Grant> | undefined;
    for (const { changedGrants } of this.decisions) {
      for (const grant of changedGrants) latest = (latest ?? new Map<string, Grant>()).set(grant.id, grant);
    }
    return latest?.values() ?? [];
  }
}
