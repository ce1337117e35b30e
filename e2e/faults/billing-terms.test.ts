// Calendar months, overage with no ceiling and hidden plans, as a subscriber meets them.
import { expect, test } from "vitest";
import { setOverageCeiling } from "@/lib/billing";
import { MEMBER } from "../support/actors";
import { Shop } from "../support/shop";
import { SHOP_CATALOG } from "../support/shop-catalog";

const CATALOG = `cycle_anchor: calendar${SHOP_CATALOG.replace("max: 2000", "max: unlimited")}`;
const shop = new Shop({ catalog: CATALOG });

test("a calendar month keeps its usage through subscribing, and its overage is invoiced on the first", async () => {
  await shop.goTo("2027-03-20T10:00:00Z");
  const buyer = await shop.buyer();
  await buyer.use(60);
  shop.stripe.pay(await buyer.checkoutFor("metered"));
  await shop.settle();
  const inMarch = { credits_remaining: 40, resets_at: "2027-04-01T00:00:00Z", overage: { max: null } };
  expect(await buyer.usage()).toMatchObject(inMarch);
  await buyer.use(1_000_040);
  await setOverageCeiling(shop.runtime, MEMBER, { accountId: buyer.id, pool: "api", credits: "1000000" });
  expect((await buyer.charge(1)).status).toBe(402);

  await shop.goTo("2027-04-01T00:00:00Z");
  expect(await buyer.charged()).toEqual([2000, 800_000]);
  await buyer.use(30);
  await shop.goTo("2027-04-20T12:00:00Z");
  expect(await buyer.charged()).toEqual([2000, 800_000, 2000]);
  expect(await buyer.usage()).toMatchObject({ credits_remaining: 70, resets_at: "2027-05-01T00:00:00Z" });
});

test("a hidden plan renews for its subscribers, and nobody else is offered it", async () => {
  const [subscriber, other] = [await shop.subscriber("standard"), await shop.subscriber("starter")];
  await shop.publish(CATALOG.replace("name: Standard", "name: Standard\n    hidden: true"));
  await expect(other.offer("standard")).rejects.toThrow("not offered");
  await expect(other.choose("standard")).rejects.toThrow("no plan");
  expect(await subscriber.offer("standard", "year")).toMatchObject({ priceCents: 100_000n });
  await shop.goTo("2027-04-02T12:00:00Z");
  expect([await subscriber.plan(), await subscriber.charged()]).toEqual(["standard", [10_000, 10_000]]);
});
