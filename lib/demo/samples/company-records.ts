import type { InputSet } from "@/lib/catalog/types";
import { type Dice, times } from "../dice";
import { get, post, type Question, type Sample, STATES, someAddress, someCompany, someDate } from "./sample";

const TRADES = ["Logistics", "Holdings", "Robotics", "Foods", "Energy", "Software"];

function entity(dice: Dice, state = dice.pick(STATES)): object {
  const status = dice.favour(["active", "active", "delinquent", "dissolved"]);
  return { id: String(dice.between(100_000, 999_999)), name: someCompany(dice, TRADES), state, status };
}

function federal({ include }: InputSet, dice: Dice): object | undefined {
  if (!Array.isArray(include) || !include.includes("federal")) return undefined;
  return { sec_filings: dice.between(0, 40), lobbying_reports: dice.between(0, 8), contracts: dice.between(0, 12) };
}

function search(record: (dice: Dice) => object): (question: Question) => object {
  return ({ values, dice }) => ({
    query: values("q")[0] ?? null,
    data: times(dice.between(1, 4), () => ({ company: someCompany(dice, TRADES), ...record(dice) })),
  });
}

const words = (dice: Dice): { q: string } => ({ q: dice.pick(TRADES).toLowerCase() });

export const companyRecords: Sample = {
  brand: "Sample Company Records",
  answers: {
    search: ({ values, dice }) => ({
      query: values("q")[0] ?? null,
      data: times(dice.between(2, 4), () => entity(dice, values("state")[0])),
    }),
    entity({ values, inputs, dice }) {
      const [id = ""] = values("id");
      if (!/\d/.test(id)) return null;
      const details = { id, formed: someDate(dice), address: someAddress(dice), federal: federal(inputs, dice) };
      return { data: { ...entity(dice), ...details } };
    },
    "sec-search": search((dice) => ({ form: dice.pick(["10-K", "10-Q", "8-K"]), filed: someDate(dice) })),
    "lobbying-search": search((dice) => ({ issue: dice.pick(TRADES), amount: 10_000 * dice.between(1, 40) })),
    "contracts-search": search((dice) => ({ awarded: someDate(dice), amount: 1000 * dice.between(20, 9000) })),
    batch: ({ items, dice }) => ({
      data: items.map((item) => ({
        matches: times(item.state ? 1 : 3, () => entity(dice)),
        federal: federal(item, dice),
      })),
    }),
  },
  calls: [
    (dice) => get("/v1/search", { ...words(dice), state: dice.pick(STATES) }),
    (dice) => get(`/v1/entity/${dice.between(100_000, 999_999)}`, dice.chance(0.5) ? { include: "federal" } : {}),
    (dice) =>
      post("/v1/batch", {
        queries: times(dice.between(5, 25), () => ({ ...words(dice), state: dice.pick([...STATES, null]) })),
      }),
    (dice) => get("/v1/sec/search", words(dice)),
    (dice) => get("/v1/contracts/search", words(dice)),
    (dice) => get("/v1/lobbying/search", words(dice)),
  ],
  shown: {
    search: ["q", "state"],
    entity: ["id"],
    "sec-search": ["q"],
    "lobbying-search": ["q"],
    "contracts-search": ["q"],
  },
  firstCall: "/v1/entity/482913?include=federal",
  plans: { small: "developer", large: "business", negotiated: "enterprise" },
  negotiatedTerms: { price: "450.00", allowance: { api: 80_000 } },
};
