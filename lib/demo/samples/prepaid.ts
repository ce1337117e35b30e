import { type Dice, times } from "../dice";
import { get, type Sample, STATES, someAddress, someCompany } from "./sample";

const KINDS = ["Bakery", "Pharmacy", "Hardware", "Books", "Fitness"];

const point = (dice: Dice): { lat: number; lon: number } => ({
  lat: dice.between(30_000, 47_000) / 1000,
  lon: dice.between(-120_000, -75_000) / 1000,
});

export const prepaid: Sample = {
  brand: "Sample Geocoding",
  answers: {
    geocode: ({ values, dice }) => ({ address: values("address")[0] ?? someAddress(dice), ...point(dice) }),
    reverse: ({ dice }) => ({ address: someAddress(dice), state: dice.pick(STATES) }),
    places: ({ inputs, dice }) => ({
      places: times(Math.min(dice.between(3, 60), Number(inputs.limit)), () => ({
        name: someCompany(dice, KINDS),
        address: someAddress(dice),
        ...point(dice),
      })),
    }),
  },
  calls: [
    (dice) => get("/v1/geocode", { address: someAddress(dice) }),
    (dice) => get("/v1/places", { near: someAddress(dice), limit: dice.favour([20, 10, 50]) }),
    (dice) => get("/v1/reverse", point(dice)),
  ],
  shown: { geocode: ["address"], reverse: ["lat", "lon"], places: ["near"] },
  firstCall: "/v1/places?near=1+Sample+Avenue&limit=3",
  plans: { small: "prepaid", large: "prepaid", negotiated: "enterprise" },
  prepaid: { packs: { small: "starter", large: "growth" }, monthlyCredits: 7000 },
  negotiatedTerms: { price: "900.00", allowance: { api: 30_000 } },
};
