# A company-records API: one pool, a hard monthly limit with no top-ups, and a batch priced item by item.
# docs/catalog.md describes every field.
format: 1
currency: usd

pools:
  api: { name: API credits }

signup_plan: free

# Credits reset on the day of the month on which the account was made, whenever it starts to pay.
cycle_anchor: signup

responses:
  exhausted: 429 # Out of credits is a 429 with the limit, the usage and the reset time.

plans:
  free:
    name: Free
    price: "0"
    allowance: { api: 100 }
    rate_limits: { minute: 10 }
  developer:
    name: Developer
    price: "29.00"
    allowance: { api: 1000 }
    rate_limits: { minute: 60 }
  business:
    name: Business
    price: "99.00"
    allowance: { api: 10000 }
    rate_limits: { minute: 120 }
  scale:
    name: Scale
    price: "299.00"
    allowance: { api: 50000 }
    rate_limits: { minute: 300 }
  # No price: only admins assign it.
  enterprise:
    name: Enterprise
    allowance: { api: 250000 }

# Only 2xx answers are charged, which is the default.
operations:
  search:
    name: Company search
    routes: [GET /v1/search]
    price: { base: 1 }
  entity:
    name: Entity details
    description: One company's registration and, on request, its federal records.
    routes: ["GET /v1/entity/{id}"]
    inputs:
      include: { type: list, default: [], label: Extra records }
    price:
      base: 1
      variable: '"federal" in include ? 2 : 0'
    explain: "Entity details: {base} base + {variable} for federal records"
    examples:
      - { name: The registration alone, credits: 1 }
      - { name: With federal records, inputs: { include: [federal] }, credits: 3 }
  sec-search:
    name: SEC filings search
    routes: [GET /v1/sec/search]
    price: { base: 2 }
  lobbying-search:
    name: Lobbying search
    routes: [GET /v1/lobbying/search]
    price: { base: 2 }
  contracts-search:
    name: Federal contracts search
    routes: [GET /v1/contracts/search]
    price: { base: 2 }
  # Each item of `queries` is priced by its own `state` and `include`. With no state, it searches all of them.
  batch:
    name: Batch search
    description: Many searches in one call. A query with no state searches them all.
    routes: [POST /v1/batch]
    each: queries
    inputs:
      state: { type: present, label: State }
      include: { type: list, default: [], label: Extra records }
    price:
      base: "state ? 1 : 5"
      variable: '"federal" in include ? 2 : 0'
    explain: "Batch of {count|query|queries}: {base} base + {variable} for federal records"
    examples:
      - { name: A query in one state, inputs: [{ state: FL }], credits: 1 }
      - { name: A query in all states, inputs: [{}], credits: 5 }
      - { name: One state with federal records, inputs: [{ state: FL, include: [federal] }], credits: 3 }
      - { name: All states with federal records, inputs: [{ include: [federal] }], credits: 7 }
      - { name: Three queries together, inputs: [{ state: FL }, { state: NY, include: [federal] }, {}], credits: 9 }

# Typical months, which the credits guide adds up.
scenarios:
  - name: Checking new customers
    plan: developer
    calls:
      - { operation: search, count: 400 }
      - { operation: entity, count: 400 }
  - name: Due diligence
    plan: business
    calls:
      - { operation: entity, inputs: { include: [federal] }, count: 400 }
      - { operation: sec-search, count: 200 }
      - { operation: lobbying-search, count: 100 }
      - { operation: contracts-search, count: 100 }
  - name: Refreshing a database in batches
    plan: scale
    calls: [{ operation: batch, inputs: [{ state: FL }, { state: NY }, {}], count: 5000 }]
