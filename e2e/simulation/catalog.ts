import { BLOCK, type Edition, OPERATIONS, PLANS, type PlanId, packIn, type Terms, termsIn } from "./terms";

// The model knows only units. Where the pools have decimals, the ledger is given the same terms written in credits.

/** Moves the point to the right in the number's text, so that nothing is rounded. */
export function shifted(number: number | string, places: number): string {
  return String(Number(`${number}e${places}`));
}

const AMOUNTS = ["allowance", "rollover", "overage", "credit_rate_limits", "top_up_rate"];

export function inCredits<Some extends Partial<Terms>>(terms: Some, decimals: number): Some {
  // In these terms a number is an amount of units, and a text is the price of one.
  const convert = (_name: string, value: unknown): unknown => {
    if (typeof value === "number") return Number(shifted(value, -decimals));
    return typeof value === "string" && value !== "unlimited" ? shifted(value, decimals) : value;
  };
  const converted = Object.entries(terms).map(([name, term]) => [
    name,
    name === "trial"
      ? inCredits(term as Partial<Terms>, decimals)
      : AMOUNTS.includes(name)
        ? JSON.parse(JSON.stringify(term), convert)
        : term,
  ]);
  return Object.fromEntries(converted);
}

export function catalogSource(edition: Edition, decimals: number): string {
  const plan = (id: PlanId): object => ({
    name: id,
    price: id === "tried" ? "10" : "0",
    ...inCredits(termsIn(edition, id), decimals),
  });
  const pricing = { inputs: { limit: { type: "int", default: 1 } }, price: { base: "limit" } };
  const { credits, cents, plans } = packIn(edition);
  return JSON.stringify({
    format: 1,
    currency: "usd",
    enforce: edition.enforce,
    cycle_anchor: edition.calendar ? "calendar" : undefined,
    pools: { api: { name: "API credits", decimals }, report: { name: "Reports", decimals } },
    signup_plan: "free",
    top_ups: { blocks: [BLOCK], expire: "never" },
    packs: { pack: { credits: { api: shifted(credits, -decimals) }, price: shifted(cents, -2), plans } },
    plans: Object.fromEntries(Object.keys(PLANS).map((id) => [id, plan(id as PlanId)])),
    operations: Object.fromEntries(
      Object.entries(OPERATIONS).map(([name, terms]) => [name, { name, ...pricing, ...terms }]),
    ),
  });
}
