import { setTimeout as sleep } from "node:timers/promises";
import { SECOND_MS } from "@/lib/kit/time";
import type { Charged, Held } from "@/lib/ledger/commands";
import type { SubmitOptions } from "@/lib/ledger/commits/ticket";
import type { Entry } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";

// A charge or hold that commits after its caller was told 503 is undone, unless an idempotency key lets them ask again.

export type Idempotent<Result> = SubmitOptions<Result>["idempotency"];

/** With a wait that doubles from a second, these span about an hour. */
const REVERSAL_ATTEMPTS = 12;
const ANSWERED_503 = "The database was out of reach, and this call was answered 503";

export function chargeOptions(runtime: Runtime, idempotency: Idempotent<Charged>): SubmitOptions<Charged> {
  return idempotency ? { idempotency } : { onLateCommit: ({ entry }) => reverseUnserved(runtime, entry, ANSWERED_503) };
}

export function holdOptions(runtime: Runtime, accountId: string, idempotency: Idempotent<Held>): SubmitOptions<Held> {
  return idempotency ? { idempotency } : { onLateCommit: (late) => releaseLateHold(runtime, accountId, late) };
}

/** Never throws, and keeps trying while the database is away. Asking twice is safe, as a charge is reversed at most once. */
export async function reverseUnserved({ ledger, log }: Runtime, entry: Entry, reason: string): Promise<void> {
  if (entry.credits + entry.unpaid === 0n) return;
  for (let attempt = 1; attempt <= REVERSAL_ATTEMPTS; attempt++) {
    try {
      await ledger.transact(entry.accountId, (account) =>
        account.apply({ type: "reverse", entryId: entry.id, reason }),
      );
      return;
    } catch (err) {
      log.error({ err, entry: entry.id, attempt }, "the charge of a call that was not served must be reversed");
    }
    await sleep(SECOND_MS * 2 ** (attempt - 1), null, { ref: false });
  }
}

function releaseLateHold({ ledger, log }: Runtime, accountId: string, { hold }: Held): void {
  ledger
    .submit(accountId, { type: "release", hold })
    .catch((err: unknown) => log.warn({ err, hold: hold.id }, "a hold that was answered 503 is left to expire"));
}
