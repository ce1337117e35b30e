import { sellsCredits } from "@/lib/catalog/packs";
import { fittingInput } from "@/lib/catalog/pricing/fitting-input";
import { dependsOnResponse } from "@/lib/catalog/pricing/price";
import type { Catalog, PlanTerms, Pool } from "@/lib/catalog/types";
import { listed } from "@/lib/catalog/words";
import { type Units, unitsToText } from "@/lib/kit/amounts";
import { formatDateTime } from "@/lib/kit/format";
import { type Instant, isoTime } from "@/lib/kit/time";
import type { Call } from "../commands";
import { Refusal } from "../refusal";
import { trialEndOf } from "../timeline";
import type { Balance, Standing } from "../types";
import type { WorkingState } from "./working-state";

// This file words the refusal of a call that lacks credits. The advice names only what this account can do.

/** "needs 1 credit", or for a hold that its answer will settle, "could cost up to 100 credits". */
export function describeNeed(units: Units, { decimals }: Pool, atMost: boolean): string {
  const amount = unitsToText(units, decimals);
  return `${atMost ? "could cost up to" : "needs"} ${amount} ${amount === "1" ? "credit" : "credits"}`;
}

export function isEstimate({ operation }: Call, opensHold: boolean): boolean {
  return opensHold && operation !== null && dependsOnResponse(operation);
}

/** Whether a dearer plan is on sale that has more than `allowance` in the pool. */
export function hasLargerPlan(catalog: Catalog, terms: PlanTerms, pool: string, allowance: Units): boolean {
  return [...catalog.plans.values()].some((plan) => {
    const offered = plan.allowance.get(pool);
    const sold = plan.apiAccess && !plan.hidden && (plan.priceCents ?? 0n) > (terms.priceCents ?? 0n);
    return sold && (offered === null || (offered ?? 0n) > allowance);
  });
}

export function waysToCredits(state: WorkingState, balance: Balance, units: Units): string {
  const { terms } = state.standing;
  const { catalog, payments } = state.context;
  const { pool, allowance, resetsAt } = balance;
  const larger = hasLargerPlan(catalog, terms, pool.id, allowance ?? 0n);
  const upgrading = whenUpgradeStarts(state.standing, state.now);
  const onTrial = trialEndOf(state.standing.timeline) !== null;
  const ways = [
    ...(payments && sellsCredits(catalog, terms, pool.id) ? ["buy credits"] : []),
    ...(payments && (larger || onTrial) && !upgrading ? [onTrial ? "subscribe" : "upgrade"] : []),
  ];
  if (ways.length === 0) ways.push("contact support for more");
  if (!onTrial && resetsAt !== null && units <= (allowance ?? 0n) + (terms.rollover.get(pool.id) ?? 0n)) {
    const what = terms.cycle === "monthly" ? "the reset at" : "spent credits to come back, from";
    ways.push(`wait for ${what} ${isoTime(resetsAt)}`);
  }
  if (upgrading) return `${upgrading} Until then, ${listed(ways)}.`;
  return `${listed(ways).replace(/^./, (letter) => letter.toUpperCase())}.`;
}

/** When an upgrade that was ordered for the next period starts. Null where none was. */
export function whenUpgradeStarts({ timeline }: Standing, now: Instant): string | null {
  const upgrade = timeline.coming.find(({ source }) => source === "upgrade");
  if (!upgrade) return null;
  const due = formatDateTime(upgrade.from, "UTC");
  const renewal = upgrade.from > now ? `due on ${due}` : `that was due on ${due}`;
  return `The upgrade to ${upgrade.plan.base.name} starts when the renewal ${renewal} is paid, which usually takes about an hour.`;
}

/** Adds to a refusal the largest input with which the call would fit in `room`, if there is one. */
export function withFit(refusal: Refusal, call: Call, room: Units): Refusal {
  const fit = call.operation && fittingInput(call.operation, call.inputs, room);
  if (!fit) return refusal;
  const name = callersName(call, fit.input.name);
  const { code, message, details, balance, hints } = refusal;
  const advice = `${message} A call with ${name}=${fit.value} would fit.`;
  return new Refusal(code, advice, { ...details, fits: { [name]: fit.value } }, balance, hints);
}

/** An input's name as the caller knows it: the request's parameter, or the catalog's name in the seller API. */
export function callersName({ operation, route }: Call, name: string): string {
  const from = route === undefined ? undefined : operation?.inputs.find((input) => input.name === name)?.from;
  return from?.steps.length ? from.text : name;
}
