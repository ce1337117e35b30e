import { randomInt } from "node:crypto";
import { storableJson } from "@/lib/kit/json";
import { AT_ONCE } from "@/lib/kit/outbox";
import { SEPARATOR, type Sql } from "@/lib/kit/sql";
import { floorTo, ROLLUP_MS } from "@/lib/kit/time";
import type { LedgerEvent } from "../core/decision";
import { wakeAt } from "../core/state";
import { entryId } from "../entry-id";
import { timelineColumns } from "../stored-timeline";
import type { Entry, Grant, Standing } from "../types";
import type { Change } from "./change";
import { meterToText } from "./meter-text";
import { keepsEnding } from "./stored-history";
import { PART_NAMES, type PartName, ROW_SEPARATOR, writeStatement } from "./write-statement";

type Cell = string | number | bigint | boolean | null | undefined;

/** The rows of one statement, gathered from the changes to any number of accounts. */
export class Commit {
  readonly id = randomInt(2 ** 31);
  private readonly rows = new Map<PartName, string[]>();
  /** Rows that add to a stored total, summed first: a statement may touch a row only once. */
  private readonly sums = new Map<PartName, Map<string, bigint[]>>();
  /** The last mark of each request that was paid for, for the same reason. */
  private readonly marks = new Map<string, Cell[]>();

  get hasJobs(): boolean {
    return this.rows.has("jobs");
  }

  add(change: Change): void {
    const { state, version } = change.snapshot;
    const { id } = state;
    const now = state.meter.at;
    if (!change.changed) {
      this.row("reads", [id, version]);
      return;
    }
    this.row("states", [id, version, wakeAt(state), meterToText(state.meter)]);
    if (state.standing !== change.standingBefore) this.addStanding(id, state.standing);
    for (const { key, fingerprint, answer } of change.answers)
      this.row("idempotency", [id, key, fingerprint, now, answer]);
    for (const { entries, draws } of change.decisions) {
      for (const entry of entries) this.addEntry(entry);
      for (const { era, at, pool, keyId, allowance, granted, overage } of draws) {
        this.sum("draws", [id, era, at, pool, keyId], [allowance, granted, overage]);
      }
    }
    for (const grant of change.grants()) this.addGrant(id, grant);
    for (const { hold, ending, stored } of change.holds()) {
      if (ending && !keepsEnding(hold, ending)) this.row("droppedHolds", [id, hold.id]);
      else if (!ending && !stored) this.row("newHolds", [id, hold.id, storableJson(hold)]);
      else this.row("changedHolds", [id, hold.id, storableJson(hold), ending && now, ending && storableJson(ending)]);
    }
    for (const { events } of change.decisions) for (const event of events) this.addEvent(id, now, event);
  }

  /** Gives the accounts whose changes applied. `live` is what they were decided by; under a lock there is no need. */
  async write(sql: Sql, live: { catalogVersion: number; clockEpoch: number } | null): Promise<Set<string>> {
    for (const [part, sums] of this.sums) for (const [key, amounts] of sums) this.row(part, [key, ...amounts]);
    for (const [key, cells] of this.marks) this.row("duplicates", [key, ...cells]);
    const parts = PART_NAMES.filter((part) => this.rows.has(part));
    if (parts.length === 0) return new Set();
    const values = parts.map((part) => this.rows.get(part)?.join(ROW_SEPARATOR) ?? "");
    const applied = await sql(writeStatement(parts), [
      `${live?.catalogVersion ?? ""}`,
      `${live?.clockEpoch ?? ""}`,
      ...values,
    ]);
    return new Set(applied?.split(","));
  }

  private addStanding(id: string, { anchor, suspended, closedAt, controls, ...standing }: Standing): void {
    const { plan, planVersion, overrides, timeline } = timelineColumns(standing.timeline);
    const json = [timeline, controls].map((value) => storableJson(value));
    this.row("standings", [id, plan, planVersion, storableJson(overrides), anchor, suspended, closedAt, ...json]);
  }

  private addEntry(entry: Entry): void {
    const { accountId, kind, outcome, pool, credits, operation, keyId, reverses, detail } = entry;
    this.row("entries", [
      accountId,
      entry.at,
      entry.seq,
      this.id,
      entry.era,
      kind,
      outcome,
      pool,
      credits,
      entry.fromAllowance,
      entry.fromGrants || null,
      entry.fromOverage || null,
      entry.unpaid || null,
      entry.remaining,
      operation,
      keyId,
      entry.catalogVersion,
      entry.status,
      reverses?.at,
      reverses?.seq,
      entry.unpaid !== 0n || (detail.missing ?? detail.fault ?? detail.withheld) !== undefined || null,
      storableJson(detail),
    ]);
    if (reverses) this.row("reversed", [accountId, entryId({ accountId, ...reverses })]);
    if (kind !== "charge" && kind !== "reversal" && kind !== "opening" && kind !== "debt_payment") return;
    this.sum(
      "rollups",
      [accountId, floorTo(reverses?.at ?? entry.at, ROLLUP_MS), pool, operation, keyId],
      [credits, kind === "charge" ? 1n : 0n, outcome === "failed" ? 1n : 0n, outcome === "duplicate" ? 1n : 0n],
    );
  }

  private addGrant(accountId: string, grant: Grant): void {
    const { id, seq, pool, kind, credits, unspent, withdrawn, takenBack, owed, createdAt, expiresAt, frozenAt } = grant;
    const amounts = [credits, unspent, withdrawn, takenBack, owed];
    const reason = storableJson(grant.reason);
    this.row("grants", [accountId, id, seq, pool, kind, ...amounts, reason, createdAt, expiresAt, frozenAt]);
  }

  private addEvent(id: string, now: number, event: LedgerEvent): void {
    if (event.type === "alert") {
      const { alert } = event;
      const percent = alert.kind === "threshold" ? alert.percent : null;
      this.row("alerts", [id, event.id, alert.kind, alert.pool, percent, storableJson(alert.data), now]);
    } else if (event.type === "job") {
      this.row("jobs", [id, event.kind, storableJson(event.payload), now, AT_ONCE]);
    } else if (event.type === "refusal") {
      this.sum("refusals", [id, floorTo(now, ROLLUP_MS), event.code, event.waived], [1n]);
    } else {
      const { vary, until, entryId } = event.mark;
      this.marks.set([id, event.fingerprint, storableJson(vary)].join(SEPARATOR), [until, entryId]);
    }
  }

  /** The cells are in the order of the part's columns in the statement. */
  private row(part: PartName, cells: readonly Cell[]): void {
    const rows = this.rows.get(part);
    if (rows) rows.push(cells.join(SEPARATOR));
    else this.rows.set(part, [cells.join(SEPARATOR)]);
  }

  private sum(part: PartName, keyCells: readonly Cell[], amounts: bigint[]): void {
    const sums = this.sums.get(part) ?? new Map<string, bigint[]>();
    const key = keyCells.join(SEPARATOR);
    const before = sums.get(key);
    sums.set(key, before ? amounts.map((amount, index) => amount + (before[index] ?? 0n)) : amounts);
    this.sums.set(part, sums);
  }
}
