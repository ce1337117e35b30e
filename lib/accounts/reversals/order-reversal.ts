import { type Actor, recordAudit } from "@/lib/audit";
import { quoted, suggestName } from "@/lib/catalog/words";
import type { Tx } from "@/lib/kit/database";
import { invalidRequest, notFound } from "@/lib/kit/errors";
import { isId, newId } from "@/lib/kit/ids";
import { jobKind } from "@/lib/kit/outbox";
import { checkedText } from "@/lib/kit/text";
import { isoTime } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { checkSpan, type Span } from "@/lib/usage/calendar";
import { findAccount } from "../find-accounts";
import { countCharges, type Found, type Selection } from "./find-charges";

export const RUN_REVERSAL = jobKind<{ id: string }>("run_reversal");

/** The charges of a span of time, of everyone or only of one account, key or operation. */
export interface ReversalOrder extends Span {
  /** Customers see it, in their history and their mail. */
  reason: string;
  account?: string;
  keyId?: string;
  operation?: string;
  /** Gives the credits whose cycle or grant has ended as a gift. */
  regrant?: boolean;
}

/** What `orderReversal` would reverse now. It has the same refusals, and changes nothing. */
export async function previewReversal(runtime: Runtime, order: ReversalOrder): Promise<Found> {
  return countCharges(runtime.prisma, await checkedOrder(runtime, order));
}

/** There may be any number of charges, so a job reverses them. `also` commits with the order. Gives the order's id. */
export async function orderReversal(
  runtime: Runtime,
  actor: Actor,
  order: ReversalOrder,
  also?: (tx: Tx, id: string) => Promise<unknown>,
): Promise<string> {
  const checked = await checkedOrder(runtime, order);
  const { accountId, keyId, operation, reason, createdAt } = checked;
  const [id, from, to, regrant] = [newId("rev"), isoTime(order.from), isoTime(order.to), order.regrant ?? false];
  await runtime.prisma.$transaction(async (tx) => {
    await tx.reversal.createMany({ data: { ...checked, id, regrant, createdBy: actor.name } });
    await runtime.outbox.enqueue(tx, RUN_REVERSAL, { id });
    await recordAudit(tx, actor, createdAt.getTime(), {
      action: "credits.charges_reversed",
      summary: `Reversed the charges${operation ? ` for ${operation}` : ""}${keyId ? ` of ${keyId}` : ""} from ${from} to ${to}: ${reason}`,
      accountId: accountId ?? undefined,
      data: { reversal_id: id, from, to, key_id: keyId, operation, regrant },
    });
    await also?.(tx, id);
  });
  return id;
}

/** A name that is mistyped is refused, since an order that found nothing would look like one that had been carried out. */
async function checkedOrder(runtime: Runtime, order: ReversalOrder): Promise<Selection & { reason: string }> {
  const { prisma, catalogs, clock } = runtime;
  const { account, keyId = null, operation = null } = order;
  checkSpan(order);
  const reason = checkedText("reason", order.reason);
  const { operations } = await catalogs.fresh();
  if (account !== undefined && !(await findAccount(prisma, account))) throw notFound("account", "account");
  const key = keyId !== null && isId("key", keyId) ? await prisma.apiKey.findUnique({ where: { id: keyId } }) : null;
  if (keyId !== null && !key) throw notFound("key", "key_id");
  if (key && key.accountId !== (account ?? key.accountId))
    throw invalidRequest("key_id", "This is another account's key.");
  const accountId = account ?? key?.accountId ?? null;
  const span = { startsAt: new Date(order.from), endsAt: new Date(order.to), createdAt: clock.date() };
  const selection = { ...span, accountId, keyId, operation, reason };
  // An operation that has left the catalog may still have charges.
  if (operation !== null && !operations.has(operation) && (await countCharges(prisma, selection)).charges === 0) {
    throw invalidRequest(
      "operation",
      `There is no operation ${quoted(operation)}. ${suggestName(operation, operations.keys())}`,
    );
  }
  return selection;
}
