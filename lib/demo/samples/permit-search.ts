import { type Dice, times } from "../dice";
import { get, MAX_RECORDS, type Question, type Sample, STATES, someAddress, someCompany, someDate } from "./sample";

const TRADES = ["Roofing", "Solar", "Plumbing", "Electric", "Remodeling"];

type MakeRecord = (dice: Dice, id: string) => object;

const permit: MakeRecord = (dice, id) => ({
  id,
  type: dice.pick(TRADES).toLowerCase(),
  address: someAddress(dice),
  filed: someDate(dice),
  status: dice.favour(["final", "active", "in_review"]),
  job_value: 500 * dice.between(4, 160),
});

const contractor: MakeRecord = (dice, id) => ({
  id,
  name: someCompany(dice, TRADES),
  state: dice.pick(STATES),
  permits: dice.between(3, 900),
});

function search(prefix: string, record: MakeRecord): (question: Question) => object {
  return ({ inputs, dice }) => {
    const total = dice.between(5, dice.chance(0.4) ? 60 : MAX_RECORDS);
    const item = (): object => record(dice, `${prefix}-${dice.between(100_000, 999_999)}`);
    return { items: times(Math.min(total, Number(inputs.size)), item), total };
  };
}

/** An id with no digit in it is not found. */
function lookUp(record: MakeRecord): (question: Question) => object {
  return ({ values, dice }) => ({ items: values("id").flatMap((id) => (/\d/.test(id) ? record(dice, id) : [])) });
}

const area = (dice: Dice): { zip: number; size: number } => ({
  zip: dice.between(10_000, 99_999),
  size: dice.favour([50, 25, 100]),
});
const ids = (dice: Dice, prefix: string): { id: string } => ({
  id: times(dice.between(1, 12), () => `${prefix}-${dice.between(100_000, 999_999)}`).join(),
});

export const permitSearch: Sample = {
  brand: "Sample Permit Search",
  answers: {
    "permits-search": search("P", permit),
    "contractors-search": search("C", contractor),
    permits: lookUp(permit),
    contractors: lookUp(contractor),
  },
  calls: [
    (dice) => get("/v2/permits/search", area(dice)),
    (dice) => get("/v2/permits", ids(dice, "P")),
    (dice) => get("/v2/contractors/search", area(dice)),
    (dice) => get("/v2/contractors", ids(dice, "C")),
  ],
  shown: { "permits-search": ["zip"], "contractors-search": ["zip"], permits: ["id"], contractors: ["id"] },
  firstCall: "/v2/permits/search?zip=80202&size=3",
  plans: { small: "growth", large: "growth", negotiated: "unlimited" },
  negotiatedTerms: { price: "1500.00" },
};
