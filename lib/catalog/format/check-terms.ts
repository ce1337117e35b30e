import { MAX_UNITS, pow10, unitsToText } from "@/lib/kit/amounts";
import { costCents, currencyDecimals, maxPaymentCents, paymentStep } from "@/lib/kit/money";
import type { Field } from "../field";
import { minimumChargeCents } from "../payable";
import type { Catalog, Operation, PlanTerms } from "../types";
import { quoted, suggestName } from "../words";

type Context = Pick<Catalog, "pools" | "topUps" | "operations">;

/** Refuses terms that make no sense together. Only those written in `field` are blamed, so it serves overrides too. */
export function checkTerms(terms: PlanTerms, field: Field, catalog: Context): void {
  const refuse = (place: Field, message: string | null): void => {
    if (place.given && message !== null) place.refuse(message);
  };

  if (terms.priceCents) refuse(field.get("price"), unpayable("This price", terms.priceCents, terms.currency));
  if (terms.yearlyPriceCents !== null) {
    const alone = field.get("price").given && terms.priceCents === null && field.get("price").value !== null;
    refuse(
      field.get("yearly_price"),
      terms.priceCents || alone
        ? unpayable("This price", terms.yearlyPriceCents, terms.currency)
        : "A yearly price needs a monthly price above 0 beside it. Add price, or remove yearly_price.",
    );
  }

  for (const pool of catalog.pools.values()) {
    const allowance = terms.allowance.get(pool.id);
    const at = (name: string): Field => field.get(name).get(pool.id);
    const unlimited = (what: string): string =>
      `The pool ${quoted(pool.id)} is unlimited on this plan, so ${what}. Remove this, or give the pool an allowance.`;
    const rolling = (what: string): string =>
      `A rolling-30d plan has no cycle end at which to ${what}. Remove this, or use cycle: monthly.`;

    if (terms.rollover.has(pool.id)) {
      if (terms.cycle === "rolling-30d") refuse(at("rollover"), rolling("roll credits over"));
      else if (allowance === null) refuse(at("rollover"), unlimited("there is nothing to roll over"));
      else if (allowance === 0n || (allowance === undefined && !at("allowance").given)) {
        refuse(
          at("rollover"),
          `The pool ${quoted(pool.id)} has no allowance on this plan, so there is nothing to roll over. Remove this, or add an allowance.`,
        );
      }
    }
    if (terms.overage.has(pool.id)) {
      if (terms.cycle === "rolling-30d") refuse(at("overage"), rolling("invoice overage"));
      else if (allowance === null) refuse(at("overage"), unlimited("there can be no overage"));
    }

    const rate = terms.topUpRate.get(pool.id);
    if (rate === undefined) continue;
    if (allowance === null) {
      refuse(at("top_up_rate"), unlimited("nobody needs a top-up"));
      continue;
    }
    for (const block of catalog.topUps.blocks) {
      const units = BigInt(block) * pow10(pool.decimals);
      const what = `A top-up block of ${block} credits at this rate`;
      const problem =
        units > MAX_UNITS
          ? `A top-up block of ${block} credits is more than this pool can count. Make top_ups.blocks smaller.`
          : unpayable(
              what,
              costCents(units, pool.decimals, rate, terms.currency),
              terms.currency,
              "the rate or top_ups.blocks",
            );
      refuse(at("top_up_rate"), problem);
    }
  }

  if (terms.inputCaps.size === 0) return;
  const cappable = cappableInputs(catalog.operations);
  for (const name of terms.inputCaps.keys()) {
    if (cappable.has(name)) continue;
    refuse(
      field.get("input_caps").get(name),
      `No operation has a number, list or string input ${quoted(name)} to cap. ${suggestName(name, cappable)}`,
    );
  }
}

const cappableNames = new WeakMap<object, Set<string>>();

/** The names of the inputs that a plan can cap. */
export function cappableInputs(operations: ReadonlyMap<string, Operation>): ReadonlySet<string> {
  const known = cappableNames.get(operations);
  if (known) return known;
  const inputs = [...operations.values()].flatMap((operation) => operation.inputs);
  const names = new Set(inputs.filter(({ type }) => type !== "bool" && type !== "present").map(({ name }) => name));
  cappableNames.set(operations, names);
  return names;
}

function unpayable(what: string, cents: bigint, currency: string, lever = "it"): string | null {
  const money = (amount: bigint): string =>
    `${unitsToText(amount, currencyDecimals(currency))} ${currency.toUpperCase()}`;
  const least = minimumChargeCents(currency);
  if (cents < least)
    return `${what} is ${money(cents)}, below Stripe's minimum charge of ${money(least)}. Raise ${lever}.`;
  if (cents > maxPaymentCents(currency))
    return `${what} is ${money(cents)}, above the largest card payment of ${money(maxPaymentCents(currency))}. Lower ${lever}.`;
  if (cents % paymentStep(currency) !== 0n)
    return `${what} is ${money(cents)}, but Stripe charges in steps of ${money(paymentStep(currency))}. Round ${lever}.`;
  return null;
}
