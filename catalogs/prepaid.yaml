# A geocoding API with no subscription: credits when you sign up, and packs after that.
# docs/catalog.md describes every field.
format: 1
currency: usd

pools:
  api: { name: API credits }

signup_plan: prepaid

# Each email address gets these once.
signup_credits:
  credits: { api: 500 }
  expire: { months: 6 }

# Any plan may buy a pack, by hand or by auto top-up.
packs:
  starter:
    name: Starter
    credits: { api: 5000 }
    price: "25.00"
    expire: { months: 12 }
  growth:
    name: Growth
    credits: { api: 20000 }
    price: "80.00"
    expire: { months: 12 }
  scale:
    name: Scale
    credits: { api: 200000 }
    price: "600.00"

plans:
  # With no allowance, every call draws on sign-up credits or packs.
  prepaid:
    name: Pay as you go
    price: "0"
    rate_limits: { minute: 120 }
  # No price: only admins assign it.
  enterprise:
    name: Enterprise
    allowance: { api: 100000 }

operations:
  geocode:
    name: Address to coordinates
    routes: [GET /v1/geocode]
    price: { base: 2 }
  reverse:
    name: Coordinates to address
    routes: [GET /v1/reverse]
    price: { base: 2 }

  # A search holds 2 + `limit` credits, and is charged for the places that come back.
  places:
    name: Places nearby
    routes: [GET /v1/places]
    inputs:
      limit: { type: int, min: 1, max: 100, default: 20, label: Page size }
    outputs:
      places: { count: places, at_most: limit, label: Places returned }
    price: { base: 2, variable: places }
    explain: "Places nearby: {base} base + {places|place|places}"
    examples:
      - { name: A full page, inputs: { limit: 20 }, outputs: { places: 20 }, credits: 22 }
      - { name: A quiet street, inputs: { limit: 20 }, outputs: { places: 3 }, credits: 5 }

# Typical months, which the credits guide adds up.
scenarios:
  - name: Checking addresses at checkout
    calls:
      - { operation: geocode, count: 2400 }
  - name: A store finder
    calls:
      - { operation: geocode, count: 1500 }
      - { operation: places, inputs: { limit: 10 }, outputs: { places: 8 }, count: 1500 }
