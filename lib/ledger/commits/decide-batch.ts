import { isDatabaseDown } from "@/lib/kit/database/errors";
import { notFound } from "@/lib/kit/errors";
import type { Sql } from "@/lib/kit/sql";
import type { Context } from "../core/decision";
import { Change } from "../store/change";
import { Commit } from "../store/commit";
import type { Snapshot } from "../store/load-accounts";
import { findDuplicates } from "../store/lookups";
import type { Batch } from "./queue";
import { isOutOfTurn, noteOutcome, OUT_OF_TURN } from "./series";
import type { Outcome, Ticket, Witness } from "./ticket";

/** One account's share of a commit. The outcomes hold only if the commit applies to that account. */
export interface AccountShare {
  change: Change;
  outcomes: Map<Ticket, Outcome>;
}

export interface DecidedBatch {
  commit: Commit;
  shares: Map<string, AccountShare>;
}

/** Decides each command in its account's order. A command that cannot be decided at all is answered here, alone. */
export async function decideBatch(
  sql: Sql,
  batch: Batch,
  snapshots: ReadonlyMap<string, Snapshot>,
  context: Context,
): Promise<DecidedBatch> {
  const shares = new Map<string, AccountShare>();
  for (const [accountId, tickets] of batch) {
    const snapshot = snapshots.get(accountId);
    if (snapshot) shares.set(accountId, { change: new Change(snapshot), outcomes: new Map() });
    else for (const ticket of tickets.splice(0)) ticket.answer({ ok: false, error: notFound("account") });
  }
  const fingerprints = fingerprintsIn(batch);
  if (fingerprints.length > 0) {
    const marks = await findDuplicates(sql, fingerprints);
    for (const [index, { accountId, fingerprint }] of fingerprints.entries()) {
      shares.get(accountId)?.change.history.learnDuplicates(fingerprint, marks[index] ?? []);
    }
  }

  const commit = new Commit();
  for (const [accountId, { change, outcomes }] of shares) {
    const tickets = batch.get(accountId) ?? [];
    for (const ticket of [...tickets]) {
      // Raising the account's version stops a commit in doubt from applying if that commit arrives late.
      if (ticket.doubts) change.changed = true;
      if (ticket.abandoned) continue;
      const { place } = ticket.options;
      if (place && isOutOfTurn(place)) {
        outcomes.set(ticket, { ok: false, error: OUT_OF_TURN });
        continue;
      }
      try {
        const running = change.run(ticket.command, context, sql);
        const { outcome } = running instanceof Promise ? await running : running;
        outcomes.set(ticket, outcome);
        if (place) noteOutcome(place, outcome);
      } catch (error) {
        if (isDatabaseDown(error) || (error instanceof Error && "severity" in error)) throw error;
        tickets.splice(tickets.indexOf(ticket), 1);
        ticket.answer({ ok: false, error });
      }
    }
    for (const [{ options }, outcome] of outcomes) {
      if (!options.idempotency) continue;
      const { key, fingerprint, keepUntil, answer } = options.idempotency;
      change.answers.push({ key, fingerprint, keepUntil, answer: outcome.ok ? answer(outcome.result) : null });
      change.changed ||= outcome.ok;
    }
    commit.add(change);
  }
  return { commit, shares };
}

/** Fingerprints are looked up in one query, since every call to an operation with a duplicate window has one. */
function fingerprintsIn(batch: Batch): { accountId: string; fingerprint: string }[] {
  const wanted = [];
  for (const [accountId, tickets] of batch) {
    for (const { command } of tickets) {
      const fingerprint =
        command.type === "capture"
          ? command.hold.duplicate?.fingerprint
          : "call" in command && command.call.fingerprint;
      if (fingerprint) wanted.push({ accountId, fingerprint });
    }
  }
  return wanted;
}

/**
 * Chooses the row that will show whether a commit in doubt went through: the account's first new entry, or else the
 * command's own hold. Another command's hold will not do, since a retry may store it or a capture delete it. A command
 * with no witness gives the same result when it is run again.
 */
export function witnessOf({ change, outcomes }: AccountShare, commitId: number): (ticket: Ticket) => Witness | null {
  const entry = change.decisions.find(({ entries }) => entries.length > 0)?.entries[0];
  const shared = entry && { entry, commitId };
  return (ticket) =>
    shared ?? (ticket.command.type === "hold" && outcomes.get(ticket)?.ok ? { holdId: ticket.command.id } : null);
}
