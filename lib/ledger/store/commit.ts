import { randomInt } from "node:crypto";
import { shownLine } from "@/lib/catalog/words";
import { storableJson } from "@/lib/kit/json";
import { AT_ONCE } from "@/lib/kit/outbox";
import { SEPARATOR, type Sql } from "@/lib/kit/sql";
import { searchable } from "@/lib/kit/text";
import { floorTo, ROLLUP_MS } from "@/lib/kit/time";
import type { LedgerEvent } from "../core/decision";
import { wakeAt } from "../core/state";
import { entryId } from "../entry-id";
import { timelineColumns } from "../stored-timeline";
import type { Entry, Standing } from "../types";
import type { Change } from "./change";
import { PART_NAMES, PARTS, type PartName, type Row } from "./commit-parts";
import { holdLogRows } from "./hold-log";
import { meterToText } from "./meter-text";
import { keepsEnding } from "./stored-history";
import { ROW_SEPARATOR, writeStatement } from "./write-statement";

type Cells = Record<string, unknown>;

/** For each part, the names of its columns: first those that are written as they are, then those that are summed. */
const LAYOUTS = Object.fromEntries(
  PART_NAMES.map((part) => {
    const names = (summed: boolean): string[] =>
      Object.entries(PARTS[part].columns).flatMap(([name, type]) => ((type === "sum") === summed ? name : []));
    return [part, { plain: names(false), summed: names(true) }];
  }),
) as Record<PartName, { plain: string[]; summed: string[] }>;

/** The rows of one statement, gathered from the changes to any number of accounts. */
export class Commit {
  readonly id = randomInt(2 ** 31);
  private readonly rows = new Map<PartName, string[]>();
  /** Rows that add to a stored total, summed first: a statement may touch a row only once. */
  private readonly sums = new Map<PartName, Map<string, bigint[]>>();
  /** Only the last duplicate mark of each request is kept, since a statement may touch a row only once. */
  private readonly marks = new Map<string, string>();

  get hasJobs(): boolean {
    return this.rows.has("jobs");
  }

  add(change: Change): void {
    const { state, version } = change.snapshot;
    const { id } = state;
    const now = state.meter.at;
    for (const { key, fingerprint, keepUntil, answer } of change.answers)
      this.row("idempotency", id, { key, fingerprint, createdAt: now, answer, keepUntil });
    if (!change.changed) {
      this.row("reads", id, { version });
      return;
    }
    const { holdChanges } = change;
    this.row("states", id, { version, wakeAt: wakeAt(state), meter: meterToText(state.meter), holdChanges });
    for (const row of holdLogRows(change)) this.row("holdLog", id, row);
    if (state.standing !== change.standingBefore) this.addStanding(id, state.standing);
    for (const { entries, draws } of change.decisions) {
      for (const entry of entries) this.addEntry(entry);
      for (const draw of draws) this.sum("draws", id, draw);
    }
    for (const grant of change.grants()) this.row("grants", id, { ...grant, reason: storableJson(grant.reason) });
    for (const { hold, ending, stored } of change.holds()) {
      if (ending && !keepsEnding(hold, ending)) this.row("droppedHolds", id, { id: hold.id });
      else if (!ending && !stored) this.row("newHolds", id, { id: hold.id, detail: storableJson(hold) });
      else {
        const ended = { endedAt: ending && now, ending: ending && storableJson(ending) };
        this.row("changedHolds", id, { id: hold.id, detail: storableJson(hold), ...ended });
      }
    }
    for (const { events } of change.decisions) for (const event of events) this.addEvent(id, now, event);
  }

  /** Returns the accounts whose changes applied. `live` is checked to be still current, and is null under a lock. */
  async write(sql: Sql, live: { catalogVersion: number; clockEpoch: number } | null): Promise<Set<string>> {
    for (const [part, sums] of this.sums) {
      for (const [key, amounts] of sums) this.push(part, [key, ...amounts].join(SEPARATOR));
    }
    for (const mark of this.marks.values()) this.push("duplicates", mark);
    // These are rows now, and must not be added again if the commit is rehearsed after a failure.
    this.sums.clear();
    this.marks.clear();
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

  private addStanding(id: string, standing: Standing): void {
    const { plan, planVersion, ...stored } = timelineColumns(standing.timeline);
    const [overrides, timeline, controls] = [stored.overrides, stored.timeline, standing.controls].map(storableJson);
    this.row("standings", id, { ...standing, plan, planVersion, overrides, timeline, controls });
  }

  private addEntry(entry: Entry): void {
    const { accountId, kind, outcome, pool, credits, operation, keyId, reverses, detail } = entry;
    // Spreading `entry` here would triple the time that a charge's rows take.
    this.row("entries", accountId, {
      at: entry.at,
      seq: entry.seq,
      commitId: this.id,
      era: entry.era,
      kind,
      outcome,
      pool,
      credits,
      fromAllowance: entry.fromAllowance,
      fromGrants: entry.fromGrants || null,
      fromOverage: entry.fromOverage || null,
      unpaid: entry.unpaid || null,
      remaining: entry.remaining,
      operation,
      keyId,
      catalogVersion: entry.catalogVersion,
      status: entry.status,
      reversesAt: reverses?.at,
      reversesSeq: reverses?.seq,
      flagged: entry.unpaid !== 0n || (detail.missing ?? detail.fault ?? detail.withheld) !== undefined || null,
      detail: storableJson(detail),
      shownText: detail.shown && searchable(shownLine(detail.shown)),
    });
    if (reverses) this.row("reversed", accountId, { entryId: entryId({ accountId, ...reverses }) });
    if (kind !== "charge" && kind !== "debt_payment" && (kind !== "reversal" || detail.ofOpening)) return;
    this.sum("rollups", accountId, {
      at: floorTo(reverses?.at ?? entry.at, ROLLUP_MS),
      pool,
      operation,
      keyId,
      credits,
      calls: kind === "charge" ? 1n : 0n,
      failed: outcome === "failed" ? 1n : 0n,
      duplicates: outcome === "duplicate" ? 1n : 0n,
    });
  }

  private addEvent(id: string, now: number, event: LedgerEvent): void {
    if (event.type === "alert") {
      const { alert } = event;
      const { kind, pool } = alert;
      const percent = alert.kind === "threshold" ? alert.percent : null;
      this.row("alerts", id, { id: event.id, kind, pool, percent, data: storableJson(alert.data), createdAt: now });
    } else if (event.type === "terms_ended") {
      this.row("pastTerms", id, { terms: storableJson(event.terms) });
    } else if (event.type === "job") {
      this.row("jobs", id, { kind: event.kind, payload: storableJson(event.payload), createdAt: now, runAt: AT_ONCE });
    } else if (event.type === "waived") {
      this.sum("refusals", id, { at: floorTo(now, ROLLUP_MS), code: event.code, waived: true, calls: 1n });
    } else {
      const row = { ...event.mark, fingerprint: event.fingerprint, vary: storableJson(event.mark.vary) };
      this.marks.set([id, row.fingerprint, row.vary].join(SEPARATOR), rowText("duplicates", id, row));
    }
  }

  private row<Name extends PartName>(part: Name, accountId: string, row: Row<Name>): void {
    this.push(part, rowText(part, accountId, row));
  }

  private push(part: PartName, text: string): void {
    const rows = this.rows.get(part);
    if (rows) rows.push(text);
    else this.rows.set(part, [text]);
  }

  private sum<Name extends PartName>(part: Name, accountId: string, row: Row<Name>): void {
    const sums = this.sums.get(part) ?? new Map<string, bigint[]>();
    const key = rowText(part, accountId, row);
    const before = sums.get(key);
    const amounts = LAYOUTS[part].summed.map((name, at) => ((row as Cells)[name] as bigint) + (before?.[at] ?? 0n));
    this.sums.set(part, sums.set(key, amounts));
  }
}

/** A row's cells in the order of its part's columns, without those that are summed. */
function rowText<Name extends PartName>(part: Name, accountId: string, row: Row<Name>): string {
  let text = accountId;
  for (const name of LAYOUTS[part].plain) text += `${SEPARATOR}${(row as Cells)[name] ?? ""}`;
  return text;
}
