import { FareboxError } from "@/lib/kit/errors";
import type { Command, SharedCommands } from "../commands";
import type { Decision } from "../core/decision";
import type { EntryAddress } from "../entry-id";
import type { Idempotency } from "../idempotency";
import type { Place } from "./series";

export type Outcome = Decision["outcome"];

export interface SubmitOptions<Result> {
  /** The key and answer are stored in the command's commit. `answer` must give no control characters. */
  idempotency?: Idempotency & { answer(result: Result): string };
  /** Keeps the command from overtaking earlier ones of its series. */
  place?: Place;
  /** Called if the caller was told 503 for a commit that later turns out to have gone through. */
  onLateCommit?(result: Result): void;
  /**
   * Called when a commit has been in doubt for too long. If the function returns a command, the caller gets the decided
   * result in place of a 503, and the returned command runs later unless the commit turns out to have gone through.
   */
  standBy?(decided: Result): Command<keyof SharedCommands> | null;
}

/** A row that is there only if a certain commit went through. */
export type Witness = { entry: EntryAddress; commitId: number } | { holdId: string };

/** A command that waits for its commit. */
export interface Ticket {
  accountId: string;
  command: Command<keyof SharedCommands>;
  options: SubmitOptions<unknown>;
  answer(outcome: Outcome | { ok: false; error: unknown }): void;
  /** The `elapsedMs()` after which it may wait in the queue no longer. */
  deadline: number;
  /** How many statements with this command in them the database has turned down. */
  rejections: number;
  /** The commits "in doubt": their reply was lost, so each may or may not have stored this command. */
  doubts: { witness: Witness | null; outcome: Outcome }[] | null;
  /** The caller has been told 503, so the command must not run again. Only its doubts remain to be settled. */
  abandoned: boolean;
}

/** Answers with a committed outcome. If the caller was told 503 meanwhile, `onLateCommit` can undo the command. */
export function answerCommitted(ticket: Ticket, outcome: Outcome): void {
  if (ticket.abandoned && outcome.ok) ticket.options.onLateCommit?.(outcome.result);
  ticket.answer(outcome);
}

/** Answers a caller who can wait no longer for a commit that is in doubt. */
export function answerInDoubt(ticket: Ticket, cause: unknown): void {
  const decided = ticket.doubts?.at(-1)?.outcome;
  const command = decided?.ok && !ticket.abandoned && ticket.options.standBy?.(decided.result);
  if (command) {
    ticket.command = command;
    ticket.answer(decided);
    return;
  }
  ticket.abandoned = true;
  const message =
    "Farebox lost its database before it was told whether this request took effect. " +
    "Send it again with the same Idempotency-Key, or check the account's ledger.";
  ticket.answer({ ok: false, error: new FareboxError("unavailable", message, { outcome: "unknown" }, { cause }) });
}

export function isRetried({ doubts, rejections }: Ticket): boolean {
  return doubts !== null || rejections > 0;
}
