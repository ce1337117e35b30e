// Reads and checks an operation's `examples` and the catalog's `scenarios`, which the credits guide shows.
import { compareDecimals, type Units, unitsToText } from "@/lib/kit/amounts";
import { isFareboxError } from "@/lib/kit/errors";
import type { Steps } from "@/lib/kit/steps";
import { calculateMonth } from "../describing/calculate-month";
import { mixOf, priceExample } from "../describing/price-examples";
import { type Field, toJson } from "../field";
import { MAX_EXAMPLES, MAX_MIX_LINES, MAX_SCENARIOS } from "../limits";
import type { Catalog, Example, Pool, Scenario } from "../types";
import { quoted } from "../words";

const MAX_COUNT = 1_000_000_000;

export function parseExamples(field: Field, planIds: readonly string[]): Example[] {
  return itemsUpTo(field, MAX_EXAMPLES, "examples").map((item) => ({
    name: item.allow(["name", "inputs", "outputs", "credits", "plan"]).need("name", "Six units").text(100) ?? "",
    inputs: toJson(item.get("inputs").value),
    outputs: toJson(item.get("outputs").value),
    plan: item.get("plan").choice(planIds, "plan") ?? null,
  }));
}

export function parseScenarios(field: Field, planIds: readonly string[]): Scenario[] {
  return itemsUpTo(field, MAX_SCENARIOS, "scenarios").map((item) => {
    item.allow(["name", "description", "plan", "calls", "credits"]);
    const calls = item.need("calls", "[{ operation: search, count: 100 }]");
    if (calls.given && calls.items().length === 0) calls.forbid("A scenario needs at least one call. Add one.");
    return {
      name: item.need("name", "A busy month").text(100) ?? "",
      description: item.get("description").text(1000) ?? null,
      plan: item.get("plan").choice(planIds, "plan") ?? null,
      calls: itemsUpTo(calls, MAX_MIX_LINES, "kinds of call").map((call) => ({
        operation: call.allow(["operation", "count", "inputs", "outputs"]).need("operation", "search").text() ?? "",
        count: call.get("count").whole(1, MAX_COUNT) ?? 1,
        inputs: toJson(call.get("inputs").value),
        outputs: toJson(call.get("outputs").value),
      })),
    };
  });
}

function itemsUpTo(field: Field, most: number, noun: string): Field[] {
  const items = field.items();
  if (items.length > most) field.forbid(`There are more than ${most} ${noun}. Keep those that explain the most.`);
  return items.slice(0, most);
}

/** `faulty` are the paths of the mistakes so far. A price with a mistake in it would make its examples look wrong too. */
export function* checkExamples(catalog: Catalog, root: Field, faulty: readonly string[]): Steps<void> {
  const isSound = (path: string): boolean => !faulty.some((each) => each === path || each.startsWith(`${path}.`));
  const priceIsSound = (id: string): boolean =>
    ["price", "inputs", "outputs", "each", "pool"].every((key) => isSound(`operations.${id}.${key}`));

  for (const operation of catalog.operations.values()) {
    const items = root.get("operations").get(operation.id).get("examples").items();
    for (const [index, example] of operation.examples.entries()) {
      const item = items[index];
      if (!item || !isSound(item.path) || !priceIsSound(operation.id)) continue;
      const priced = attempt(item, () => priceExample(operation, example));
      if (priced) compare(item.get("credits"), `The example ${quoted(example.name)}`, priced.units, operation.pool);
      yield;
    }
  }
  const items = root.get("scenarios").items();
  for (const [index, scenario] of catalog.scenarios.entries()) {
    const item = items[index];
    if (item && isSound(item.path) && scenario.calls.every(({ operation }) => priceIsSound(operation)))
      checkScenario(catalog, scenario, item);
    yield;
  }
}

function checkScenario(catalog: Catalog, scenario: Scenario, field: Field): void {
  const written = field.get("calls").items();
  const mixes = scenario.calls.map((call, index) =>
    attempt(written[index] ?? field, () => {
      const mix = mixOf(catalog, call);
      calculateMonth(catalog, mix.slice(0, MAX_MIX_LINES));
      return mix;
    }),
  );
  if (mixes.includes(undefined)) return;
  const mix = mixes.flatMap((lines) => lines ?? []);
  if (mix.length > MAX_MIX_LINES) {
    field.get("calls").forbid(`These are more than ${MAX_MIX_LINES} kinds of call or item. Keep fewer.`);
    return;
  }
  const month = calculateMonth(catalog, mix);
  const cost = month.plans.find(({ plan }) => plan.id === scenario.plan);
  if (cost?.plan.hidden) field.get("plan").warn("This plan is hidden, so the guide leaves this scenario out.");
  else if (cost?.problems.length)
    field.get("plan").warn(`The guide will say that this plan does not fit. ${cost.problems.join(" ")}`);

  const lines = cost?.lines ?? month.lines;
  const credits = field.get("credits");
  const pools = [...new Set(lines.map(({ operation }) => operation.pool))];
  const byPool = credits.value instanceof Map;
  if (byPool)
    credits.entriesOf(
      "pool",
      pools.map(({ id }) => id),
      "{ api: 1000 }",
    );
  else if (pools.length > 1) credits.expected("the credits of each pool, such as { api: 1000 }");
  for (const pool of byPool || pools.length === 1 ? pools : []) {
    const units = lines.reduce((total, line) => total + (line.operation.pool === pool ? line.units : 0n), 0n);
    compare(byPool ? credits.get(pool.id) : credits, `The scenario ${quoted(scenario.name)}`, units, pool);
  }
}

function attempt<Result>(field: Field, work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (!isFareboxError(error)) throw error;
    field.forbid(`This call cannot be priced. ${error.message}`);
    return undefined;
  }
}

function compare(field: Field, subject: string, charged: Units, pool: Pool): void {
  if (!field.given) return;
  // A figure with more decimals than the pool has is wrong too, and gets the same message.
  const [written, real] = [field.decimal("85"), unitsToText(charged, pool.decimals)];
  if (written === undefined || compareDecimals(written, real) === 0) return;
  field.forbid(`${subject} says ${written} credits, but the catalog charges ${real}. Correct the figure or the price.`);
}
