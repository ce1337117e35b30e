import { expect, test } from "vitest";
import { withLocalTimes } from "./refusal-words";

test("a refusal's times are in the reader's zone, and a caller's text that only looks like one stays", () => {
  expect(withLocalTimes("Wait for the reset at 2027-04-10T00:00:00Z.", "America/New_York")).toBe(
    "Wait for the reset at Apr 9, 2027, 20:00 EDT.",
  );
  expect(withLocalTimes('Found "2027-99-99T00:00:00Z".', "UTC")).toBe('Found "2027-99-99T00:00:00Z".');
});
