/** `n` changes no price. It is recorded with each entry, by which a test finds the entries of one call. */
export const CATALOG = `
format: 1
currency: usd
pools: { api: { name: API credits } }
signup_plan: small
top_ups: { blocks: [100], expire: never }
plans:
  small: { name: Small, price: "0", allowance: { api: 100 }, top_up_rate: { api: "0.10" } }
  large: { name: Large, price: "0", allowance: { api: 100000000 } }
  tried: { name: Tried, allowance: { api: 1000 }, trial: { days: 7 } }
  narrow: { name: Narrow, price: "0", allowance: { api: 1000 }, concurrency: 2 }
operations:
  work:
    name: Work
    routes: [GET /work]
    inputs: { n: { type: int, default: 0 } }
    price: { base: "10 + 0 * n" }
  list:
    name: List
    routes: [GET /list, POST /list]
    inputs: { size: { type: int, default: 5 } }
    outputs: { items: { count: items, default: 0, at_most: size } }
    price: { base: 1, variable: items }
  batch:
    name: Batch
    routes: [POST /batch]
    each: queries
    inputs: { size: { type: int, default: 1 } }
    price: { base: size }
`;

export const WORK_CREDITS = 10;
