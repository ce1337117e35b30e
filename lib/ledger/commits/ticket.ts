import { FareboxError } from "@/lib/kit/errors";
import type { Command, SharedCommands } from "../commands";
import type { Decision } from "../core/decision";
import type { EntryAddress } from "../entry-id";
import type { Idempotency } from "../idempotency";

export type Outcome = Decision["outcome"];

export interface SubmitOptions<Result> {
  /** Stored by the same commit if the command succeeds. `answer` gives JSON or an id, without control characters. */
  idempotency?: Idempotency & { answer(result: Result): string };
  /** Called if the caller was told 503 for a commit that later turns out to have gone through. */
  onLateCommit?(result: Result): void;
  /**
   * Asked when a commit has stayed in doubt for too long. If it gives a command, the caller gets the result that was
   * decided in place of 503, and that command is run later unless the commit turns out to have gone through.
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
  /** How many statements with this command in them the database has turned down. */
  rejections: number;
  /** The commits that may have taken this command, with what each decided. */
  doubts: { witness: Witness | null; outcome: Outcome }[] | null;
  /** Its caller has been told 503, and only the doubt is left to clear. */
  abandoned: boolean;
}

/** Gives an outcome that is known to be committed. Its caller may have been told 503 meanwhile. */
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
