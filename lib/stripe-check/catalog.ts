/** Cents, but for `block`, which is credits. */
export const PRICES = { small: 1000, large: 3000, largeYearly: 30_000, block: 100, blockCents: 500 } as const;

export type Plans = Record<"free" | "small" | "large", string>;

/** Every id and name holds the run's tag, so that the check meets none of the seller's products and can find its own. */
export function plansOf(tag: string): Plans {
  return { free: `free_${tag}`, small: `small_${tag}`, large: `large_${tag}` };
}

export function checkCatalog(tag: string): string {
  const { free, small, large } = plansOf(tag);
  const dollars = (cents: number): string => (cents / 100).toFixed(2);
  const plan = (name: string, cents: number): object => ({
    name: `Farebox check ${tag}: ${name}`,
    price: dollars(cents),
    allowance: { api: 10 },
    top_up_rate: { api: dollars(PRICES.blockCents / PRICES.block) },
  });
  return JSON.stringify({
    format: 1,
    currency: "usd",
    pools: { api: { name: "API credits" } },
    signup_plan: free,
    top_ups: { blocks: [PRICES.block], expire: "never" },
    plans: {
      [free]: plan("free", 0),
      [small]: plan("small", PRICES.small),
      [large]: { ...plan("large", PRICES.large), allowance: { api: 20 }, yearly_price: dollars(PRICES.largeYearly) },
    },
  });
}
