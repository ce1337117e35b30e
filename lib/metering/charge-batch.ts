import { setTimeout as sleep } from "node:timers/promises";
import { isFareboxError } from "@/lib/kit/errors";
import { elapsedMs } from "@/lib/kit/time";
import type { Charged } from "@/lib/ledger/commands";
import { OUT_OF_TURN, type Place } from "@/lib/ledger/commits/series";
import type { Runtime } from "@/lib/runtime";
import { chargeOrder } from "./charge-order";
import type { Order, Payer } from "./price-order";
import type { Idempotent } from "./undo-late-commit";

/** How long a batch leaves the busy half of the ledger's queue to single calls, before it competes with them. */
const YIELD_MS = 2000;
const LOOK_EVERY_MS = 5;

export interface BatchItem {
  payer: Payer;
  order: Order;
  idempotency: NonNullable<Idempotent<Charged>>;
}

export type BatchOutcome = Charged | { error: unknown };

/**
 * Charges each item as `chargeOrder` does, and each account's items in order. Usually all are sent to the ledger at once
 * and share its next commits. An item that cannot go yet, or is sent back, waits for the next round.
 */
export async function chargeBatch(
  runtime: Runtime,
  items: readonly BatchItem[],
): Promise<Map<BatchItem, BatchOutcome>> {
  const since = elapsedMs();
  const outcomes = new Map<BatchItem, BatchOutcome>();
  /** Once an account is out of reach its later items fail too, so that sending them again keeps their order. */
  const outOfReach = new Map<string, BatchOutcome>();

  const send = (item: BatchItem, place: Place): Promise<unknown> =>
    chargeOrder(runtime, item.payer, item.order, item.idempotency, { place, since }).then(
      (charged) => outcomes.set(item, charged),
      (error: unknown) => {
        if (error === OUT_OF_TURN) return;
        outcomes.set(item, { error });
        if (isFareboxError(error, "unavailable")) outOfReach.set(item.payer.accountId, { error });
      },
    );

  for (let waiting = items; waiting.length > 0; waiting = waiting.filter((item) => !outcomes.has(item))) {
    const yields = elapsedMs() - since < YIELD_MS;
    const sent: Promise<unknown>[] = [];
    const keys = new Set<string>();
    /** Null for an account whose remaining items wait for the next round. */
    const seriesOf = new Map<string, Place["series"] | null>();
    for (const [index, item] of waiting.entries()) {
      const { accountId } = item.payer;
      if (!seriesOf.has(accountId)) seriesOf.set(accountId, { stoppedAt: Number.POSITIVE_INFINITY });
      // Of two items with one id the earlier must win, though they may be of different accounts.
      const mustWait = keys.has(item.idempotency.key) || (yields && !runtime.ledger.hasSpareRoom(accountId));
      keys.add(item.idempotency.key);
      if (mustWait) seriesOf.set(accountId, null);
      const [series, failure] = [seriesOf.get(accountId), outOfReach.get(accountId)];
      if (failure) outcomes.set(item, failure);
      else if (series) sent.push(send(item, { series, index }));
    }
    await (sent.length > 0 ? Promise.all(sent) : sleep(LOOK_EVERY_MS));
  }
  return outcomes;
}
