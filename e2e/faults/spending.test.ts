import { describe, expect, it } from "vitest";
import { listOpenAlerts } from "@/lib/alerts";
import { setAutoTopUp } from "@/lib/billing";
import { spendingFacts } from "@/lib/billing/spending";
import { quoteAutoTopUp } from "@/lib/billing/spending/quote-auto-top-up";
import { MEMBER } from "../support/actors";
import { expected } from "../support/http";
import { Shop } from "../support/shop";

const shop = new Shop();

describe("overage with payments on", () => {
  it("needs a saved card or an admin's say", async () => {
    const buyer = await shop.buyer("metered");
    await buyer.use(100);
    const refused = await buyer.charge(1);
    expect([refused.status, refused.json.message]).toEqual([402, expect.stringContaining("needs a saved card")]);
    expect((await buyer.usage()).overage).toEqual({ used: 0, max: 2000, rate: "0.008", blocked: true });
    await buyer.edit({ overage_without_card: true });
    await buyer.use(1);
    expect((await shop.farebox.seller("GET", `/accounts/${buyer.id}`)).json.overage_without_card).toBe(true);
    await buyer.edit({ overage_without_card: false });
    expect((await buyer.charge(1)).status).toBe(402);

    await (await shop.buyer("metered", { overrides: undefined, overage_without_card: true })).use(101);
    await (await shop.subscriber("metered")).use(101);
  });

  it("leaves the overview once its invoice is no longer open", async () => {
    const { runtime } = shop;
    const buyer = await shop.subscriber("metered", "year");
    await buyer.use(1100);
    await buyer.cardWill("declines");
    await shop.goTo("2027-04-01T10:00:00Z");
    const { id } = await runtime.prisma.payment.findFirstOrThrow({ where: { accountId: buyer.id, status: "open" } });
    const alert = { kind: "billing_problem", data: { title: "Unpaid", message: "Pay it.", payment: id } } as const;
    await runtime.ledger.transact(buyer.id, (account) => account.apply({ type: "alert", alert }));
    const shown = async () =>
      (await listOpenAlerts(runtime, await runtime.ledger.read(buyer.id))).map(({ data }) => data);
    expect(await shown()).toContainEqual(alert.data);
    await buyer.cardWill("pays");
    await shop.goTo("2027-04-04T11:00:00Z");
    expect(await shown()).not.toContainEqual(alert.data);
  });
});

it("auto top-up is refused with a quote that no longer holds", async () => {
  const buyer = await shop.subscriber("standard");
  const accountId = buyer.id;
  const quoteNow = async () => {
    const view = await shop.runtime.ledger.read(accountId);
    const rule = { pool: view.catalog.defaultPool, rate: "0.10", block: 100n, threshold: 1000n };
    return quoteAutoTopUp(spendingFacts(view), [rule], 50_000n);
  };
  const agree = (quote: string) =>
    setAutoTopUp(shop.runtime, MEMBER, {
      accountId,
      capCents: 50_000n,
      pools: [{ pool: "api", block: 100, threshold: "1000" }],
      quote,
    });
  const stale = await quoteNow();
  await buyer.use(950);
  await expect(agree(stale.id)).rejects.toMatchObject({ code: "conflict" });
  expect((await buyer.billing()).account.standing.controls.autoTopUp).toBeNull();
  const { id, rules } = await quoteNow();
  expect(rules[0].purchase).toEqual({ units: 1000n, cents: 10_000n });
  await agree(id);
  await buyer.use(1);
  await shop.settle();
  expect(await buyer.charged()).toEqual([10_000, 10_000]);
});

it("reversing a charge of an ended cycle says that nothing came back, and regrant gives it", async () => {
  const buyer = await shop.buyer("standard");
  const [first, second] = [await buyer.charge(400), await buyer.charge(300)];
  await shop.goTo("2027-04-02T00:00:00Z");
  const reverse = async (id: string, body: object) =>
    expected(200, await shop.farebox.seller("POST", `/charges/${id}/reverse`, body));
  const nothing = { credits: 0, regranted: 0, overage_dropped: 0, overage_refunded: 0 };
  expect(await reverse(first.json.id, {})).toMatchObject({ remaining: 1000, returned: { ...nothing, ended: 400 } });
  const gifted = await reverse(second.json.id, { regrant: true });
  expect(gifted).toMatchObject({ remaining: 1300, returned: { ...nothing, ended: 300, regranted: 300 } });
  expect(await reverse(second.json.id, { regrant: true })).toEqual(gifted);
  expect(await buyer.left()).toBe(1300);
});
