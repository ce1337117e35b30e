import { describe, expect, it } from "vitest";
import { DAY_MS } from "@/lib/kit/time";
import { foresee, type Prospects } from "./forecast";

const day = (count: number) => count * DAY_MS;

function daysLeft(given: Partial<Prospects>) {
  const usual = { now: 0, until: day(30), pace: { units: 10n, ms: DAY_MS }, allowanceLeft: 50n, held: 0n };
  const { runsOutAt: time } = foresee({ ...usual, grants: [], returns: [], ...given });
  return time === null ? null : time / DAY_MS;
}

describe("when credits run out, at 10 a day", () => {
  it("divides what is left, less what is held", () => {
    expect(daysLeft({})).toBe(5);
    expect(daysLeft({ held: 20n })).toBe(3);
    expect(daysLeft({ allowanceLeft: 0n })).toBe(0);
  });

  it("is never where they reach the reset, or nothing is spent", () => {
    expect(daysLeft({ until: day(5) })).toBeNull();
    expect(daysLeft({ pace: { units: 0n, ms: DAY_MS } })).toBeNull();
  });

  it("counts a grant only until it expires", () => {
    const grant = (expiresAt: number | null) => ({ unspent: 100n, expiresAt });
    expect(daysLeft({ grants: [grant(null)] })).toBe(15);
    expect(daysLeft({ grants: [grant(day(2))] })).toBe(5);
    expect(daysLeft({ grants: [grant(day(8))] })).toBe(8);
    expect(daysLeft({ grants: [grant(day(8)), grant(null)] })).toBe(18);
  });

  it("counts credits that come back in time, and no others", () => {
    expect(daysLeft({ returns: [{ at: day(4), units: 30n }] })).toBe(8);
    expect(daysLeft({ returns: [{ at: day(6), units: 30n }] })).toBe(5);
    expect(daysLeft({ returns: Array.from({ length: 30 }, (_, n) => ({ at: day(n + 1), units: 10n })) })).toBeNull();
  });

  it("lets returns first make good an overdrawn allowance", () => {
    const grants = [{ unspent: 20n, expiresAt: null }];
    expect(daysLeft({ allowanceLeft: -40n, grants, returns: [{ at: day(1), units: 50n }] })).toBe(3);
  });
});
