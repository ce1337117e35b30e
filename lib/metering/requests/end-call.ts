import { setTimeout as sleep } from "node:timers/promises";
import { toCredits, unitsToText } from "@/lib/kit/amounts";
import { isFareboxError } from "@/lib/kit/errors";
import { stringifyJson } from "@/lib/kit/json";
import { DAY_MS, elapsedMs, SECOND_MS } from "@/lib/kit/time";
import type { Charged, Cost } from "@/lib/ledger/commands";
import { shortOfCredits } from "@/lib/ledger/core/checks";
import { idempotencyOf } from "@/lib/ledger/idempotency";
import type { Refusal } from "@/lib/ledger/refusal";
import type { Balance } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { durationOf } from "../hold-order";
import { chargeOptions, type Idempotent } from "../undo-late-commit";
import { withTopUps } from "../wait-for-top-up";
import type { OpenCall } from "./admit-request";

const RETRY_MS = SECOND_MS;
/** An idempotency key is remembered for this long. */
const PATIENCE_MS = DAY_MS;
const HOLD_MARGIN_SECONDS = 30;
/** With the wait for the gateway's next look at its holds, a stream's record is at most a minute old. */
const MAX_RENEWAL_SECONDS = 55;

/** A call's hold is short and is renewed while the call runs, so that it outlasts a dead process only briefly. */
export function holdTtlSeconds({ settings }: Runtime): number {
  return settings.limits.upstreamTimeoutSeconds + HOLD_MARGIN_SECONDS;
}

export function renewalSeconds(runtime: Runtime): number {
  return Math.min(holdTtlSeconds(runtime) / 3, MAX_RENEWAL_SECONDS);
}

/** Moves the hold's deadline along. A stream whose process dies is charged its last `soFar`. */
export function renewCall(runtime: Runtime, { accountId, hold }: OpenCall, soFar?: Cost): Promise<unknown> {
  const ttlSeconds = holdTtlSeconds(runtime);
  return runtime.ledger.submit(accountId, { type: "extend", holdId: hold.id, ttlSeconds, soFar });
}

export interface EndOptions {
  /** The call counts as in flight until `releaseCall`. */
  keepInFlight?: boolean;
  idempotency?: Idempotent<Charged>;
}

/**
 * Ends the hold with an entry, of 0 for a failed call. If this throws, or `refusalOf` gives a refusal, the answer must
 * not be given.
 */
export function endCall(runtime: Runtime, call: OpenCall, cost: Cost, options: EndOptions = {}): Promise<Charged> {
  const { accountId, hold } = call;
  const { keepInFlight, idempotency } = options;
  const durationMs = durationOf(hold);
  const submitOptions = chargeOptions(runtime, idempotency);
  // If a commit's reply is lost, the caller gets the answer. A 503 would stay charged if the process then died.
  if (!idempotency)
    submitOptions.standBy = ({ entry }) => (entry.detail.withheld ? null : { type: "capture", hold, cost, durationMs });
  const withholdable = !cost.streamed && isSafeMethod(hold.route?.split(" ", 1)[0]);
  return withTopUps(runtime, accountId, (waited) =>
    runtime.ledger.submit(
      accountId,
      { type: "capture", hold, cost, keepInFlight, withholdable, waited, durationMs },
      submitOptions,
    ),
  );
}

/** A GET changes nothing, so its answer can be withheld. Other work cannot be taken back. */
export function isSafeMethod(method: string | undefined): boolean {
  return method === "GET" || method === "HEAD";
}

/** The refusal that stands in for an answer which was withheld. */
export function refusalOf({ entry, balance }: Charged): Refusal | null {
  const { withheld } = entry.detail;
  if (!withheld) return null;
  const { code, reason } = withheld;
  const [price, left] = [BigInt(withheld.units), BigInt(withheld.left)];
  const [cost, most] = [price, left].map((units) => unitsToText(units, balance.pool.decimals));
  const topUp =
    reason === "top_up_failed" ? " Auto top-up is paused." : reason ? " Auto top-up has met its spending cap." : "";
  const limit = {
    over_max_credits: `X-Credits-Max is ${most}. Raise it, or ask for less.`,
    key_budget_exceeded: `its key's budget has ${most} left. Raise the budget, or ask for less.`,
    insufficient_credits: `the account has ${most} to spend.${topUp} Ask for less.`,
  }[code];
  const message = `This answer was withheld, and nothing was charged. Its price is ${cost}, and ${limit}`;
  return shortOfCredits(code, message, price, code === "key_budget_exceeded" ? left : balance.remaining, balance, {
    reason,
  });
}

/** A stream cannot be withheld, so a hold that counts on a top-up buys the credits before the stream begins. */
export async function buyBeforeStream(runtime: Runtime, { accountId, hold }: OpenCall): Promise<Balance | null> {
  if (!hold.onRoom) return null;
  return withTopUps(runtime, accountId, (waited) =>
    runtime.ledger.submit(accountId, { type: "back_hold", holdId: hold.id, waited }),
  );
}

/**
 * Charges a stream that has been passed on already, so it cannot be withheld. While the database is away the charge is
 * tried again, under a key that keeps it from counting twice. Never throws.
 */
export async function endServedCall(runtime: Runtime, call: OpenCall, cost: Cost, stop: AbortSignal): Promise<void> {
  const key = idempotencyOf(`stream:${call.hold.id}`, call.hold.id);
  const idempotency = { ...key, answer: ({ entry }: Charged): string => entry.id };
  for (const giveUpAt = elapsedMs() + PATIENCE_MS; ; await sleep(RETRY_MS)) {
    try {
      await endCall(runtime, call, cost, { idempotency });
      return;
    } catch (err) {
      if (isFareboxError(err, "idempotency_conflict")) return;
      if (isFareboxError(err, "unavailable") && !stop.aborted && elapsedMs() < giveUpAt) continue;
      const lost = { account: call.accountId, hold: call.hold.id, pool: call.hold.pool, units: String(cost.units) };
      runtime.log.error({ err, ...lost }, "a stream was served and could not be charged");
      return;
    }
  }
}

/** Ends the hold without an entry. Never throws: a hold that cannot be released expires. */
export async function releaseCall({ ledger, log }: Runtime, { accountId, hold }: OpenCall): Promise<void> {
  await ledger
    .submit(accountId, { type: "release", hold })
    .catch((err: unknown) => log.warn({ err, hold: hold.id }, "a hold is left to expire"));
}

/** The JSON text of `metadata.credits`. */
export function receiptOf({ entry, balance }: Charged): string {
  const { base, variable, rates, multiplier, description } = entry.detail;
  const { decimals } = balance.pool;
  return stringifyJson({
    charged: toCredits(entry.credits, decimals),
    remaining: balance.remaining === null ? null : toCredits(balance.remaining, decimals),
    pool: entry.pool,
    breakdown: { base, variable, rates, multiplier, description },
  });
}
