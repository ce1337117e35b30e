import { expect, test } from "vitest";
import { expected } from "@/e2e/support/http";
import { Shop } from "@/e2e/support/shop";
import { listEndingTerms } from "@/lib/admin/reports/ending-terms";

const shop = new Shop();

test("negotiated terms end by the clock, and their price at the first renewal after that", async () => {
  await shop.setClocks("2027-03-01T10:00:00Z");
  const buyer = await shop.subscriber("standard");
  await buyer.edit({ overrides: { price: "60", allowance: { api: 3000 }, until: "2027-04-15" } });
  const { data } = expected(200, await shop.farebox.seller("GET", `/audit?account=${buyer.id}&area=account`));
  expect(data[0].summary).toMatch(
    /^Set negotiated terms: (price, allowance|allowance, price) \(until 2027-04-15T00:00:00Z\)$/,
  );
  await shop.goTo("2027-04-01T12:00:00Z", "2027-04-14T23:59:59Z");
  expect([await buyer.left(), await buyer.charged()]).toEqual([3000, [10_000, 6000]]);
  await shop.goTo("2027-04-15T00:00:00Z");
  expect([await buyer.left(), await buyer.charged()]).toEqual([1000, [10_000, 6000]]);
  await shop.goTo("2027-05-01T12:00:00Z");
  expect([await buyer.plan(), await buyer.charged()]).toEqual(["standard", [10_000, 6000, 10_000]]);
});

test("an account can be made with terms that end, and admins see them 60 days ahead", async () => {
  await shop.setClocks("2027-03-01T10:00:00Z");
  const overrides = { allowance: { api: 7 }, until: "2027-05-01T12:00:00+02:00" };
  const buyer = await shop.buyer("starter", { overrides });
  const account = async () => expected(200, await shop.farebox.seller("GET", `/accounts/${buyer.id}`));
  const ending = async () => (await listEndingTerms(shop.runtime, { limit: 10 })).map(({ id, at }) => [id, at]);
  expect([(await account()).overrides, await ending()]).toEqual([overrides, []]);
  await shop.goTo("2027-03-02T10:00:00Z");
  expect([await buyer.left(), await ending()]).toEqual([7, [[buyer.id, Date.parse("2027-05-01T10:00:00Z")]]]);
  await shop.setClocks("2027-05-01T10:00:00Z");
  expect([await ending(), await buyer.left(), (await account()).overrides]).toEqual([[], 200, {}]);
});

test("an end that has passed, is no time or ends nothing is refused, and changes nothing", async () => {
  await shop.setClocks("2027-03-01T10:00:00Z");
  const buyer = await shop.buyer("starter", { overrides: { allowance: { api: 7 } } });
  for (const [overrides, message] of [
    [{ price: "5", until: "2027-03-01T10:00:00Z" }, "must be in the future"],
    [{ price: "5", until: "2027-02-30" }, "Write a date"],
    [{ price: "5", until: 1900000000 }, "Write a date"],
    [{ until: "2027-06-01" }, "no terms to end"],
  ]) {
    const refusal = expected(400, await shop.farebox.seller("PATCH", `/accounts/${buyer.id}`, { overrides }));
    expect(refusal).toMatchObject({ parameter: "overrides.until", message: expect.stringContaining(message) });
  }
  expect(await buyer.left()).toBe(7);
});
