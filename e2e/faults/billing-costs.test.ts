import { expect, test } from "vitest";
import { verdictOf } from "@/components/portal/usage/overview/verdict";
import {
  readBilling,
  readInvoiceDetails,
  readOverview,
  readSpanCosts,
  refundPayment,
  setInvoiceDetails,
  sumCosts,
} from "@/lib/billing";
import { readPeriods } from "@/lib/usage/periods";
import { spanOfRange } from "@/lib/usage/ranges";
import { MEMBER } from "../support/actors";
import { expected } from "../support/http";
import { type Buyer, Shop } from "../support/shop";

const shop = new Shop();

async function overviewOf({ id }: Buyer) {
  const { runtime } = shop;
  const view = await runtime.ledger.read(id);
  const account = { view, periods: await readPeriods(runtime, view) };
  const balances = [...view.balances.values()];
  const { chart, money } = await readOverview(runtime, account, {
    balances,
    charted: balances[0],
    timeZone: "UTC",
    withMoney: true,
  });
  // The Usage page gives the cycle the same cost.
  const onUsage = sumCosts(
    await readSpanCosts(runtime, await readBilling(runtime, id), spanOfRange("cycle", account, "UTC"), account.periods),
  );
  expect(onUsage).toBe(money.cost.soFarCents);
  return { ...money, verdict: verdictOf(view, chart.outlook, chart.forecast, "UTC").text };
}

test("the forecast and the cycle's cost know of auto top-up and its cap", async () => {
  const buyer = await shop.subscriber("standard");
  await buyer.use(900);
  await shop.goTo("2027-03-07T10:00:00Z");
  // 100 are left, at 150 a day.
  expect(await overviewOf(buyer)).toMatchObject({
    verdict: "At this pace, credits run out on March 8; then calls stop.",
    cost: { paidCents: 10_000n, comingCents: 0n, mostCents: 10_000n, renewal: { cents: 10_000n } },
  });
  await buyer.autoTopUp(500, 22_000n);
  // The cap has room for four blocks of $50.
  expect(await overviewOf(buyer)).toMatchObject({
    verdict: "Auto top-up reaches your $220 cap on March 21; then calls stop.",
    cost: { expectedCents: 20_000n, mostCents: 30_000n },
  });
  await buyer.autoTopUp(500, 100_000n);
  expect((await overviewOf(buyer)).verdict).toContain(
    "Auto top-up will buy about 4,000 more for $400, within your $1,000 cap.",
  );

  await buyer.use(300);
  const bought = await buyer.buy(100);
  await refundPayment(shop.runtime, { accountId: buyer.id, paymentId: bought.id, cents: 400n, requestId: "form" });
  await shop.settle();
  expect((await overviewOf(buyer)).cost).toMatchObject({
    parts: { plan: 10_000n, credits: 5600n },
    // A refund pauses auto top-up, so nothing more can be bought.
    mostCents: 15_600n,
  });
});

test("overage is coming until it is paid, and then is on the statement of its cycle", async () => {
  const buyer = await shop.subscriber("metered");
  await buyer.use(600);
  expect(await overviewOf(buyer)).toMatchObject({
    verdict: "Overage reaches its ceiling on March 3; then calls stop.",
    cost: { paidCents: 2000n, soFarCents: 2400n, comingCents: 1600n, mostCents: 3600n },
  });
  await shop.goTo("2027-04-01T11:00:00Z");
  expect((await overviewOf(buyer)).cost).toMatchObject({ paidCents: 2000n, comingCents: 0n });
  const { data } = expected(200, await shop.farebox.seller("GET", `/accounts/${buyer.id}/statements`));
  expect(data.map(({ payments }) => payments.map(({ kind, amount }) => `${kind} ${amount}`))).toEqual([
    ["plan 20.00"],
    ["plan 20.00", "overage 4.00"],
    [],
  ]);
  expect(data[1]).toMatchObject({ added_by: { allowance: 100, overage: 500 }, used: 600, closing: 0 });
});

test("the billing name, address and tax id reach later invoices, and a refused tax id changes nothing", async () => {
  const buyer = await shop.subscriber("standard");
  const details = {
    name: "Beispiel GmbH",
    line1: "Weg 1",
    line2: "",
    postalCode: "10115",
    city: "Berlin",
    state: "",
    country: "DE",
    taxId: "DE111111111",
  };
  const set = (changes) => setInvoiceDetails(shop.runtime, MEMBER, buyer.id, { ...details, ...changes });
  await set({});
  await set({ taxId: "de 123456789" });
  await set({ taxId: "DE123456789" });
  await expect(set({ name: "Other", taxId: "1" })).rejects.toMatchObject({ details: { parameter: "tax_id" } });
  await expect(set({ country: "" })).rejects.toMatchObject({ details: { parameter: "country" } });
  expect(await readInvoiceDetails(shop.runtime, buyer.id)).toEqual({ ...details, taxId: "DE123456789" });

  await shop.goTo("2027-04-01T11:00:00Z");
  const customer = await buyer.stripeId();
  const invoices = Object.values(shop.stripe.records.invoices).filter((invoice) => invoice.customer === customer);
  expect(invoices.map(({ billedTo }) => billedTo)).toMatchObject([
    { address: undefined },
    {
      name: "Beispiel GmbH",
      address: { line1: "Weg 1", country: "DE" },
      taxIds: [{ type: "eu_vat", value: "DE123456789" }],
    },
  ]);
});
