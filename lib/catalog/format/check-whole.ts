import { isFareboxError } from "@/lib/kit/errors";
import type { Steps } from "@/lib/kit/steps";
import type { Field } from "../field";
import { checkPacks } from "../packs";
import { onPlan } from "../pricing/by-plan";
import { quote } from "../pricing/price";
import { limitBelow } from "../rate-windows";
import { sizeOf } from "../request/check-value";
import { hasParam } from "../request/match-route";
import { checkSignupCredits } from "../signup-credits";
import { checkTerms } from "../terms";
import type { Catalog, Input, Operation } from "../types";
import { quoted } from "../words";
import { checkOperation, hasTooManyOutputs } from "./check-operation";
import { checkPlans } from "./check-plans";
import { checkShow } from "./check-show";

/** Judges a compiled catalog for publishing. A stored one never comes here, so these checks may grow stricter. */
export function* checkWhole(catalog: Catalog, root: Field): Steps<void> {
  for (const operation of catalog.operations.values()) {
    checkOperation(operation, root.get("operations").get(operation.id));
    checkShow(catalog, operation, root.get("operations").get(operation.id).get("show"));
    yield;
  }
  for (const plan of catalog.plans.values()) checkTerms(plan, root.get("plans").get(plan.id), catalog);
  checkPlans(catalog, root.get("plans"));
  checkPacks(catalog, root.get("packs"));
  checkSignupCredits(catalog, root.get("signup_credits"));
  checkCaps(catalog, root);
  checkCreditRates(catalog, root);
  checkStripePrices(catalog, root);
  checkKeyPlaces(catalog, root);

  const signup = catalog.plans.get(catalog.signupPlan);
  if (signup?.priceCents) {
    root
      .get("signup_plan")
      .forbid(
        `Everyone who signs up would get ${quoted(signup.id)} without paying its price. Name a plan with price: "0" here; it may have no allowance.`,
      );
  }
  if (signup?.overage.size) {
    root
      .get("plans")
      .get(signup.id)
      .get("overage")
      .warn("Everyone who signs up is on this plan, with no card to invoice. Keep overage for paid plans.");
  }
  if (catalog.topUps.blocks.length === 0 && [...catalog.plans.values()].some((plan) => plan.topUpRate.size > 0)) {
    root
      .get("top_ups")
      .get("blocks")
      .forbid("A plan has a top_up_rate, but there is no block to buy. List a size, such as [100].");
  }
}

function checkCaps(catalog: Catalog, root: Field): void {
  const byName = new Map<string, { operation: Operation; input: Input }[]>();
  for (const operation of catalog.operations.values()) {
    for (const input of operation.inputs) {
      if (!byName.get(input.name)?.push({ operation, input })) byName.set(input.name, [{ operation, input }]);
    }
  }
  const blamed = new Set<Input>();
  for (const plan of catalog.plans.values()) {
    for (const [name, cap] of plan.inputCaps) {
      for (const { operation, input } of byName.get(name) ?? []) {
        const size = input.default === null ? input.min : (sizeOf(input.default) ?? 0);
        if (size <= cap || blamed.has(input) || operation.plans?.includes(plan.id) === false) continue;
        blamed.add(input);
        const key = input.default === null ? "min" : "default";
        root
          .get("operations")
          .get(operation.id)
          .get("inputs")
          .get(name)
          .get(key)
          .forbid(
            `The ${key} of ${name} is ${size}, above the cap of ${cap} on the plan ${quoted(plan.id)}, so its calls would be refused. Lower the ${key}, or raise plans.${plan.id}.input_caps.${name}.`,
          );
      }
    }
  }
}

/** Warns of an operation whose hold is above a plan's credit rate limit. Only one with no inputs has a fixed hold to compare. */
function checkCreditRates(catalog: Catalog, root: Field): void {
  const limited = [...catalog.plans.values()].filter((plan) => plan.apiAccess && plan.creditRateLimits.size > 0);
  if (limited.length === 0) return;
  for (const operation of catalog.operations.values()) {
    for (const plan of limited) {
      const limit =
        operation.plans?.includes(plan.id) !== false && limitBelow(plan, operation.pool, fixedHold(operation, plan.id));
      if (!limit) continue;
      root
        .get("operations")
        .get(operation.id)
        .get("price")
        .warn(
          `The plan ${quoted(plan.id)} allows ${limit}, less than one such call holds, so it could never make one. Raise its credit_rate_limits, or list the other plans under this operation's plans.`,
        );
      break;
    }
  }
}

function fixedHold(operation: Operation, plan: string): bigint {
  if (hasTooManyOutputs(operation)) return 0n;
  try {
    return operation.inputs.length === 0 && !operation.each ? quote(operation, onPlan(operation, {}, plan)).max : 0n;
  } catch (error) {
    if (isFareboxError(error)) return 0n;
    throw error;
  }
}

function checkStripePrices(catalog: Catalog, root: Field): void {
  const owners = new Map<string, string>();
  for (const plan of catalog.plans.values()) {
    for (const item of root.get("plans").get(plan.id).get("stripe_prices").items()) {
      const price = item.written;
      const owner = price === undefined ? undefined : owners.get(price);
      if (owner !== undefined) item.forbid(`This Stripe price already means the plan ${quoted(owner)}. List it once.`);
      else if (price?.startsWith("prod_"))
        item.forbid("This is the id of a Stripe product. Use the id of its price, which starts with price_.");
      else if (price !== undefined) owners.set(price, plan.id);
    }
  }
}

function checkKeyPlaces(catalog: Catalog, root: Field): void {
  const routes = [...catalog.routes.byMethod.values()].flat();
  const [names, inBody] = [new Set<string>(), new Set<string>()];
  for (const place of catalog.apiKeyFrom) {
    if ("body" in place) inBody.add(place.body);
    if (!("path" in place || "query" in place)) continue;
    names.add("path" in place ? place.path : place.query);
    if ("path" in place && !routes.some(({ route }) => hasParam(route, place.path))) {
      root
        .get("api_key_from")
        .warn(
          `No route has {${place.path}} in it, so no key is read from a path. Add it to a route, or remove this place.`,
        );
    }
  }
  for (const operation of catalog.operations.values()) {
    for (const input of operation.inputs) {
      const path = [input.from, ...input.alsoFrom].find(
        ({ text }) => inBody.has(text) || (input.in !== "body" && names.has(text)),
      );
      if (!path) continue;
      root
        .get("operations")
        .get(operation.id)
        .get("inputs")
        .get(input.name)
        .forbid(
          `api_key_from reads keys from ${quoted(path.text)}, and inputs are stored in the ledger. Remove this input.`,
        );
    }
  }
}
