export const CATALOG = `format: 1
currency: usd
pools: { api: {} }
signup_plan: basic
responses: { metadata: true }
api_key_from: [{ query: apiKey }]
public_routes: [GET /health, POST /open]
plans:
  basic: { price: "0", allowance: { api: 1000 }, input_caps: { limit: 100 } }
  single: { allowance: { api: 1000 }, concurrency: 1 }
  tiny: { allowance: { api: 10 }, trial: { days: 7 } }
operations:
  flat: { name: Flat, routes: [GET /flat, POST /flat], price: 10 }
  repeat: { routes: [GET /repeat, POST /repeat], price: 10, duplicate_window_seconds: 300 }
  premium: { routes: [GET /premium], price: 1, plans: [single] }
  slow: { routes: [GET /slow], price: 1, rate_limits: { minute: 2 } }
  text:
    routes: [POST /text]
    inputs: { text: { type: string } }
    price: { variable: "ceilDiv(size(text), 1000)" }
  sized:
    routes: [POST /sized]
    inputs: { size: { type: int, default: 3 }, pages: { type: int, in: query, default: 2 } }
    price: size + pages
  rows:
    routes: [GET /rows]
    inputs: { limit: { type: int, default: 50 } }
    outputs: { rows: { count: items, at_most: limit } }
    price: { variable: rows }
  file:
    routes: [GET /file]
    outputs: { pages: { header: X-Pages, at_most: 20 } }
    price: { variable: pages }
  chat:
    routes: [POST /chat]
    inputs: { max_tokens: { type: int, default: 200 } }
    outputs:
      sent: { value: usage.sent, at_most: 100 }
      made: { value: usage.made, at_most: max_tokens }
    price: { variable: sent + made }
`;
