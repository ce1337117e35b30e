// The rules of a catalog in customers' words, a sentence or two each. A rule that the catalog does not use is left out.

import { pow10 } from "@/lib/kit/amounts";
import { formatCount, formatMoney, formatNumber, formatRate } from "@/lib/kit/format";
import { costCents } from "@/lib/kit/money";
import { describeLasting } from "../expiry";
import { dependsOnResponse } from "../pricing/price";
import { describeAmount, hasAllowance } from "../terms/per-pool";
import { describeTrial } from "../terms/trial";
import type { Catalog, Operation, PlanTerms, Pool } from "../types";
import { listed, poolNoun } from "../words";
import { describePack, publicPacks } from "./describe-packs";
import { describeSeconds, isNegotiated, sharedWindow } from "./describe-terms";

type Sentence = string | false | 0 | null;

const SHORT_MONTHS = "In a month that lacks that day, it resets on the last.";
const RESETS: Record<Catalog["cycleAnchor"], string> = {
  signup: `at 00:00 UTC, on the day of the month on which your account was made, whenever you start to pay. ${SHORT_MONTHS}`,
  subscription: `on the day and at the time when you subscribed. Until you subscribe, it resets at 00:00 UTC on the day of the month on which you signed up. ${SHORT_MONTHS}`,
  calendar:
    "at 00:00 UTC on the first. If you subscribe or change plan during a month, what you have used in that month still counts.",
};

const said = (sentences: readonly Sentence[]): string[] => sentences.filter((text) => typeof text === "string");
const namesOf = (things: readonly { name: string }[]): string =>
  listed(
    things.map(({ name }) => name),
    "and",
  );

/** The few rules that stand under the pricing page's list of prices. */
export function describeRules(catalog: Catalog): string[] {
  const window = sharedWindow(catalog);
  return said([
    "A call that fails costs nothing, unless its price says otherwise.",
    window && `Repeating a charged call within ${describeSeconds(window)} is free.`,
    describeBlocks(catalog),
  ]);
}

export function describePool(catalog: Catalog, pool: Pool): string {
  const operations = [...catalog.operations.values()].filter((operation) => operation.pool.id === pool.id);
  const others = [...catalog.operations.values()].filter((operation) => operation.pool.id !== pool.id);
  const smallest = pool.decimals > 0 ? ` They are counted to ${formatCount(pool.decimals, "decimal place")}.` : "";
  if (operations.length === 0) return `No call uses these at present.${smallest}`;
  if (others.length === 0) return `These pay for every call.${smallest}`;
  return `These pay for ${others.length < operations.length ? `everything but ${namesOf(others)}` : namesOf(operations)}.${smallest}`;
}

export function describeWhatIsFree(catalog: Catalog): string[] {
  const operations = [...catalog.operations.values()];
  const window = sharedWindow(catalog);
  const chargingErrors = operations.filter(({ chargeOn }) => [...chargeOn].some((status) => status > 299));
  const open = [...catalog.routes.byMethod.values()].flat().filter(({ operation }) => operation === null);
  const openRoutes = new Set(open.map(({ route }) => `${route.method} ${route.path}`));
  return said([
    chargingErrors.length === 0
      ? "A call that fails costs nothing. Only an answer with a status from 200 to 299 is charged."
      : `A call that fails costs nothing, except for the statuses that are listed under ${namesOf(chargingErrors)}.`,
    "A call that is refused, as for a wrong parameter, a limit or too few credits, costs nothing.",
    window &&
      `Repeating a charged call within ${describeSeconds(window)} is free, if its method, path, query and body are the same.`,
    window === null &&
      operations.length > 0 &&
      "Some operations let you repeat a call for free. Their prices say for how long.",
    "Reading your balance and usage, and asking what a call would cost, are free and work with no credits left.",
    openRoutes.size > 0 && `These need no key and cost nothing: ${listed(openRoutes, "and")}.`,
  ]);
}

/** `example` is a call whose answer costs less than the most that it could, if the catalog shows one. */
export function describeHolds(
  catalog: Catalog,
  example?: { operation: Operation; name: string; most: bigint; charged: bigint },
): string[] {
  const varies = [...catalog.operations.values()].some(dependsOnResponse);
  return said([
    catalog.enforce
      ? "A call is served only if you have the credits for the most that it can cost."
      : "Calls are priced and recorded, but at present none is refused for credits or limits.",
    varies &&
      "Where a price depends on the answer, that amount is held while the call runs. You are charged for what came back, and the rest is yours again at once.",
    example
      ? `For example, “${example.name}” under ${example.operation.name} needs ${describeAmount(example.most, example.operation.pool)} to start, and is charged ${describeAmount(example.charged, example.operation.pool)}. If you are running low, ask for less in each call.`
      : null,
  ]);
}

/** Whether customers live on packs alone, so that the guide need not speak of an allowance. */
export function sellsOnlyPacks(catalog: Catalog): boolean {
  const plans = [...catalog.plans.values()].filter((plan) => !isNegotiated(catalog, plan));
  return catalog.packs.size > 0 && !plans.some(hasAllowance);
}

export function describeResets(catalog: Catalog): string[] {
  if (sellsOnlyPacks(catalog))
    return [
      "Nothing resets. Credits stay until you spend them or they expire, and those that expire soonest are spent first.",
    ];
  const plans = [...catalog.plans.values()];
  const monthly = plans.filter(({ cycle }) => cycle === "monthly");
  const rolling = plans.filter(({ cycle }) => cycle !== "monthly");
  const rolledOver = monthly.filter((plan) => plan.rollover.size > 0 && !isNegotiated(catalog, plan));
  const on = (some: readonly PlanTerms[]): string =>
    some.length < plans.length ? `On ${namesOf(some)}, your` : "Your";
  return said([
    monthly.length > 0 && `${on(monthly)} allowance resets each month ${RESETS[catalog.cycleAnchor]}`,
    monthly.length > 0 &&
      (rolledOver.length > 0
        ? `On ${namesOf(rolledOver)}, unused credits roll over into the next cycle, up to the plan's ceiling. Any others end at the reset.`
        : "Unused credits of the allowance do not carry over."),
    rolling.length > 0 &&
      `${on(rolling)} allowance is counted over the last 30 days. Nothing resets on a fixed date: each credit comes back 30 days after you spent it.`,
    plans.some(({ yearlyPriceCents }) => yearlyPriceCents !== null) &&
      "If you pay by the year, your credits still come month by month.",
  ]);
}

export function describeTrials(catalog: Catalog): string[] {
  const plans = [...catalog.plans.values()].filter((plan) => plan.trial && !isNegotiated(catalog, plan));
  if (plans.length === 0) return [];
  return [
    ...plans.map((plan) => `${plan.name}: ${describeTrial(catalog, plan)}.`),
    "A trial needs no card, and there is one for each account and email address. Its credits are for the whole trial, and it has no overage.",
    `When a trial ends, the account moves to ${catalog.plans.get(catalog.signupPlan)?.name} and nothing is charged. Owners get a mail 3 days before the end, and at it.`,
    "You can subscribe at any time. That ends the trial, and starts a cycle with nothing used.",
  ];
}

export function describeRunningOut(catalog: Catalog): string[] {
  const plans = [...catalog.plans.values()].filter((plan) => !isNegotiated(catalog, plan));
  const blocks = describeBlocks(catalog);
  const packs = publicPacks(catalog);
  const sells = blocks !== null || packs.length > 0;
  const overage = plans.filter((plan) => plan.overage.size > 0);
  const rolls = plans.some(({ cycle }) => cycle !== "monthly");
  return said([
    blocks && `You can buy more credits, a top-up, on the dashboard. ${blocks}`,
    ...(blocks ? plans.flatMap((plan) => describeTopUpRates(catalog, plan)) : []),
    packs.length > 0 && "You can buy a pack of credits on the dashboard. A pack is one payment, and does not renew.",
    ...packs.map((pack) => `${pack.name}: ${describePack(catalog, pack)}`),
    sells &&
      "With auto top-up, credits are bought with your saved card when you run low, never past the spending cap that you set.",
    overage.length > 0 &&
      `On ${namesOf(overage)}, calls go on past your credits as overage, which is invoiced afterwards at the plan's rate. You can set a ceiling of your own.`,
    !sells &&
      overage.length === 0 &&
      `There are no top-ups. When your credits run out, move to a larger plan or wait ${rolls ? "for them to come back" : "for the reset"}.`,
  ]);
}

function describeTopUpRates({ pools, topUps, currency }: Catalog, plan: PlanTerms): string[] {
  const smallest = Math.min(...topUps.blocks);
  return [...pools.values()].flatMap((pool) => {
    const rate = plan.topUpRate.get(pool.id);
    if (rate === undefined) return [];
    const cents = costCents(BigInt(smallest) * pow10(pool.decimals), pool.decimals, rate, currency);
    return `On ${plan.name}, ${poolNoun(pool, "many")} cost ${formatRate(rate, currency)} each, so a block of ${formatNumber(smallest)} is ${formatMoney(cents, currency, { trim: true })}.`;
  });
}

function describeBlocks({ plans, topUps: { blocks, expire } }: Catalog): string | null {
  const sellers = [...plans.values()].filter((plan) => plan.topUpRate.size > 0);
  if (sellers.length === 0 || blocks.length === 0) return null;
  return `Top-ups come in blocks of ${listed(blocks.map(formatNumber))} credits, and ${describeLasting(expire, sellers)}.`;
}
