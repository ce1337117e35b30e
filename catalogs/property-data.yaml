# A property-data API: two pools, monthly plans with top-ups, and prices that depend on the request and the answer.
# docs/catalog.md describes every field.
format: 1
currency: usd

pools:
  api: { name: API credits } # The first pool is the default.
  report: { name: Report credits }

signup_plan: free

# Repeating a charged call within five minutes costs nothing.
duplicate_window_seconds: 300

responses:
  metadata: true # JSON answers get a receipt in metadata.credits.
  exhausted: 402

# Bought credits end with the cycle, or with the next one if they are bought in its last 24 hours.
top_ups:
  blocks: [100, 500, 1000]
  expire: cycle-end

plans:
  free:
    name: Free
    price: "0"
    api_access: false
    allowance: { report: 1 }
  standard:
    name: Standard
    price: "100.00"
    allowance: { api: 1000, report: 10 }
    top_up_rate: { api: "0.10" }
    rate_limits: { second: 5, minute: 100, day: 5000 }
    input_caps: { num_comps: 10, limit: 100, census_keys: 5, units: 10, lookback_months: 6 }
  professional:
    name: Professional
    price: "300.00"
    allowance: { api: 5000, report: 50 }
    top_up_rate: { api: "0.06" }
    rate_limits: { second: 15, minute: 500, day: 25000 }
    input_caps: { num_comps: 15, limit: 500, census_keys: 10, units: 10, lookback_months: 18 }
  # No price: only admins assign it, and they set each account's price and top-up rate as overrides.
  enterprise:
    name: Enterprise
    allowance: { api: 50000, report: 500 }
    input_caps: { num_comps: 30, limit: 1000, census_keys: 50, units: 200, lookback_months: 36 }

operations:
  # Fixed prices.
  flood-zone:
    name: Flood zone
    routes: [GET /v1/flood-zone]
    price: { base: 10 }
  storm-surge:
    name: Storm surge
    routes: [GET /v1/storm-surge]
    price: { base: 10 }
  fire-risk:
    name: Fire risk
    routes: [GET /v1/fire-risk]
    price: { base: 10 }
  sinkhole-risk:
    name: Sinkhole risk
    routes: [GET /v1/sinkhole-risk]
    price: { base: 10 }

  # Priced by the number of items in a list. Publishing checks each example's credits, and the credits guide shows it.
  census-data:
    name: Census data
    routes: [GET /v1/census-data, POST /v1/census-data, POST /v1/census-data/by-geoid]
    inputs:
      census_keys: { type: count, min: 1, example: 3, label: Census keys }
    price: { variable: census_keys }
    explain: "Census data: {census_keys|key|keys} at 1 each"
    examples:
      - { name: One key, inputs: { census_keys: 1 }, credits: 1 }
      - { name: Three keys, inputs: { census_keys: 3 }, credits: 3 }
      - { name: Five keys, inputs: { census_keys: 5 }, credits: 5 }

  # Priced by a table. A geography that the table lacks is refused.
  socioeconomic-data:
    name: Socioeconomic data
    routes: [GET /v1/socioeconomic-data, POST /v1/socioeconomic-data, GET /v1/socioeconomic-data/by-geoid]
    inputs:
      geography: { type: string, default: block_group, label: Geography }
    price:
      base: 20
      multiplier: &by-geography
        by: geography
        values: { block_group: "1.0", tract: "0.9", county_subdivision: "0.8", county: "0.7", all: "2.5" }
    explain: "Socioeconomic data: {base} base × {multiplier} for {geography}"
    examples: &geography-examples
      - { name: A block group, inputs: { geography: block_group }, credits: 20 }
      - { name: A tract, inputs: { geography: tract }, credits: 18 }
      - { name: A county subdivision, inputs: { geography: county_subdivision }, credits: 16 }
      - { name: A county, inputs: { geography: county }, credits: 14 }
      - { name: Every level, inputs: { geography: all }, credits: 50 }
  natural-hazards:
    name: Natural hazards
    routes: [GET /v1/natural-hazards]
    inputs:
      geography: { type: string, default: block_group, label: Geography }
    price: { base: 20, multiplier: *by-geography }
    explain: "Natural hazards: {base} base × {multiplier} for {geography}"
    examples: *geography-examples

  # Priced by the answer. The call holds the price of `limit` incidents, and is charged for those that come back.
  crime-data:
    name: Crime data
    description: A crime summary for an address and, on request, the incidents behind it.
    routes: [GET /v1/crime-data, POST /v1/crime-data]
    inputs:
      include_crime_details: { type: bool, default: false, label: Incident details }
      limit: { type: int, default: 100, label: Incidents asked for }
      lookback_months: { type: int, default: 6, label: Months of history } # Declared only so that plans can cap it.
    outputs:
      incidents: { count: data.incidents, default: 0, at_most: "include_crime_details ? limit : 0", label: Incidents }
    price:
      base: 10
      variable: "include_crime_details ? ceilDiv(incidents, 5) : 0"
    explain: "Crime data: {base} base + {variable} for {incidents|incident|incidents}"
    examples:
      - { name: A summary, credits: 10 }
      - { name: A quiet street, inputs: { include_crime_details: true }, outputs: { incidents: 5 }, credits: 11 }
      - { name: A suburb, inputs: { include_crime_details: true }, outputs: { incidents: 20 }, credits: 14 }
      - { name: A town centre, inputs: { include_crime_details: true }, outputs: { incidents: 50 }, credits: 20 }
      - { name: A full page, inputs: { include_crime_details: true }, outputs: { incidents: 100 }, credits: 30 }

  # Valuations. The batch operations below reuse these inputs and prices through their anchors.
  avm-property:
    name: Property valuation
    description: An estimate of the sale price, with the comparable properties that it rests on.
    routes: [GET /v1/avm/property, POST /v1/avm/property]
    inputs: &property-inputs
      num_comps: { type: int, default: 5, label: Comps }
    price: &property-price { base: 40, variable: num_comps }
    explain: "Property valuation: {base} base + {num_comps|comp|comps}"
    examples:
      - { name: Five comps, inputs: { num_comps: 5 }, credits: 45 }
      - { name: Ten comps, inputs: { num_comps: 10 }, credits: 50 }
      - { name: Fifteen comps, inputs: { num_comps: 15 }, credits: 55 }
  avm-rental:
    name: Rental valuation
    description: An estimate of the rent, with comparable rentals.
    routes: [GET /v1/avm/rental]
    inputs:
      num_comps: { type: int, default: 5, label: Comps }
    price: { base: 30, variable: num_comps }
    explain: "Rental valuation: {base} base + {num_comps|comp|comps}"
    examples:
      - { name: A single rental, inputs: { num_comps: 5 }, credits: 35 }
      - { name: Ten comps, inputs: { num_comps: 10 }, credits: 40 }
  avm-rental-units:
    name: Rental valuation by unit
    description: An estimate of the rent for each unit of a building.
    routes: [POST /v1/avm/rental]
    inputs: &rental-inputs
      units: { type: count, default: 1, label: Units }
      num_comps: { type: int, default: 5, label: Comps }
    price: &rental-price { base: "30 + 10 * (units - 1)", variable: num_comps }
    explain: "Rental valuation: {base} base for {units|unit|units} + {num_comps|comp|comps}"
    examples:
      - { name: One unit, inputs: { units: 1, num_comps: 5 }, credits: 35 }
      - { name: A duplex, inputs: { units: 2, num_comps: 5 }, credits: 45 }
      - { name: Six units, inputs: { units: 6, num_comps: 5 }, credits: 85 }
  avm-multifamily:
    name: Multifamily valuation
    description: An estimate of the sale price of a building with several homes.
    routes: [GET /v1/avm/multifamily, POST /v1/avm/multifamily]
    inputs: &multifamily-inputs
      unit_count: { type: int, min: 2, example: 4, label: Units }
      num_comps: { type: int, default: 5, label: Comps }
    price: &multifamily-price { base: "unit_count >= 5 ? 80 : 60", variable: num_comps }
    explain: "Multifamily valuation: {base} base for {unit_count} units + {num_comps|comp|comps}"
    examples:
      - { name: A small building, inputs: { unit_count: 4, num_comps: 5 }, credits: 65 }
      - { name: A large building, inputs: { unit_count: 12, num_comps: 10 }, credits: 90 }

  # Batches: each item of `properties` costs what it would cost alone.
  avm-batch-property:
    name: Batch property valuation
    description: Many property valuations in one call.
    routes: [POST /v1/avm/batch/property]
    each: properties
    inputs: *property-inputs
    price: *property-price
    explain: "Batch of {count|property|properties}: {base} base + {num_comps|comp|comps}"
    examples:
      - { name: Three properties, inputs: [{ num_comps: 5 }, { num_comps: 5 }, { num_comps: 5 }], credits: 135 }
  avm-batch-rental:
    name: Batch rental valuation
    description: Many rental valuations in one call.
    routes: [POST /v1/avm/batch/rental]
    each: properties
    inputs: *rental-inputs
    price: *rental-price
    explain: "Batch of {count|rental|rentals}: {base} base for {units|unit|units} + {num_comps|comp|comps}"
    examples:
      - name: A house and a six-unit building
        inputs: [{ units: 1, num_comps: 5 }, { units: 6, num_comps: 5 }]
        credits: 120
  avm-batch-multifamily:
    name: Batch multifamily valuation
    description: Many multifamily valuations in one call.
    routes: [POST /v1/avm/batch/multifamily]
    each: properties
    inputs: *multifamily-inputs
    price: *multifamily-price
    explain: "Batch of {count|multifamily property|multifamily properties}: {base} base + {num_comps|comp|comps}"
    examples:
      - name: A small and a large building
        inputs: [{ unit_count: 4, num_comps: 5 }, { unit_count: 12, num_comps: 10 }]
        credits: 155

  # No route: the seller's own backend charges it through POST /api/v1/charges.
  report:
    name: Property report
    pool: report
    price: { base: 1 }

# Typical months, which the credits guide adds up.
scenarios:
  - name: A broker's month
    plan: standard
    calls:
      - { operation: avm-property, count: 15 }
      - { operation: flood-zone, count: 30 }
      - { operation: crime-data, count: 20 }
  - name: Flood checks for a small lender
    plan: standard
    calls: [{ operation: flood-zone, count: 100 }]
  - name: A landlord's research
    plan: standard
    calls:
      - { operation: avm-rental, count: 20 }
      - { operation: census-data, inputs: { census_keys: 3 }, count: 10 }
  - name: A listings site
    plan: professional
    calls:
      - { operation: avm-property, count: 60 }
      - { operation: flood-zone, count: 100 }
      - { operation: crime-data, count: 50 }
      - { operation: socioeconomic-data, inputs: { geography: block_group }, count: 50 }
  - name: An investor in apartment buildings
    plan: professional
    calls:
      - { operation: avm-multifamily, inputs: { unit_count: 12, num_comps: 10 }, count: 30 }
      - { operation: avm-rental-units, inputs: { units: 6 }, count: 30 }
  - name: Flood checks for an insurer
    plan: professional
    calls: [{ operation: flood-zone, count: 500 }]
