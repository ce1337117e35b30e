import { limitBelow } from "@/lib/catalog/rate-windows";
import { toCredits, type Units, unitsToText } from "@/lib/kit/amounts";
import { ERROR_STATUS, type ErrorCode, FareboxError } from "@/lib/kit/errors";
import { formatCount } from "@/lib/kit/format";
import { isoTime } from "@/lib/kit/time";
import type { Call } from "../commands";
import { Refusal } from "../refusal";
import type { Balance, Standing } from "../types";
import { callersName, describeNeed } from "./advice";
import { budgetLeft } from "./key-meters";
import { CALLS, creditCounter, operationCounter, type RateExcess, rateExcess } from "./rate-limits";
import type { WorkingState } from "./working-state";

const MAX_OPEN_HOLDS = 10_000;

// Each check returns the refusal that a call meets, or null. `checkKey` throws, since a bad key may see no balance.

export function checkKey(state: WorkingState, keyId: string): void {
  const key = state.before.keys.get(keyId);
  if (!key || state.standing.closedAt !== null) {
    throw new FareboxError("invalid_api_key", "This API key has been revoked. Use another, or make a new one.");
  }
  if (key.expiresAt !== null && key.expiresAt <= state.now) {
    throw new FareboxError("invalid_api_key", `This API key expired at ${isoTime(key.expiresAt)}. Make a new one.`);
  }
}

export function checkAccess(state: WorkingState, call: Call, balance: Balance): Refusal | null {
  const { problem, keyId } = call;
  const { terms, suspended, closedAt } = state.standing;
  const refuse = (code: ErrorCode, message: string, details = {}): Refusal =>
    new Refusal(code, message, details, balance);
  // The documented order puts an unknown route or an oversized request first, and a malformed request (400) last.
  if (problem && ERROR_STATUS[problem.code] !== 400) return refuse(problem.code, problem.message, problem.details);
  if (closedAt !== null) return refuse("account_suspended", "This account is closed.");
  if (suspended) return refuse("account_suspended", "This account is suspended. Contact support to restore it.");
  if (keyId !== null && !terms.apiAccess) {
    return refuse("plan_has_no_api_access", `The ${terms.name} plan has no API access. Upgrade to call the API.`);
  }
  const operation =
    (call.items && [...call.items.keys()].find(({ plans }) => plans?.includes(terms.id) === false)) ?? call.operation;
  if (operation?.plans && !operation.plans.includes(terms.id)) {
    const message = `${operation.name} is not part of the ${terms.name} plan. Change plan to use it.`;
    return refuse("operation_not_in_plan", message, { plans: operation.plans });
  }
  const allowed = keyId !== null && state.before.keys.get(keyId)?.operations;
  const barred = allowed && barredForKey(call, allowed);
  if (barred) return refuse("key_not_allowed", barred, { operations: allowed });
  return problem ? refuse(problem.code, problem.message, problem.details) : null;
}

/** Why a key that may call only `allowed` cannot make this call. A batch is judged by the operations of its items. */
function barredForKey({ operation, items, problem }: Call, allowed: readonly string[]): string | null {
  const advice = "Use another key, or change what this one may call.";
  if (allowed.length === 0) return `This key may only read usage, at /v2/usage. ${advice}`;
  if (!operation)
    return problem ? null : `This key may only call its own operations, and this call names none. ${advice}`;
  const barred = (items?.size ? [...items.keys()] : [operation]).find(({ id }) => !allowed.includes(id));
  return barred ? `This key may not call ${barred.name}. ${advice}` : null;
}

export function checkOpenHolds(state: WorkingState, balance: Balance): Refusal | null {
  const justExpired = state.holds.length;
  if (state.before.holds.size - justExpired < MAX_OPEN_HOLDS) return null;
  const message = `This account has ${MAX_OPEN_HOLDS} open holds. Capture or release some first.`;
  return new Refusal("too_many_in_flight", message, { limit: MAX_OPEN_HOLDS }, balance, { retryAfterSeconds: 1 });
}

export function checkCaps(state: WorkingState, call: Call, balance: Balance): Refusal | null {
  const { sizes } = call;
  const { inputCaps, name } = state.standing.terms;
  for (const input in sizes) {
    const [size, limit] = [sizes[input], inputCaps.get(input)];
    if (size === undefined || limit === undefined || size <= limit) continue;
    const parameter = callersName(call, input);
    const message = `${parameter} is ${size}, and the ${name} plan allows ${limit}. Ask for less, or upgrade.`;
    return new Refusal("input_cap_exceeded", message, { parameter, limit }, balance);
  }
  return null;
}

export function checkRates(state: WorkingState, call: Call, units: Units, balance: Balance): Refusal | null {
  const { operation, pool } = call;
  const { rateLimits, creditRateLimits, concurrency } = state.standing.terms;
  const creditLimits = units > 0n && creditRateLimits.get(pool.id);
  const calls = rateExcess(state, CALLS, rateLimits, 1n);
  const own = operation && rateExcess(state, operationCounter(operation.id), operation.rateLimits, 1n);
  const credits = creditLimits && rateExcess(state, creditCounter(pool.id), creditLimits, units);
  const ofItems = call.items && checkItemRates(state, call, balance);
  if (calls || own || credits || ofItems) {
    const tooDear = credits && limitBelow(state.standing.terms, pool, units);
    if (credits && tooDear) {
      const { details, hints } = rateLimited(credits, "credits", pool.decimals, balance);
      const cost = unitsToText(units, pool.decimals);
      const message = `This call could cost ${cost} ${cost === "1" ? "credit" : "credits"}, and the limit is ${tooDear}, so waiting will not help. Ask for less, or upgrade.`;
      return new Refusal("rate_limited", message, details, balance, hints);
    }
    const refusals = [
      calls && rateLimited(calls, "calls", 0, balance),
      own && rateLimited(own, `calls to ${operation.name}`, 0, balance),
      credits && rateLimited(credits, "credits", pool.decimals, balance),
      ofItems,
    ].flatMap((refusal) => refusal || []);
    return refusals.reduce((a, b) => ((b.hints.retryAfterSeconds ?? 0) > (a.hints.retryAfterSeconds ?? 0) ? b : a));
  }
  if (concurrency === null || call.units === 0n || state.meter.inFlight < concurrency) return null;
  const message = `This plan allows ${formatCount(concurrency, "call")} at once. Wait for one to finish.`;
  return new Refusal("too_many_in_flight", message, { limit: concurrency }, balance, { retryAfterSeconds: 1 });
}

/** Each item of a batch counts as a call to the operation that prices it. */
function checkItemRates(state: WorkingState, { operation: batch, items }: Call, balance: Balance): Refusal | null {
  for (const [operation, count] of items ?? []) {
    const excess =
      operation !== batch && rateExcess(state, operationCounter(operation.id), operation.rateLimits, BigInt(count));
    if (excess) return rateLimited(excess, `calls to ${operation.name}`, 0, balance);
  }
  return null;
}

export function rateLimited(excess: RateExcess, what: string, decimals: number, balance: Balance): Refusal {
  const { window, retryAfterSeconds } = excess;
  const limit = toCredits(excess.limit, decimals);
  const counted = limit === 1 ? what.replace(/s\b/, "") : what;
  const message = `The limit is ${limit} ${counted} a ${window}. Try again in ${retryAfterSeconds} s.`;
  return new Refusal("rate_limited", message, { window, limit }, balance, { retryAfterSeconds });
}

export function checkCallerMax(
  { maxUnits, pool }: Call,
  units: Units,
  balance: Balance,
  atMost: boolean,
): Refusal | null {
  if (maxUnits === undefined || units <= maxUnits) return null;
  const max = unitsToText(maxUnits, pool.decimals);
  const message = `This call ${describeNeed(units, pool, atMost)}, and X-Credits-Max is ${max}. Raise it, or ask for less.`;
  return shortOfCredits("over_max_credits", message, units, balance.remaining, balance);
}

export function checkBudget(
  state: WorkingState,
  { keyId, pool }: Call,
  units: Units,
  balance: Balance,
  atMost: boolean,
): Refusal | null {
  const left = budgetLeft(state, keyId, balance);
  if (left === null || units <= left) return null;
  const has = unitsToText(left, pool.decimals);
  const message = `This call ${describeNeed(units, pool, atMost)}, and its key's budget has ${has} left. Raise the budget, or use another key.`;
  return shortOfCredits("key_budget_exceeded", message, units, left, balance);
}

export function shortOfCredits(
  code: ErrorCode,
  message: string,
  required: Units,
  remaining: Units | null,
  balance: Balance,
  { reason = null, topUpId }: { reason?: string | null; topUpId?: string } = {},
): Refusal {
  const { pool, resetsAt } = balance;
  const details = {
    required: toCredits(required, pool.decimals),
    remaining: remaining === null ? null : toCredits(remaining, pool.decimals),
    resets_at: resetsAt === null ? null : isoTime(resetsAt),
    reason,
  };
  return new Refusal(code, message, details, balance, { topUpId });
}

/** A closed account keeps its history, and nothing about it can be changed. */
export function requireOpen({ closedAt }: Standing): void {
  if (closedAt !== null) throw new FareboxError("conflict", "This account is closed.");
}
