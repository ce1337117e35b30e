// Moves accounts that an admin has selected. To move all the accounts of one plan, see ../catalog/move-accounts.ts.
import { type AccountRecord, findAccount } from "@/lib/accounts";
import type { Actor } from "@/lib/audit";
import { type AccountMove, moveAccount, moveOf, previewAccountMove, type Quote } from "@/lib/billing";
import { isFareboxError } from "@/lib/kit/errors";
import type { Phase } from "@/lib/ledger/timeline";
import type { Runtime } from "@/lib/runtime";

/** Each account has a line in the preview, and a transaction in the request that confirms it. */
export const MAX_MOVED = 500;

/** `pending` is a move that was ordered earlier, which this one replaces. */
export type MoveLine = { account: AccountRecord; present: Phase; pending: Phase | null } & (
  | { quote: Quote }
  | { leftOut: string }
);

export interface MoveResult {
  moved: number;
  /** Nothing was done to these accounts. */
  refused: { id: string; name: string; reason: string }[];
}

/** A line for each id that is an account's. */
export async function previewSelection(
  runtime: Runtime,
  ids: readonly string[],
  move: AccountMove,
): Promise<MoveLine[]> {
  const lines: MoveLine[] = [];
  for (const id of new Set(ids)) {
    const account = await findAccount(runtime.prisma, id);
    if (!account) continue;
    const view = await runtime.ledger.read(id);
    const { timeline } = view.standing;
    const line = { account, present: timeline.present, pending: moveOf(timeline) };
    const quote = await previewAccountMove(runtime.prisma, view, move).catch(reasonOf);
    if (typeof quote === "string") lines.push({ ...line, leftOut: quote });
    else lines.push(quote.blocked ? { ...line, leftOut: quote.blocked } : { ...line, quote });
  }
  return lines;
}

/** `quotes` has the id of each account's preview. One that no longer holds stops only its own account. */
export async function moveSelection(
  runtime: Runtime,
  actor: Actor,
  quotes: ReadonlyMap<string, string>,
  move: AccountMove,
): Promise<MoveResult> {
  const refused: MoveResult["refused"] = [];
  for (const [id, quote] of quotes) {
    const reason = await runtime.ledger.transact(id, (held) => moveAccount(held, actor, move, quote)).catch(reasonOf);
    if (reason) refused.push({ id, name: (await findAccount(runtime.prisma, id))?.name ?? id, reason });
  }
  return { moved: quotes.size - refused.length, refused };
}

function reasonOf(error: unknown): string {
  if (!isFareboxError(error) || error.code === "unavailable") throw error;
  return error.details.parameter === "overrides.api_access"
    ? "Its negotiated price would buy no API access."
    : error.message;
}
