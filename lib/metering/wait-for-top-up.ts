import { setTimeout as sleep } from "node:timers/promises";
import { elapsedMs } from "@/lib/kit/time";
import type { Waited } from "@/lib/ledger/commands";
import { isRefusal } from "@/lib/ledger/refusal";
import type { Runtime } from "@/lib/runtime";

const MAX_WAIT_MS = 10_000;
const MAX_WAITING_CALLS = 1000;
/** The payment may be settled by another process, so the ledger is asked rather than listened to. */
const LOOK_EVERY_MS = 50;

/** The calls that wait, by account: each with its top-up, and the function that lets it go on. */
type Waiting = Map<string, Map<(waited: Waited) => void, string>>;

/**
 * Runs `attempt`, and again after each top-up that the ledger tells it to wait for. All the waits together last 10
 * seconds at most. The items of a batch share those seconds, which count from its `elapsedMs()` in `since`.
 */
export async function withTopUps<Result>(
  runtime: Runtime,
  accountId: string,
  attempt: (waited: Waited | undefined) => Promise<Result>,
  since?: number,
): Promise<Result> {
  let giveUpAt = since === undefined ? undefined : since + MAX_WAIT_MS;
  let waited: Waited | undefined = giveUpAt !== undefined && giveUpAt <= elapsedMs() ? "pending" : undefined;
  for (;;) {
    try {
      return await attempt(waited);
    } catch (error) {
      if (!isRefusal(error) || !error.hints.topUpId) throw error;
      giveUpAt ??= elapsedMs() + MAX_WAIT_MS;
      waited = await waitForTopUp(runtime, accountId, error.hints.topUpId, giveUpAt - elapsedMs());
    }
  }
}

/** Resolves when the top-up has ended or the wait is up, and at once if the account has too many calls waiting. */
function waitForTopUp(runtime: Runtime, accountId: string, topUpId: string, waitMs: number): Promise<Waited> {
  const waiting = runtime.shared<Waiting>("top-up-waits", () => new Map());
  const known = waiting.get(accountId);
  const calls = known ?? new Map<(waited: Waited) => void, string>();
  if (calls.size >= MAX_WAITING_CALLS || waitMs <= 0) return Promise.resolve("pending");
  return new Promise((resolve) => {
    const goOn = (waited: Waited): void => {
      clearTimeout(timer);
      calls.delete(goOn);
      resolve(waited);
    };
    const timer = setTimeout(goOn, waitMs, "pending");
    calls.set(goOn, topUpId);
    if (!known) void watch(runtime, accountId, waiting.set(accountId, calls));
  });
}

async function watch({ ledger }: Runtime, accountId: string, waiting: Waiting): Promise<void> {
  const calls = waiting.get(accountId);
  while (calls?.size) {
    await sleep(LOOK_EVERY_MS);
    // The list is copied before the read, since a later call may wait for a top-up that the read cannot see yet.
    const asked = [...calls];
    const view = await ledger.read(accountId).catch(() => null);
    for (const [goOn, topUpId] of asked) {
      // A top-up that failed is no longer in the list.
      const attempt = view?.standing.controls.topUps.find(({ id }) => id === topUpId);
      if (attempt?.pending && attempt.slow) goOn("pending");
      else if (!attempt?.pending) goOn(attempt ? "paid" : view ? "failed" : "pending");
    }
  }
  waiting.delete(accountId);
}
