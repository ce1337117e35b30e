import { expect, it } from "vitest";
import { addScales } from "./add-scales";
import { checkSuccession } from "./check-succession";
import { loadCatalog } from "./parse-catalog";

const YAML = `format: 1
currency: usd
pools: { api: {} }
signup_plan: free
api_key_from: [{ header: x-key }]
plans: { free: { price: "0" } }
operations:
  speak: &speak
    outputs:
      seconds: &seconds { header: X-Seconds, at_most: 600 } # Started seconds.
      words: { count: words }
      cents: { value: dollars, scale: 100 }
      value:
        value: usage.value
        at_most: 9
    price: seconds
  again: { <<: *speak }
  other: { outputs: { time: *seconds }, price: time }
`;
const scalesIn = (source) =>
  [...loadCatalog(source, 1).operations.values()].map(({ outputs }) => outputs.map(({ scale }) => scale?.text));

it.each(["\n", "\r\n"])("adds scale: 1 to YAML with the line end %j, and changes nothing else", (end) => {
  const source = YAML.replaceAll("\n", end);
  const upgraded = addScales(loadCatalog(source, 1));
  expect(scalesIn(upgraded)).toEqual([["1", undefined, "100", "1"], ["1", undefined, "100", "1"], ["1"]]);
  expect(upgraded.replace(", scale: 1 }", " }").replace(`        scale: 1${end}`, "")).toBe(source);
});

it("keeps JSON as JSON", () => {
  const catalog = {
    format: 1,
    currency: "usd",
    pools: { api: {} },
    signup_plan: "free",
    plans: { free: { price: "0" } },
  };
  const operations = { chat: { outputs: { n: { value: "n", at_most: 5 } }, price: "n" } };
  const upgraded = addScales(loadCatalog(JSON.stringify({ ...catalog, operations }, null, 2), 1));
  expect(JSON.parse(upgraded).operations.chat.outputs.n).toEqual({ value: "n", at_most: 5, scale: 1 });
});

it("refuses to drop a live output's scale", () => {
  const [live, next] = [YAML, YAML.replace(", scale: 100", "")].map((source) => loadCatalog(source, 1));
  const mistakes = checkSuccession(live, next, { plans: new Set(), pools: new Set(), currency: null });
  expect(mistakes[0]).toMatchObject({ line: 12, message: expect.stringContaining("Add scale: 100") });
});
