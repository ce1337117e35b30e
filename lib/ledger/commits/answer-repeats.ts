import type { Sql } from "@/lib/kit/sql";
import { idempotencyConflict } from "../idempotency";
import { findCommitId, findHold } from "../store/lookups";
import type { Batch } from "./queue";
import { answerCommitted, type Outcome, type Ticket, type Witness } from "./ticket";

/**
 * Answers the commands that were carried out already, by a commit whose reply was lost or under the same idempotency
 * key, and takes them out of the batch. The accounts must be locked, so that no such commit is still under way.
 */
export async function answerRepeats(sql: Sql, batch: Batch, takenKeys: ReadonlySet<string>): Promise<void> {
  const seen = new Map<Witness, boolean>();
  for (const tickets of batch.values()) {
    for (const ticket of [...tickets]) {
      const earlier = ticket.doubts && (await committedOutcome(sql, ticket, seen));
      const taken = takenKeys.has(ticket.options.idempotency?.key ?? "");
      if (!earlier && !taken) continue;
      tickets.splice(tickets.indexOf(ticket), 1);
      if (earlier) answerCommitted(ticket, earlier);
      else ticket.answer({ ok: false, error: idempotencyConflict() });
    }
  }
}

async function committedOutcome(sql: Sql, ticket: Ticket, seen: Map<Witness, boolean>): Promise<Outcome | null> {
  for (const { witness, outcome } of ticket.doubts?.toReversed() ?? []) {
    if (!witness) continue;
    if (!seen.has(witness)) seen.set(witness, await isStored(sql, ticket.accountId, witness));
    if (seen.get(witness)) return outcome;
  }
  return null;
}

async function isStored(sql: Sql, accountId: string, witness: Witness): Promise<boolean> {
  if ("holdId" in witness) return (await findHold(sql, accountId, witness.holdId)) !== null;
  return (await findCommitId(sql, witness.entry)) === witness.commitId;
}
