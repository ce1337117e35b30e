import { expect, test } from "vitest";
import { call, catalogOf, refusal, sourceWith } from "../testing/support";
import { checkCatalog } from "./parse-catalog";

const charged = async (price, text) =>
  (await call(catalogOf({ inputs: { text: { type: "string" } }, price }), "POST /it", { body: { text } })).charged;

test.each(["", "0b11", "0o7", "0X1f", " 5", "1.0", "1e3", "9223372036854775808"])(
  "int(%j) is refused",
  async (text) => {
    expect(await refusal(() => charged("int(text)", text))).toMatchObject({
      code: "invalid_request",
      parameter: "text",
    });
  },
);

test.each([
  ["int(text) + int(2)", "+010", "12"],
  ["10 + int(text)", "-3", "7"],
  ['text.upperAscii() == "Aß" ? 1 : 2', "aß", "1"],
  ['(text) // trim\n. trim().lowerAscii() == "aÉ" ? 1 : 2', " AÉ\u0085", "1"],
  ["size(text.trim())", "\uFEFFa ", "2"],
  ['size(text.split(",").filter(item, int(item.trim()) > 1))', "1, 2, 3", "2"],
])("%s of %j is %s, as in CEL", async (price, text, credits) => {
  expect(await charged(price, text)).toBe(credits);
});

test("a whole number may have an exponent", async () => {
  const check = (base) =>
    checkCatalog(sourceWith({ operations: { it: { routes: "GET /it", price: "N" } } }).replace('"N"', base));
  expect((await call(check("1.5e3").catalog, "GET /it")).charged).toBe("1500");
  expect(check("1.55e1").mistakes).toMatchObject([{ message: expect.stringMatching(/fraction of a credit/) }]);
});

test.each([false, 0, "0", "False", "0.0"])("a present input of %j is refused", async (state) => {
  const catalog = catalogOf({ inputs: { state: { type: "present" } }, price: "state ? 1 : 5" });
  for (const [line, body] of [["POST /it", { state }], [`GET /it?state=${state}`]])
    expect(await refusal(() => call(catalog, line, { body }))).toMatchObject({
      code: "invalid_request",
      parameter: "state",
    });
  expect((await call(catalog, "GET /it?state=NO")).charged).toBe("1");
});

test("publishing points to bool for a switch", () => {
  const { warnings } = catalogOf({ inputs: { include_photos: { type: "present" }, state: { type: "present" } } });
  expect(warnings).toMatchObject([
    { path: "operations.it.inputs.include_photos", message: expect.stringMatching(/type: bool/) },
  ]);
});

test("a mistake lists every field that could be meant", () => {
  const [{ message }] = checkCatalog(sourceWith({ operations: { it: { price: 1, zzzzzz: 1 } } })).mistakes;
  expect(message).toContain("duplicate_window_seconds");
  expect(message).not.toMatch(/\d+ more/);
});
