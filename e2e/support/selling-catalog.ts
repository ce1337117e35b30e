/** The price list of the tests of trials, sign-up credits and packs. */
export const SELLING_CATALOG = `
format: 1
currency: usd
pools:
  api: { name: API credits }
signup_plan: free
signup_credits: { credits: { api: 2500 }, expire: { months: 6 } }
packs:
  starter: { name: Starter, credits: { api: 50000 }, price: "50.00", expire: { months: 6 } }
  bulk: { name: Bulk, credits: { api: 500000 }, price: "375.00", plans: [pro] }
plans:
  free: { name: Free, price: "0", allowance: { api: 25 } }
  pro:
    name: Pro
    price: "49.00"
    allowance: { api: 10000 }
    trial: { days: 14, allowance: { api: 1000 } }
    overage: { api: { rate: "0.005", max: 5000 } }
  team: { name: Team, price: "199.00", cycle: rolling-30d, allowance: { api: 60000 }, trial: { days: 45 } }
operations:
  lookup:
    name: Lookup
    routes: [GET /v1/lookup]
    inputs:
      rows: { type: int, default: 1 }
    price: { base: rows }
`;
