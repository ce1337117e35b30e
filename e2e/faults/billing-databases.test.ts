// A database that is older than Stripe's state, or that belongs to other keys.

import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { buyCredits, changePlan, forgetSandbox, listPayments, readBilling, refreshBilling } from "@/lib/billing";
import { fetchMissedEvents, queueDueChecks } from "@/lib/billing/events/poll";
import { newId } from "@/lib/kit/ids";
import { readSettings } from "@/lib/kit/settings";
import { wakeAccounts } from "@/lib/ledger/upkeep";
import { openRuntime } from "@/lib/server/open-runtime";
import { type StandIn, type StandInOptions, startStandIn } from "@/lib/stripe-stand-in";
import { MEMBER } from "../support/actors";
import { eventually } from "../support/eventually";
import { createDatabase, querySql, startCluster } from "../support/postgres";
import { START } from "../support/shop";
import { SHOP_CATALOG } from "../support/shop-catalog";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const CLUSTER = String(process.env.TEST_POSTGRES_URL);

async function standIn(options: StandInOptions = {}) {
  const stripe = await startStandIn({ delivery: "held", ...options });
  onTestFinished(stripe.close);
  return stripe;
}

async function start(stripe: StandIn, DATABASE_URL: string) {
  const farebox = await startFarebox({
    catalog: SHOP_CATALOG,
    env: { ...stripe.env, DATABASE_URL, FAREBOX_TEST_CLOCK: stripe.settings.live ? "" : "1" },
  });
  onTestFinished(farebox.stop);
  return farebox;
}

/** No event is delivered here, so Farebox finds everything by its own checks. */
async function goTo({ runtime, worker, setClock }: TestFarebox, stripe: StandIn, now: string) {
  await setClock(now);
  stripe.setClock(now);
  await runtime.catalogs.fresh();
  for (const task of [wakeAccounts, queueDueChecks, fetchMissedEvents]) await task(runtime);
  await eventually(async () => {
    await worker.drain();
    return expect(await runtime.prisma.job.findMany()).toEqual([]);
  }, 40_000);
}

async function subscribe(
  { runtime }: TestFarebox,
  stripe: StandIn,
  accountId: string,
  plan: string,
  interval?: "year",
) {
  const change = await changePlan(runtime, MEMBER, { accountId, plan, interval });
  if (change.outcome === "redirect") stripe.pay(change.url);
  await refreshBilling(runtime, accountId);
}

async function buy({ runtime }: TestFarebox, stripe: StandIn, accountId: string) {
  stripe.pay((await buyCredits(runtime, MEMBER, { accountId, pool: "api", block: 500, requestId: newId("req") })).url);
  await refreshBilling(runtime, accountId);
}

test("what release 0.1.0 had in flight is finished as it was agreed", async () => {
  // 0.1.0 wrote both files at this time, with an account for each state below.
  const [folder, now] = ["e2e/stored-data/in-flight", "2027-04-01T10:30:00Z"];
  const url = await createDatabase(CLUSTER);
  await querySql(url, readFileSync(`${folder}/0.1.0.sql`, "utf8"));
  const stateFile = join(tmpdir(), `${newId("stand-in")}.json`);
  writeFileSync(stateFile, readFileSync(`${folder}/0.1.0-stripe.json`));
  onTestFinished(() => rmSync(stateFile));
  const stripe = await standIn({ stateFile });
  stripe.setClock(now);
  const farebox = await start(stripe, url);
  const { prisma } = farebox.runtime;
  await goTo(farebox, stripe, now);
  await farebox.verify();

  const upgrade = await prisma.payment.findFirstOrThrow({ where: { kind: "upgrade", status: "open" } });
  stripe.pay(String(upgrade.invoiceUrl));
  stripe.pay((await prisma.checkout.findFirstOrThrow({ where: { open: true } })).url);
  await goTo(farebox, stripe, "2027-04-01T11:10:00Z");
  for (const card of Object.values(stripe.records.cards)) card.kind = "pays";
  await goTo(farebox, stripe, "2027-04-20T12:00:00Z");
  await goTo(farebox, stripe, "2027-04-26T12:00:00Z");

  const outcomes: Record<string, unknown> = {};
  for (const { id, name } of await prisma.account.findMany()) {
    const { account, customerId, subscription } = await readBilling(farebox.runtime, id);
    const paid = Object.values(stripe.records.intents).filter(
      (one) => one.customer === customerId && one.status === "succeeded",
    );
    const next = subscription?.nextBill && `${subscription.nextBill.priceCents} a ${subscription.nextBill.interval}`;
    const { remaining } = account.balances.get("api") ?? {};
    outcomes[name] = [account.standing.terms.id, Number(remaining), paid.map(({ amount }) => amount), next ?? null];
  }
  expect(outcomes).toEqual({
    unheard: ["starter", 200, [1000, 1000, 1000], "1000 a month"],
    // Stripe's own retry pays the renewal once the card works again.
    "past due": ["standard", 1000, [10_000, 10_000, 10_000], "10000 a month"],
    "overage unpaid": ["metered", 100, [20_000], "20000 a year"],
    "overage queued": ["metered", 100, [20_000, 1000], "20000 a year"],
    downgraded: ["starter", 200, [30_000, 1000], "1000 a month"],
    downgrading: ["starter", 200, [30_000, 1000], "1000 a month"],
    cancelling: ["free", 100, [30_000], null],
    "upgrading later": ["pro", 5000, [1000, 30_000], "30000 a month"],
    "going yearly": ["pro", 5000, [30_000, 300_000], "300000 a year"],
    moving: ["standard", 1000, [10_000, 12_000], "12000 a month"],
    authenticating: ["pro", 5000, [1000, 29_000, 30_000], "30000 a month"],
    "topping up": ["pro", 5100, [30_000, 600, 30_000], "30000 a month"],
    "changed by admin": ["pro", 5000, [1000, 30_000], "30000 a month"],
    negotiated: ["pro", 5000, [300_000], "264000 a year"],
    refunded: ["pro", 5400, [30_000, 3000, 3000, 30_000], "30000 a month"],
    adopted: ["standard", 1000, [8000, 8000], "8000 a month"],
    "at checkout": ["pro", 5000, [30_000], "30000 a month"],
    buying: ["pro", 5500, [3000], null],
  });
  const reports = [];
  for (const month of ["02", "03", "04"])
    reports.push((await farebox.seller("GET", `/reports/revenue?month=2027-${month}`)).json);
  expect(reports.reduce((sum, { cash }) => sum + Math.round(cash * 100), 0)).toBe(stripe.netAmount());
  expect(reports[2]).toMatchObject({ unbilled_closing: "0.00", receivable_closing: "10.00" });
  await farebox.verify();
});

test("after a backup is restored, later payments are rebuilt or refunded, and no overage is invoiced twice", async () => {
  const [stripe, url] = [await standIn(), await createDatabase(CLUSTER)];
  const before = await start(stripe, url);
  await goTo(before, stripe, START);
  const [buyer, metered, newcomer] = [
    await before.customer("free"),
    await before.customer("free"),
    await before.customer("free"),
  ];
  const invoiced = await before.customer("standard", { email: "ap@example.com" });
  await subscribe(before, stripe, buyer.id, "standard", "year");
  await subscribe(before, stripe, metered.id, "metered", "year");
  await buy(before, stripe, buyer.id);
  await metered.charge(1350);
  await before.stop();
  const backup = new URL(`backup_${newId("db")}`, url);
  await querySql(CLUSTER, `CREATE DATABASE ${backup.pathname.slice(1)} TEMPLATE ${new URL(url).pathname.slice(1)}`);

  const lost = await start(stripe, url);
  await goTo(lost, stripe, "2027-04-01T11:00:00Z");
  await buy(lost, stripe, buyer.id);
  await changePlan(lost.runtime, MEMBER, { accountId: buyer.id, plan: "pro", interval: "year" });
  await subscribe(lost, stripe, newcomer.id, "standard");
  await lost.seller("PUT", `/accounts/${invoiced.id}/invoicing`, { days_until_due: 30 });
  const commitment = { credits: 700, amount: "35.00", expires_at: "2028-01-01", days_until_due: 30, grant_on: "issue" };
  await lost.seller("POST", `/accounts/${invoiced.id}/invoices`, commitment);
  await lost.stop();

  const restored = await start(stripe, backup.href);
  await goTo(restored, stripe, "2027-04-01T12:00:00Z");
  const stateOf = async (accountId: string) => {
    const { account, customerId } = await readBilling(restored.runtime, accountId);
    return [account.standing.terms.id, account.balances.get("api")?.remaining, stripe.netAmount(String(customerId))];
  };
  expect(await stateOf(buyer.id)).toEqual(["standard", 2000n, 110_000]);
  expect(await stateOf(metered.id)).toEqual(["metered", 100n, 21_000]);
  expect(await stateOf(newcomer.id)).toEqual(["standard", 1000n, 10_000]);
  expect(await stateOf(invoiced.id)).toEqual(["standard", 1700n, 0]);
  expect((await readBilling(restored.runtime, invoiced.id)).unpaid).toMatchObject([
    { kind: "subscription", owedCents: 10_000n },
    { kind: "prepaid", owedCents: 3500n, creditsExpireAt: new Date("2028-01-01") },
  ]);
  await restored.verify();
});

test("a key of another mode or account stops the start, until the sandbox is forgotten", async () => {
  // A live key needs a database that flushes.
  const cluster = await startCluster({ durable: true });
  onTestFinished(cluster.remove);
  const [sandbox, live, url] = [await standIn(), await standIn({ live: true }), await createDatabase(cluster.url)];
  const trying = await start(sandbox, url);
  const customer = await trying.customer("free");
  await subscribe(trying, sandbox, customer.id, "standard");
  await buy(trying, sandbox, customer.id);
  const paid = { amount: "5.00", reference: "TRF-1" };
  await trying.seller("POST", `/accounts/${customer.id}/grants`, { credits: 30, reason: "Real money", paid });
  const { credits_remaining: credits } = await customer.usage();
  expect((await trying.seller("POST", "/holds", { account: customer.id, credits })).status).toBe(201);
  await trying.stop();
  await expect(start(live, url)).rejects.toThrow("is a live key, but this database has payments from a sandbox key");
  // Every stand-in has the same key, where another account's would be new.
  await querySql(url, "DELETE FROM stripe_notes WHERE name = 'key_hash'");
  await expect(start(await standIn({ accountId: "acct_other" }), url)).rejects.toThrow("the Stripe account acct_other");

  const runtime = await openRuntime(readSettings(trying.env));
  onTestFinished(runtime.close);
  expect(await forgetSandbox(runtime)).toBe(1);
  const real = await start(live, url);
  expect(await real.adopt(customer).usage()).toMatchObject({ plan: "free", credits_remaining: 130 });
  expect((await listPayments(real.runtime, { accountId: customer.id })).payments).toMatchObject([{ paidCents: 500n }]);
  await subscribe(real, live, customer.id, "pro");
  expect((await real.adopt(customer).usage()).plan).toBe("pro");
  await real.verify();
  await expect(forgetSandbox(runtime)).rejects.toThrow("never cleared");
});
