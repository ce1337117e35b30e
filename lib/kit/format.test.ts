import { expect, test } from "vitest";
import { formatCount, formatCredits, formatDateTime, formatMoney, formatRate, formatRelative } from "./format";

test("amounts keep every digit", () => {
  expect(formatCredits(9_007_199_254_740_993n, 2)).toBe("90,071,992,547,409.93");
  expect(formatCredits(-25n, 2)).toBe("-0.25");
  expect(formatRate("0.008", "usd")).toBe("$0.008");
  expect(formatRate("0.1", "usd")).toBe("$0.10");
  expect([formatCount(1n, "key"), formatCount(2000, "key")]).toEqual(["1 key", "2,000 keys"]);
});

test("money follows the currency's minor unit", () => {
  expect(formatMoney(5000n, "usd")).toBe("$50.00");
  expect(formatMoney(5000n, "usd", { trim: true })).toBe("$50");
  expect(formatMoney(5050n, "usd", { trim: true })).toBe("$50.50");
  expect(formatMoney(5000n, "jpy")).toBe("¥5,000");
});

test("times are in the viewer's zone", () => {
  expect(formatDateTime("2027-03-31T18:20:00Z", "Asia/Kathmandu")).toBe("Apr 1, 2027, 00:05 GMT+5:45");
  expect(formatRelative("2027-03-01T00:00:00Z", "2027-03-01T03:59:00Z")).toBe("3 hours ago");
  expect(formatRelative("2027-03-13T00:00:00Z", "2027-03-01T00:00:00Z")).toBe("in 12 days");
});
