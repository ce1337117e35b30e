import { expect, test } from "vitest";
import { typedCents } from "./typed-amounts";

test.each([
  ["200", "usd", 20_000n],
  [" $1,200.50 ", "usd", 120_050n],
  ["15 €", "eur", 1500n],
  ["¥5,000", "jpy", 5000n],
  ["1,5", "eur", null],
  ["0,500", "eur", null],
  ["1.005", "usd", null],
  ["10.5", "jpy", null],
  ["1.200", "usd", null],
  ["1.200", "kwd", 1200n],
  ["149 usd", "usd", 14_900n],
  ["€149", "usd", null],
  ["-5", "usd", null],
  ["lots", "usd", null],
])("%j in %s is %s", (text, currency, cents) => {
  expect(typedCents(text, currency)).toBe(cents);
});
