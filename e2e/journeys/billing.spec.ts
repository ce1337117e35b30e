import type { Page } from "@playwright/test";
import pg from "pg";
import { type StandIn, startStandIn } from "@/lib/billing/stand-in";
import { SHOP_CATALOG } from "../support/shop-catalog";
import { checkPage, expect, serveFarebox, signIn, test } from "./support";

const BILLING = "/dashboard/billing";

const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
const card = (page: Page, name: string) =>
  page.locator("main section").filter({ has: page.getByRole("heading", { name, exact: true }) });

test.describe("with payments on", () => {
  let stripe: StandIn;
  const farebox = serveFarebox(async () => {
    stripe = await startStandIn({ delivery: "unruly" });
    return { catalog: SHOP_CATALOG, env: stripe.env };
  });
  test.beforeAll(() => stripe.sendEventsTo(`${farebox.url}/api/stripe/webhook`));
  test.afterAll(() => stripe.close());

  async function setClocks(now: string) {
    stripe.setClock(now);
    await farebox.setClock(now);
  }

  /** The customer has paid this much by the stand-in's books and by Farebox's. */
  async function expectPaid(accountId: string, cents: number) {
    const database = new pg.Client(farebox.env.DATABASE_URL);
    await database.connect();
    const totals = async () => {
      const { rows } = await database.query(
        `SELECT customer_id, (SELECT coalesce(sum(CASE kind WHEN 'payment' THEN cash_cents ELSE -cash_cents END), 0)::int
          FROM money_entries WHERE account_id = $1) AS cents FROM billing_accounts WHERE account_id = $1`,
        [accountId],
      );
      return [stripe.netAmount(rows[0].customer_id), rows[0].cents];
    };
    await expect
      .poll(totals)
      .toEqual([cents, cents])
      .finally(() => database.end());
  }

  async function payWith(page: Page, label: string, button = "Pay") {
    await expect(page.getByText("Simulated payments.")).toBeVisible();
    await page.getByLabel(label).check();
    await press(page, button);
  }

  test("subscribe, run out, top up by itself, meet the cap, a decline, recovery, upgrade, cancel", async ({ page }) => {
    await setClocks("2027-03-01T10:00:00Z");
    const email = "owner@example.com";
    const customer = await farebox.customer("free", { email, name: "Example Maps", overrides: undefined });
    const call = (rows: number) => customer.call("GET", `/v1/lookup?rows=${rows}`);
    const dialog = page.getByRole("dialog");
    const auto = card(page, "Auto top-up");
    await signIn(page, farebox, email, BILLING);
    await checkPage(page, "billing-empty");

    await test.step("subscribe", async () => {
      await press(page, "Subscribe to Standard");
      await expect(dialog).toContainText("You pay $100 now at Stripe, and then $100 a month");
      await press(page, "Go to payment");
      await payWith(page, "Card that is declined");
      await expect(page.getByRole("alert")).toHaveText("Your card was declined.");
      await payWith(page, "Card that pays");
      await expect(page.getByText("Payment received: $100.00")).toBeVisible();
      await expect(card(page, "Plan")).toContainText("Apr 1, 2027, at $100 a month");
      await expect(card(page, "Card")).toContainText("Visa ending in 4242");
      await expectPaid(customer.id, 10_000);
    });

    await test.step("run out, turn on auto top-up, and the same call succeeds", async () => {
      expect((await call(1000)).status).toBe(200);
      expect((await call(450)).status).toBe(402);
      await press(page, "Turn on auto top-up");
      await dialog.getByLabel("Block").selectOption("500");
      await dialog.getByLabel("Spending cap").fill("49");
      await press(page, "Agree and save");
      await expect(dialog).toContainText("The cap must cover one block, which is $50.00.");
      await dialog.getByLabel("Spending cap").fill("$100");
      await checkPage(page, "billing-auto-top-up");
      await press(page, "Agree and save");
      await expect(auto).toContainText("When my credits run out, buy 500 for $50, up to $100 a cycle.");
      expect((await call(450)).status).toBe(200);
      await farebox.mail.next(email, /bought|top-up/i);
      await expectPaid(customer.id, 15_000);
    });

    await test.step("reach the cap", async () => {
      expect((await call(550)).status).toBe(200);
      expect((await call(1)).json.reason).toBe("spending_cap_reached");
      await farebox.mail.next(email, /cap/i);
      await page.reload();
      await expect(auto).toContainText("$100 of $100 spent this cycle");
      await expectPaid(customer.id, 20_000);
    });

    await test.step("a declined card", async () => {
      await press(page, "Replace card");
      await payWith(page, "Card that works now and is declined later", "Save card");
      await expect(card(page, "Card")).toContainText("ending in 0341");
      await press(page, "Change auto top-up");
      await dialog.getByLabel("Spending cap").fill("200");
      await press(page, "Agree and save");
      await expect(auto).toContainText("up to $200 a cycle");
      expect((await call(1)).json.reason).toBe("top_up_failed");
      await page.reload();
      await expect(auto).toContainText("Paused");
      await expect(card(page, "Payments")).toContainText("Your card was declined.");
      await checkPage(page, "billing-paused");
      await expectPaid(customer.id, 20_000);
    });

    await test.step("recovery", async () => {
      await press(page, "Billing details");
      await payWith(page, "Card that pays", "Save card");
      await expect(card(page, "Card")).toContainText("ending in 4242");
      await press(page, "Resume auto top-up");
      await press(page, "Agree and save");
      await expect(auto).not.toContainText("Paused");
      expect((await call(1)).status).toBe(200);
      await expectPaid(customer.id, 25_000);
    });

    await test.step("buy credits by hand, with a card that needs authentication", async () => {
      await card(page, "Buy credits").getByLabel("Quantity").fill("3");
      await press(page, "Buy 300 for $30");
      await payWith(page, "Card that needs authentication");
      await press(page, "Authenticate");
      await expect(page.getByText("Payment received: $30.00")).toBeVisible();
      await press(page, "Replace card");
      await payWith(page, "Card that pays", "Save card");
      expect((await customer.usage()).credits_remaining).toBe(799);
      await expectPaid(customer.id, 28_000);
    });

    await test.step("upgrade", async () => {
      await press(page, "Upgrade to Pro");
      await expect(dialog.getByLabel("Now, for $200")).toBeChecked();
      await checkPage(page, "billing-upgrade");
      await press(page, "Confirm the upgrade");
      await expect(card(page, "Plan")).toContainText("Apr 1, 2027, at $300 a month");
      expect((await customer.usage()).credits_remaining).toBe(4799);
      await expectPaid(customer.id, 48_000);
    });

    await test.step("downgrade, undo, cancel", async () => {
      await press(page, "Switch to Starter");
      await press(page, "Switch on Apr 1, 2027");
      await expect(card(page, "Plan")).toContainText("to Starter at $10 a month");
      await press(page, "Keep Pro");
      await expect(card(page, "Plan")).toContainText("Renews");
      await press(page, "Cancel plan");
      await expect(dialog).toContainText("Your plan stays until Apr 1, 2027");
      await press(page, "Cancel the plan");
      await expect(card(page, "Plan")).toContainText("Cancelled");
      await checkPage(page, "billing-cancelled");
      await setClocks("2027-04-01T12:00:00Z");
      expect(await customer.usage()).toMatchObject({ plan: "free", credits_remaining: 899 });
      await expectPaid(customer.id, 48_000);
    });
    await farebox.verify();
  });

  test("a yearly plan with overage: set a ceiling, and pay an invoice that failed", async ({ page }) => {
    await setClocks("2027-05-01T10:00:00Z");
    const email = "finance@example.com";
    const customer = await farebox.customer("free", { email, name: "Example Search", overrides: undefined });
    await signIn(page, farebox, email, BILLING);
    await page.getByRole("link", { name: "Yearly" }).click();
    await expect(card(page, "Plans")).toContainText("$200 a year");
    await press(page, "Subscribe to Metered");
    await press(page, "Go to payment");
    await payWith(page, "Card that works now and is declined later");

    const overage = card(page, "Overage");
    await overage.getByLabel("Your ceiling").fill("1,250");
    await press(page, "Save");
    await expect(overage).toContainText("At your ceiling it comes to $10.");
    expect((await customer.charge(1350)).status).toBe(201);
    expect((await customer.charge(1)).status).toBe(402);

    await setClocks("2027-06-01T10:00:00Z");
    await farebox.mail.next(email, /overage invoice of \$10\.00/);
    await signIn(page, farebox, email, BILLING);
    await expect(overage).toContainText("Stopped until the invoice is paid");
    await checkPage(page, "billing-overage");
    await page.getByRole("link", { name: "Pay the invoice" }).click();
    await payWith(page, "Card that pays");
    await expectPaid(customer.id, 21_000);
    await page.goto(`${BILLING}?cursor=x`);
    await expect(page.getByText("was not understood")).toBeVisible();
    await expect(overage).not.toContainText("Stopped");
  });

  test("a failed renewal warns, a new card pays it, and a cheaper plan is pointed out", async ({ page }) => {
    await setClocks("2027-07-01T10:00:00Z");
    const email = "accounts@example.com";
    const customer = await farebox.customer("free", { email, name: "Example Weather", overrides: undefined });
    await signIn(page, farebox, email, BILLING);
    await press(page, "Subscribe to Standard");
    await press(page, "Go to payment");
    await payWith(page, "Card that works now and is declined later");
    await expect(card(page, "Plan")).toContainText("Active");
    await customer.charge(300);

    await setClocks("2027-08-01T11:00:00Z");
    await farebox.mail.next(email, /renewal of \$100\.00/);
    await signIn(page, farebox, email, BILLING);
    await expect(page.getByText("Your plan stays until Aug 15, 2027.")).toBeVisible();
    await expect(page.getByRole("button", { name: "Upgrade to Pro" })).toHaveCount(0);
    await expect(card(page, "Plans")).toContainText("comes to $11.50 on Starter and to $100 on your plan");
    await checkPage(page, "billing-past-due");
    await press(page, "Replace card");
    await payWith(page, "Card that pays", "Save card");
    await expect(card(page, "Plan")).toContainText("Sep 1, 2027, at $100 a month");
    await expectPaid(customer.id, 20_000);
  });
});

test.describe("with no keys", () => {
  const farebox = serveFarebox({ catalog: SHOP_CATALOG });

  test("the page says that payments are off, and sells nothing", async ({ page }) => {
    await farebox.customer("standard", { email: "owner@example.com" });
    await signIn(page, farebox, "owner@example.com", BILLING);
    await expect(page.getByText("Payments are off")).toBeVisible();
    await expect(page.locator("main").getByRole("button")).toHaveCount(0);
    await checkPage(page, "billing-off");
  });
});
