/** One plan of each kind that the portal's reports tell apart. */
export const USAGE_CATALOG = `
format: 1
currency: usd
pools:
  api: { name: API credits }
  audio: { name: Audio minutes, decimals: 2 }
signup_plan: starter
plans:
  starter: { name: Starter, price: "0", allowance: { api: 100 } }
  standard: { name: Standard, price: "50.00", allowance: { api: 5000, audio: 10 } }
  rolling: { name: Rolling, price: "20.00", cycle: rolling-30d, allowance: { api: 100 } }
  unlimited: { name: Unlimited, allowance: { api: unlimited } }
  grow:
    name: Grow
    price: "99.00"
    allowance: { api: 100 }
    rollover: { api: { max: 150 } }
    overage: { api: { rate: "0.008", max: 2000 } }
    credit_rate_limits: { api: { day: 9000 } }
    concurrency: 5
operations:
  lookup:
    name: Lookup
    routes: [GET /v1/lookup]
    show: [q, page]
    price: { base: 10 }
  valuation:
    name: Property valuation
    routes: [GET /v1/valuation]
    duplicate_window_seconds: 300
    inputs:
      comps: { type: int, default: 5 }
    price: { base: 40, variable: comps }
    explain: "Property valuation: {base} base + {variable} comps"
`;
