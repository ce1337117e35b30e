import type { InputSet } from "@/lib/catalog/types";
import { type Dice, times } from "../dice";
import { get, MAX_RECORDS, post, type Question, type Sample, someAddress, someDate } from "./sample";

const RISKS = ["minimal", "low", "moderate", "high"];
const GEOGRAPHIES = ["block_group", "tract", "county", "county_subdivision", "all"];

type Answer = (question: Question) => object;

function addressOf({ values, dice }: Question): string {
  return values("address")[0] ?? someAddress(dice);
}

function risk(details: (dice: Dice) => object): Answer {
  return (question) => ({
    data: { address: addressOf(question), risk: question.dice.favour(RISKS), ...details(question.dice) },
  });
}

function byGeography(figures: (dice: Dice) => object): Answer {
  return ({ inputs, dice }) => {
    const levels = inputs.geography === "all" ? GEOGRAPHIES.slice(0, -1) : [inputs.geography];
    return { data: levels.map((geography) => ({ geography, ...figures(dice) })) };
  };
}

function crimeData(question: Question): object {
  const { inputs, dice } = question;
  const total = Math.min(dice.between(2, 12) * Number(inputs.lookback_months), MAX_RECORDS);
  const incident = (): object => ({
    type: dice.favour(["theft", "vandalism", "burglary", "assault"]),
    days_ago: dice.between(0, 30 * Number(inputs.lookback_months)),
    distance_m: dice.between(20, 1600),
  });
  const incidents = inputs.include_crime_details ? times(Math.min(total, Number(inputs.limit)), incident) : undefined;
  return { data: { address: addressOf(question), total_incidents: total, incidents } };
}

/** `typical` is a sale price or a month's rent, for one unit. */
function valuation(field: string, typical: number, address: string, inputs: InputSet, dice: Dice): object {
  const units = Number(inputs.unit_count ?? inputs.units ?? 1);
  const near = (amount: number, percent: number): number =>
    10 * Math.round((amount * dice.between(100 - percent, 100 + percent)) / 1000);
  const estimate = near(typical * units, 45);
  const comp = (): object => ({ address: someAddress(dice), [field]: near(estimate, 12), date: someDate(dice) });
  return { address, units, [field]: estimate, comps: times(Math.min(Number(inputs.num_comps), MAX_RECORDS), comp) };
}

function single(field: string, typical: number): Answer {
  return (question) => ({ data: valuation(field, typical, addressOf(question), question.inputs, question.dice) });
}

function batch(field: string, typical: number): Answer {
  return ({ items, dice }) => ({ data: items.map((item) => valuation(field, typical, someAddress(dice), item, dice)) });
}

const at = (dice: Dice): { address: string } => ({ address: someAddress(dice) });

export const propertyData: Sample = {
  brand: "Sample Property Data",
  answers: {
    "flood-zone": risk((dice) => ({ zone: dice.favour(["X", "AE", "A", "VE"]), elevation_ft: dice.between(2, 400) })),
    "storm-surge": risk((dice) => ({ floods_from_category: dice.between(1, 5) })),
    "fire-risk": risk((dice) => ({ nearest_station_m: dice.between(300, 9000) })),
    "sinkhole-risk": risk((dice) => ({ reported_within_1km: dice.between(0, 4) })),
    "census-data": ({ values, dice }) => ({
      data: values("census_keys").map((key) => ({ key, value: dice.between(100, 90_000) })),
    }),
    "socioeconomic-data": byGeography((dice) => ({
      median_income: 100 * dice.between(380, 1400),
      owner_occupied_percent: dice.between(30, 90),
    })),
    "natural-hazards": byGeography((dice) => ({ earthquake: dice.favour(RISKS), tornado: dice.favour(RISKS) })),
    "crime-data": crimeData,
    "avm-property": single("value", 420_000),
    "avm-rental": single("rent", 2100),
    "avm-rental-units": single("rent", 1700),
    "avm-multifamily": single("value", 190_000),
    "avm-batch-property": batch("value", 420_000),
    "avm-batch-rental": batch("rent", 1700),
    "avm-batch-multifamily": batch("value", 190_000),
  },
  calls: [
    (dice) => get("/v1/flood-zone", at(dice)),
    (dice) => get("/v1/avm/property", { ...at(dice), num_comps: dice.favour([5, 3, 8, 10]) }),
    (dice) => get("/v1/crime-data", { ...at(dice), include_crime_details: dice.chance(0.6) }),
    (dice) => get("/v1/census-data", { census_keys: times(dice.between(1, 5), (n) => `B0100${n}`).join() }),
    (dice) => get("/v1/fire-risk", at(dice)),
    (dice) => get("/v1/socioeconomic-data", { ...at(dice), geography: dice.favour(GEOGRAPHIES) }),
    (dice) => post("/v1/avm/rental", { ...at(dice), units: times(dice.between(1, 3), () => ({ bedrooms: 2 })) }),
    (dice) => get("/v1/storm-surge", at(dice)),
    (dice) => post("/v1/avm/batch/property", { properties: times(2, () => at(dice)) }),
  ],
  shown: Object.fromEntries(
    [
      "flood-zone",
      "storm-surge",
      "fire-risk",
      "socioeconomic-data",
      "crime-data",
      "avm-property",
      "avm-rental-units",
    ].map((id) => [id, ["address"]]),
  ),
  firstCall: "/v1/avm/property?address=12+Example+Street&num_comps=2",
  plans: { small: "standard", large: "professional", negotiated: "enterprise" },
  trial: { days: 14, allowance: { api: 500 } },
  commitment: { credits: 8000, amount: "600.00" },
  negotiatedTerms: { price: "1200.00", allowance: { api: 30_000, report: 200 }, top_up_rate: { api: "0.04" } },
};
