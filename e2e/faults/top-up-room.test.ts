import { describe, expect, test } from "vitest";
import { eventually } from "../support/eventually";
import { gate } from "../support/gateway";
import { expected } from "../support/http";
import { type Buyer, Shop } from "../support/shop";
import { SHOP_CATALOG } from "../support/shop-catalog";

const shop = new Shop({
  catalog: `${SHOP_CATALOG}  search:
    routes: [GET /v1/search, POST /v1/search]
    outputs: { rows: { count: rows, at_most: 100 } }
    price: rows
`,
});

/** On Standard, with auto top-up buying at $0.10 a credit. */
async function buyerWith(left: number, block = 500, capCents = 20_000n) {
  const buyer = await shop.subscriber("standard");
  await buyer.use(1000 - left);
  await buyer.autoTopUp(block, capCents);
  return buyer;
}

const found = (count: number) => ({ rows: Array(count).fill(0) });
const search = (buyer: Buyer, count: number, method = "GET") =>
  buyer.call(method, "/v1/search", { reply: { body: found(count) } });
const topUps = async (buyer: Buyer) => shop.settle().then(async () => (await buyer.charged()).slice(1));

describe("a search of up to 100 with 53 credits left", () => {
  test("buys nothing until its real charge does not fit", async () => {
    const buyer = await buyerWith(53);
    expect([(await search(buyer, 0)).status, (await search(buyer, 53)).charged, await topUps(buyer)]).toEqual([
      200,
      53,
      [],
    ]);
    expect([(await search(buyer, 60)).charged, await topUps(buyer), await buyer.left()]).toEqual([60, [5000], 440]);
  });

  test("buys first as a POST, as a hold, and where its answer is a stream", async () => {
    const stream = { headers: { "content-type": "text/event-stream" }, body: 'data: {"rows":[]}\n\n' };
    for (const call of [
      (buyer) => search(buyer, 0, "POST"),
      (buyer) => shop.farebox.seller("POST", "/holds", { account: buyer.id, operation: "search" }),
      (buyer) => buyer.call("GET", "/v1/search", { reply: stream }),
    ]) {
      const buyer = await buyerWith(53);
      expect([(await call(buyer)).status < 300, await topUps(buyer)]).toEqual([true, [5000]]);
    }
  });

  test("is refused before the API works where the cap has no room", async () => {
    const buyer = await buyerWith(53, 500, 5000n);
    await buyer.use(500);
    const forwarded = shop.farebox.upstream.seen.length;
    expect(expected(402, await search(buyer, 0)).reason).toBe("spending_cap_reached");
    expect(shop.farebox.upstream.seen).toHaveLength(forwarded);
  });

  test("shares one purchase's worth of room with the account's other calls", async () => {
    const buyer = await buyerWith(53);
    const { opened, open } = gate();
    const reply = (response) => opened.then(() => response.end(JSON.stringify(found(1))));
    const held = (credits) => eventually(async () => (await buyer.usage()).credits_held === credits);
    const calls = Array.from({ length: 5 }, () => buyer.call("GET", "/v1/search", { reply }));
    await held(500);
    expect(await topUps(buyer)).toEqual([]);
    calls.push(buyer.call("GET", "/v1/search", { reply }));
    await held(600);
    open();
    expect((await Promise.all(calls)).map(({ charged }) => charged)).toEqual(Array(6).fill(1));
    expect(await topUps(buyer)).toEqual([10_000]);
  });

  test("is withheld if the card is declined", async () => {
    const buyer = await buyerWith(53);
    await buyer.cardWill("declines");
    expect(expected(402, await search(buyer, 60))).toMatchObject({ required: 60, reason: "top_up_failed" });
    expect(await buyer.usage()).toMatchObject({ credits_remaining: 53, credits_held: 0 });
  });

  test("is served and owed if the payment is still pending after 10 seconds", async () => {
    const buyer = await buyerWith(53);
    const payment = shop.stall(/pay$/);
    expect(await search(buyer, 60)).toMatchObject({ status: 200, charged: 53 });
    expect((await buyer.usage()).credits_owed).toBe(7);
    payment.release();
    expect([await topUps(buyer), await buyer.left()]).toEqual([[5000], 493]);
  });
});

test("five charges of 45 at once, at a balance of 0 with blocks of 100, all pass", async () => {
  const buyer = await buyerWith(0, 100);
  const answers = await Promise.all(Array.from({ length: 5 }, () => buyer.charge(45)));
  expect(answers.map(({ status }) => status)).toEqual(Array(5).fill(201));
  expect([await topUps(buyer), await buyer.left()]).toEqual([[1000, 1000, 1000], 75]);
});

describe("a batch with 53 credits left", () => {
  const batch = async (buyer: Buyer, amounts: number[], more = {}) => {
    const charges = amounts.map((credits, place) => ({ id: `${buyer.id}-${place}`, account: buyer.id, credits }));
    return expected(200, await shop.farebox.seller("POST", "/charges/batch", { charges, ...more })).results;
  };

  test("lets no item overtake one that waits for a top-up", async () => {
    const buyer = await buyerWith(53);
    const results = await batch(buyer, [3, 60, 10, 500, 1]);
    expect(results.map(({ remaining }) => remaining)).toEqual([50, 490, 480, 480, 479]);
    expect(await topUps(buyer)).toEqual([5000, 5000]);
  });

  test("after the fact, buys the credits that its debt needs", async () => {
    const buyer = await buyerWith(53);
    const results = await batch(buyer, [60, 10], { after_the_fact: true });
    expect(results.map(({ unpaid }) => unpaid)).toEqual([7, 10]);
    expect([await topUps(buyer), await buyer.left()]).toEqual([[5000], 483]);
  });
});
