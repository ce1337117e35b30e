# A building-permit API: one credit per record returned, counted over a rolling 30 days.
# docs/catalog.md describes every field.
format: 1
currency: usd

pools:
  api: { name: API credits }

signup_plan: trial

responses:
  exhausted: 402

top_ups:
  blocks: [1000, 5000]
  expire: never

# On a rolling plan nothing resets: each credit comes back 30 days after it was spent.
plans:
  trial:
    name: Trial
    price: "0"
    cycle: rolling-30d
    allowance: { api: 250 }
  growth:
    name: Growth
    price: "199.00"
    cycle: rolling-30d
    allowance: { api: 25000 }
    top_up_rate: { api: "0.01" }
  # No price: only admins assign it.
  unlimited:
    name: Unlimited
    cycle: rolling-30d
    allowance: { api: unlimited }

operations:
  # A search holds `size` credits, and is charged for the records that come back.
  permits-search:
    name: Permit search
    routes: [GET /v2/permits/search]
    inputs: &search-inputs
      size: { type: int, min: 1, default: 50, label: Page size }
    outputs: &search-outputs
      records: { count: items, at_most: size, label: Records returned }
    price: { variable: records }
    explain: "Permit search: {records|record|records} at 1 each"
    examples: &search-examples
      - { name: A full page, inputs: { size: 100 }, outputs: { records: 100 }, credits: 100 }
      - { name: A few matches, inputs: { size: 50 }, outputs: { records: 10 }, credits: 10 }
      - { name: No match, inputs: { size: 50 }, outputs: { records: 0 }, credits: 0 }
  contractors-search:
    name: Contractor search
    routes: [GET /v2/contractors/search]
    inputs: *search-inputs
    outputs: *search-outputs
    price: { variable: records }
    explain: "Contractor search: {records|record|records} at 1 each"
    examples: *search-examples

  # A look-up holds one credit per id, and is charged for those that are found.
  permits:
    name: Permits by id
    routes: [GET /v2/permits]
    inputs: &lookup-inputs
      id: { type: count, min: 1, label: Ids }
    outputs: &lookup-outputs
      records: { count: items, at_most: id, label: Records returned }
    price: { variable: records }
    explain: "Permits by id: {records|record|records} at 1 each"
    examples: &lookup-examples
      - { name: One id, inputs: { id: 1 }, outputs: { records: 1 }, credits: 1 }
      - { name: Five ids of which four are found, inputs: { id: 5 }, outputs: { records: 4 }, credits: 4 }
  contractors:
    name: Contractors by id
    routes: [GET /v2/contractors]
    inputs: *lookup-inputs
    outputs: *lookup-outputs
    price: { variable: records }
    explain: "Contractors by id: {records|record|records} at 1 each"
    examples: *lookup-examples

# Typical months, which the credits guide adds up.
scenarios:
  - name: Trying the API
    plan: trial
    calls:
      - { operation: permits-search, inputs: { size: 10 }, outputs: { records: 10 }, count: 20 }
      - { operation: contractors, inputs: { id: 1 }, outputs: { records: 1 }, count: 30 }
  - name: Finding leads every day
    plan: growth
    calls:
      - { operation: permits-search, inputs: { size: 100 }, outputs: { records: 80 }, count: 300 }
      - { operation: contractors, inputs: { id: 10 }, outputs: { records: 10 }, count: 300 }
