import type { Page } from "@playwright/test";
import { SHOP_CATALOG } from "../support/shop-catalog";
import { ADMIN_EMAIL, checkPage, expect, followSignInLink, serveFarebox, signIn, test } from "./support";
import { BILLING, card, payWith, press, serveShop } from "./support/serve-shop";

const STALE = "have changed since this was shown";

test.describe("with payments on", () => {
  const { farebox, stripe, setClocks, watchCharges, customerOf } = serveShop();
  test.afterEach(() => farebox.verify());

  test("a plan that is chosen before signing in leads to its checkout, even by a second link", async ({ page }) => {
    await page.goto("/pricing");
    await page.getByRole("link", { name: "Choose Standard" }).click();
    for (const email of ["mistyped@example.com", "chooser@example.com"]) {
      await page.getByLabel("Email").fill(email);
      await press(page, "Send me a sign-in link");
      await page.waitForURL("**/sign-in/sent");
      if (email.startsWith("mistyped")) await page.getByRole("link", { name: "ask for another link" }).click();
    }
    await followSignInLink(page, farebox, "chooser@example.com");
    await expect(page.getByRole("dialog", { name: "Subscribe to Standard" })).toContainText("Go to payment");
  });

  async function arrive(page: Page, now: string, email: string) {
    await setClocks(now);
    const customer = await farebox.customer("free", { email, name: "Example Maps", overrides: undefined });
    await signIn(page, farebox, email, BILLING);
    const charged = watchCharges(customer.id);
    const dialog = page.getByRole("dialog");
    return {
      ...{ customer, charged, dialog },
      /** Pays at the stand-in, which must charge what the dialog showed. */
      async subscribe(plan: string, method = "Card that pays") {
        await press(page, `Subscribe to ${plan}`);
        const shown = await dialog.getByText(/^You pay/).innerText();
        await press(page, "Go to payment");
        await payWith(page, method);
        await expect(card(page, "Plan")).toContainText("Active");
        await charged(shown);
      },
      async goTo(time: string) {
        await setClocks(time);
        await signIn(page, farebox, email, BILLING);
      },
    };
  }

  /** The page follows Stripe's events, which come late. */
  const eventuallyShows = (page: Page, text: string) =>
    expect(async () => {
      await page.reload();
      await expect(page.locator("main")).toContainText(text, { timeout: 500 });
    }).toPass();

  test("subscribe, buy, upgrade, downgrade and cancel, each as it was shown", async ({ page }) => {
    const { customer, charged, dialog, goTo } = await arrive(page, "2027-03-01T10:00:00Z", "owner@example.com");
    await checkPage(page, "billing-empty");

    await test.step("subscribe, and a dialog left open in another tab changes nothing", async () => {
      const other = await page.context().newPage();
      await other.goto(BILLING);
      await press(other, "Subscribe to Starter");
      await press(page, "Subscribe to Standard");
      await expect(dialog).toContainText("You pay $100 now at Stripe, and then $100 a month");
      await press(page, "Go to payment");
      await payWith(page, "Card that is declined");
      await expect(page.getByRole("alert")).toHaveText("Your card was declined.");
      await payWith(page, "Card that pays");
      await expect(page.getByText("Payment received: $100.00")).toBeVisible();
      await charged("$100");

      await press(other, "Go to payment");
      await expect(other.getByRole("dialog")).toContainText(STALE);
      await expect(other.getByRole("dialog")).toContainText(/Switch to Starter.*nothing changes until Apr 1, 2027/);
      await other.close();
      await page.reload();
      await expect(card(page, "Plan")).toContainText("RenewsApr 1, 2027, at $100 a month");
      await expect(card(page, "Card")).toContainText("Visa ending in 4242");
    });

    await test.step("buy credits with a card that needs authentication, and replace the card", async () => {
      await card(page, "Buy credits").getByLabel("Quantity").fill("3");
      await press(page, "Buy 300 for $30");
      await payWith(page, "Card that needs authentication");
      await press(page, "Authenticate");
      await expect(page.getByText("Payment received: $30.00")).toBeVisible();
      await charged("$30");
      await press(page, "Billing details");
      await payWith(page, "Card that pays", "Save card");
      await expect(card(page, "Card")).toContainText("ending in 4242");
    });

    await test.step("upgrade", async () => {
      await customer.charge(990);
      await page.reload();
      await press(page, "Upgrade to Pro");
      await expect(dialog.getByLabel("Now, for $200")).toBeChecked();
      await expect(dialog.getByRole("row", { name: "API credits left" })).toContainText("3104,310");
      await checkPage(page, "billing-upgrade");
      await press(page, "Confirm the upgrade");
      await expect(card(page, "Plan")).toContainText("Apr 1, 2027, at $300 a month");
      expect((await customer.usage()).credits_remaining).toBe(4310);
      await charged("$200");
    });

    await test.step("a downgrade shows what is lost, and asks about the higher top-up rate", async () => {
      const auto = card(page, "Auto top-up");
      await press(page, "Turn on auto top-up");
      await press(page, "Agree and save");
      await expect(auto).toContainText("buy 100 for $6");
      await press(page, "Switch to Standard");
      await expect(dialog).toContainText("Your allowance of API credits falls from 5,000 to 1,000.");
      await checkPage(page, "billing-downgrade");
      await press(page, "Switch on Apr 1, 2027");
      await expect(auto).toContainText("rises to $0.10 a credit. Auto top-up then pauses");
      await press(page, "Keep Pro");
      await expect(card(page, "Plan")).toContainText("Renews");
      await press(page, "Switch to Standard");
      await dialog.getByLabel("Keep auto top-up on at $0.10 a credit").check();
      await press(page, "Switch on Apr 1, 2027");
      await expect(card(page, "Plan")).toContainText("to Standard at $100 a month");
      await expect(auto).not.toContainText("pauses");
    });

    await test.step("Cancel, confirmed after the renewal, shows the new date first", async () => {
      await goTo("2027-04-01T09:00:00Z");
      await press(page, "Cancel plan");
      await expect(dialog).toContainText("Your plan stays until Apr 1, 2027");
      await setClocks("2027-04-01T12:00:00Z");
      await charged("$100");
      await press(page, "Cancel the plan");
      await expect(dialog).toContainText(STALE);
      await expect(dialog).toContainText("Your plan stays until May 1, 2027");
      await press(page, "Cancel the plan");
      await expect(card(page, "Plan")).toContainText(/Cancelled.*May 1, 2027, then Free/);
      await expect(card(page, "Auto top-up")).toContainText(/On.*buy 100 for \$10/);
      await checkPage(page, "billing-cancelled");
      await goTo("2027-05-01T12:00:00Z");
      expect(await customer.usage()).toMatchObject({ plan: "free", credits_remaining: 400 });
      await expect(card(page, "Auto top-up")).toContainText(/Stopped.*The Free plan does not sell these credits/);
      await charged("$0");
    });
  });

  test("overage on a yearly plan: a ceiling, a failed invoice, a carried amount, and an upgrade", async ({ page }) => {
    const email = "finance@example.com";
    const { customer, charged, dialog, subscribe, goTo } = await arrive(page, "2027-06-01T10:00:00Z", email);
    await page.getByRole("link", { name: "Yearly" }).click();
    await expect(card(page, "Plans")).toContainText("$200 a year");
    await subscribe("Metered", "Card that works now and is declined later");

    const overage = card(page, "Overage");
    await overage.getByLabel("Your ceiling").fill("1,250");
    await press(page, "Save");
    await expect(overage).toContainText("At your ceiling it comes to $10.");
    expect((await customer.charge(1350)).status).toBe(201);
    expect((await customer.charge(1)).status).toBe(402);

    await goTo("2027-07-01T10:00:00Z");
    await farebox.mail.next(email, /overage invoice of \$10\.00/);
    await page.reload();
    await expect(page.locator("main")).toContainText(/is unpaid.*Your card was declined\./);
    await expect(overage).toContainText("Overage is stopped while an invoice is unpaid");
    await checkPage(page, "billing-overage");
    await page.getByRole("link", { name: "Pay the invoice" }).click();
    await payWith(page, "Card that pays");
    await charged("$10");
    await expect.poll(async () => (await customer.usage()).overage.blocked).toBe(false);
    await page.goto("/dashboard");
    await expect(card(page, "API credits")).toBeVisible();
    await expect(page.locator("main").getByRole("alert")).toHaveCount(0);
    stripe().setCardBehaviour(await customerOf(customer.id), "pays");

    await customer.charge(130);
    await goTo("2027-08-01T10:00:00Z");
    await customer.charge(1100);
    await eventuallyShows(page, "$0.24 is carried to your next invoice");
    await expect(card(page, "Payments")).toContainText(/Carried\$0\.24/);
    await expect(overage).toContainText(/\$8 not yet invoiced.*the invoice comes to \$8\.24/);
    await press(page, "Upgrade to Standard");
    await expect(dialog).toContainText(/\$666\.67.*\$8.*\$0\.24.*Charged now\$674\.91/);
    await checkPage(page, "billing-upgrade-amounts");
    const shown = await dialog.getByText(/^Now, for/).innerText();
    await press(page, "Confirm the upgrade");
    await charged(shown);

    await farebox.seller("PATCH", `/accounts/${customer.id}`, { overrides: { yearly_price: "1320" } });
    await page.goto(`${BILLING}?cursor=x`);
    await expect(page.getByText("was not understood")).toBeVisible();
    await expect(card(page, "Plan")).toContainText(/\$1,000 a year, until Jun 1, 2028.*at \$1,320 a year/);
    await expect(overage).toHaveCount(0);
  });

  test("an upgrade for the next period whose renewal fails can be dropped", async ({ page }) => {
    const email = "accounts@example.com";
    const { customer, charged, dialog, subscribe, goTo } = await arrive(page, "2027-09-01T10:00:00Z", email);
    await subscribe("Standard", "Card that works now and is declined later");
    await setClocks("2027-09-05T10:00:00Z");
    await customer.charge(300);
    await page.reload();
    await press(page, "Upgrade to Pro");
    await dialog.getByLabel("On Oct 1, 2027").check();
    await expect(dialog).toContainText("Pro starts when the renewal of Oct 1, 2027 is paid");
    await press(page, "Confirm the upgrade");
    await expect(card(page, "Plan")).toContainText("to Pro at $300 a month, once that renewal is paid");

    await setClocks("2027-10-01T10:10:00Z");
    expect((await customer.charge(2000)).json.message).toContain(
      "The upgrade to Pro starts when the renewal that was due on Oct 1, 2027",
    );

    await goTo("2027-10-01T11:00:00Z");
    await farebox.mail.next(email, /renewal of \$300\.00/);
    await page.reload();
    await expect(page.locator("main")).toContainText("Your card was declined. Your plan stays until Oct 15, 2027.");
    await expect(page.getByRole("button", { name: "Upgrade to Pro" })).toHaveCount(0);
    await checkPage(page, "billing-past-due");
    await press(page, "Keep Standard");
    await press(page, "Pay $100");
    await page.goto(BILLING);
    await eventuallyShows(page, "Your renewal of $100.00 was not paid");
    await press(page, "Replace card");
    await payWith(page, "Card that pays", "Save card");
    await charged("$100");
    await eventuallyShows(page, "RenewsNov 1, 2027, at $100 a month");
    await expect(card(page, "Plans")).toContainText("come to $11.50 on Starter and to $100 on your plan");
  });

  test("an admin allows overage without a card, and is told what a reversal gives back", async ({ page }) => {
    await setClocks("2027-10-02T10:00:00Z");
    const customer = await farebox.customer("metered", { name: "Example Atlas", overrides: undefined });
    const account = `/admin/accounts/${customer.id}`;
    await signIn(page, farebox, ADMIN_EMAIL, account);
    await expect(card(page, "Details")).toContainText("It is off until the customer saves a card.");
    await press(page, "Allow without a card");
    await press(page, "Allow it");
    await expect(card(page, "Details")).toContainText("It is allowed without a saved card.");
    const { id } = (await customer.charge(200)).json;

    await setClocks("2027-11-02T09:00:00Z");
    await signIn(page, farebox, ADMIN_EMAIL, `${account}/view/requests/${id}`);
    await press(page, "Reverse");
    const dialog = page.getByRole("dialog");
    await expect(dialog).toContainText(
      /No credits go back.*100 API credits cannot go back.*100 API credits of overage/,
    );
    await dialog.getByLabel("Reason").fill("Stale data");
    await dialog.getByLabel("Give the 100 API credits as a gift").check();
    await press(page, "Reverse the charge");
    await expect(page.locator("main")).toContainText(/100 could not come back.*given as a gift instead/);
    await page.goto(`${account}/view/credits`);
    await expect(page.getByRole("row", { name: /Charge reversed/ })).not.toContainText("+");
    expect((await customer.usage()).credits_remaining).toBe(200);
  });

  test("a bank debit, Stripe being down, and a cancellation that ends API access", async ({ page }) => {
    const catalog = SHOP_CATALOG.replace("name: Free,", "name: Free, api_access: false,").replace(
      "expire: never",
      "expire: cycle-end",
    );
    await farebox.seller("PUT", "/catalog", catalog, { "content-type": "application/yaml" });
    const { customer, charged, dialog, subscribe } = await arrive(page, "2027-12-01T10:00:00Z", "ops@example.com");
    await subscribe("Standard");
    await press(page, "Buy 100 for $10");
    await payWith(page, "Card that pays");
    await charged("$10");
    await press(page, "Billing details");
    await payWith(page, "Bank account", "Save card");
    await expect(card(page, "Card")).toContainText("bank account");
    await press(page, "Upgrade to Pro");
    await press(page, "Confirm the upgrade");
    await expect(page.locator("main")).toContainText(/A bank debit of \$200\.00 is on its way.*several days/);

    stripe().intercept(() => "down");
    await press(page, "Switch to Starter");
    await press(page, "Switch on Jan 1, 2028");
    await expect(dialog.getByRole("alert")).toContainText("Stripe");
    await page.reload();
    await press(page, "Cancel plan");
    await expect(dialog).toContainText("100 API credits left from top-ups, which end on Jan 1, 2028.");
    await expect(dialog).toContainText(/API access ends.*The upgrade that awaits its payment is dropped/);
    await checkPage(page, "billing-cancel");
    await press(page, "Cancel the plan");
    await expect(card(page, "Plan")).toContainText("Cancelled");
    await expect(card(page, "Buy credits")).toContainText("Free, which has no API access");
    await eventuallyShows(page, "Payments are delayed");
    await checkPage(page, "billing-stripe-down");
    expect((await customer.charge(1)).status).toBe(201);
    stripe().intercept(null);
  });
});

test.describe("with no keys", () => {
  const farebox = serveFarebox({ catalog: SHOP_CATALOG });

  test("the page says that payments are off, and sells nothing", async ({ page }) => {
    await farebox.customer("standard", { email: "owner@example.com" });
    await signIn(page, farebox, "owner@example.com", BILLING);
    await expect(page.getByText("Payments are off")).toBeVisible();
    await expect(page.locator("main").getByRole("button")).toHaveText(["Save name and address"]);
    await checkPage(page, "billing-off");
  });
});
