format: 1
currency: usd
pools:
  api: { name: API credits }
signup_plan: monthly
responses: { metadata: true }
plans:
  monthly:
    name: Monthly
    price: "0"
    allowance: { api: 1000000000000 }
    rate_limits: { second: 10000000, minute: 100000000, day: 1000000000 }
    input_caps: { num_comps: 100 }
  rolling:
    name: Rolling
    price: "0"
    cycle: rolling-30d
    allowance: { api: 1000000000000 }
    rate_limits: { second: 10000000, minute: 100000000, day: 1000000000 }
    input_caps: { num_comps: 100 }
  unpaced:
    name: Unpaced
    price: "0"
    allowance: { api: 1000000000000 }
    input_caps: { num_comps: 100 }
  prepaid: { name: Prepaid, price: "0", allowance: { api: 0 }, input_caps: { num_comps: 100 } }
operations:
  valuation:
    name: Valuation
    routes: [GET /v1/valuation]
    inputs:
      num_comps: { type: int, default: 5 }
    price: { base: 40, variable: num_comps }
    explain: "Valuation: {base} base + {variable} comps"
  lookup:
    name: Lookup
    routes: [GET /v1/lookup]
    price: { base: 1 }
  search:
    name: Search
    show: [q, page]
    price: { base: 1 }
  stream:
    name: Stream
    routes: [GET /v1/stream]
    on_hang_up: cancel
    outputs:
      input: { value: usage.prompt_tokens, minus: cached, at_most: 1000, partial: 20 }
      cached: { value: usage.prompt_tokens_details.cached_tokens, default: 0, at_most: 1000 }
      output: { value: usage.completion_tokens, at_most: 1000, partial: events }
    price: { rates: { values: { input: "0", cached: "0", output: "1" } } }
  download:
    name: Download
    routes: [GET /v1/download]
    price: { base: 100 }
