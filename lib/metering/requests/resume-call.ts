import { isFareboxError, notFound } from "@/lib/kit/errors";
import type { Charged, Cost } from "@/lib/ledger/commands";
import { type Idempotency, idempotencyOf, recallAnswer } from "@/lib/ledger/idempotency";
import type { Balance } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { heldInputs } from "../hold-order";
import type { OpenCall } from "./admit-request";
import { endCall } from "./end-call";

// A call that a middleware serves is found again by its hold. Any process may be asked to end it, and twice.

/** The call with this hold, whether or not it has ended. */
export async function findCall({ ledger, catalogs }: Runtime, holdId: string): Promise<OpenCall> {
  const found = await ledger.findHold(holdId);
  if (!found || found.hold.transient || !found.hold.route) throw notFound("call");
  const catalog = await catalogs.at(found.hold.catalogVersion);
  const operation = catalog.operations.get(found.hold.operation ?? "");
  const inputs = operation && heldInputs(operation, found.hold);
  if (!operation || !inputs) throw new Error(`The hold ${holdId} does not fit the catalog that it was made under`);
  return { ...found, catalog, operation, inputs };
}

/** The balance of the call's pool, now. */
export async function balanceOfCall({ ledger }: Runtime, { accountId, hold }: OpenCall): Promise<Balance> {
  const balance = (await ledger.read(accountId)).balances.get(hold.pool);
  if (!balance) throw notFound("pool");
  return balance;
}

/** Charges the call, or gives its first charge again. One whose hold has expired is charged too: it was served. */
export async function endCallOnce(
  runtime: Runtime,
  call: OpenCall,
  cost: Cost,
  keepInFlight = false,
): Promise<Charged> {
  const idempotency = { ...endingKey(call), answer: ({ entry }: Charged): string => entry.id };
  try {
    return await endCall(runtime, call, cost, { keepInFlight, idempotency });
  } catch (error) {
    if (!isFareboxError(error, "idempotency_conflict") && !isFareboxError(error, "hold_ended")) throw error;
    const entryId = await recallAnswer(runtime.prisma, idempotency);
    const first = entryId === null ? null : await runtime.ledger.findEntry(entryId);
    if (first) {
      const balance = { ...(await balanceOfCall(runtime, call)), remaining: first.entry.remaining };
      return { entry: first.entry, balance };
    }
    if (error.details.ended !== "expired") throw error;
    return endCallOnce(runtime, { ...call, hold: { ...call.hold, transient: true } }, cost);
  }
}

/** Ends the hold if it is still open. A charge that was made stands. */
export async function closeCall({ ledger }: Runtime, { accountId, hold }: OpenCall): Promise<void> {
  await ledger.submit(accountId, { type: "release", hold }).catch((error: unknown) => {
    if (!isFareboxError(error, "hold_ended")) throw error;
  });
}

/** Ends the hold, and reverses the charge if one was made: the caller did not get what it was for. */
export async function cancelCall(runtime: Runtime, call: OpenCall, reason: string): Promise<void> {
  // The hold is released first, so that a charge which is still on its way is refused.
  await closeCall(runtime, call);
  const entryId = await recallAnswer(runtime.prisma, endingKey(call));
  const entry = entryId === null ? undefined : (await runtime.ledger.findEntry(entryId))?.entry;
  if (!entry || entry.credits + entry.unpaid === 0n) return;
  await runtime.ledger.transact(call.accountId, (account) =>
    account.apply({ type: "reverse", entryId: entry.id, reason }),
  );
}

function endingKey({ hold }: OpenCall): Idempotency {
  return idempotencyOf(`call:${hold.id}`, hold.id);
}
