import type { Page } from "@playwright/test";
import { type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import { querySql } from "../support/postgres";
import { ADMIN_EMAIL, checkPage, expect, serveFarebox, signIn, test } from "./support";
import { choose, confirm, follow, press, row } from "./support/console";

// The second test retires a plan that the first one put an account on.
test.describe.configure({ mode: "serial" });

let stripe: StandIn;
const farebox = serveFarebox(async () => {
  stripe = await startStandIn();
  return { env: stripe.env };
});
test.beforeAll(() => stripe.sendEventsTo(`${farebox.url}/api/stripe/webhook`));
test.afterAll(() => stripe.close());

async function goTo(now: string) {
  await farebox.setClock(now);
  stripe.setClock(now);
}

async function subscriber(buyer: Page, name: string, email: string, plan: string) {
  const customer = await farebox.customer("free", { name, email, overrides: undefined });
  await signIn(buyer, farebox, email, "/dashboard/billing");
  await press(buyer, `Subscribe to ${plan}`);
  await press(buyer, "Go to payment");
  await buyer.getByLabel("Card that pays").check();
  await press(buyer, "Pay");
  await expect(buyer.getByText("Payment received")).toBeVisible();
  return customer;
}

test("the next bill that an admin is shown is what Stripe then charges", async ({ page, newVisitor }) => {
  await goTo("2027-03-21T09:00:00Z");
  await farebox.customer("standard", { name: "Example Lettings" });
  const customer = await subscriber(await newVisitor(), "Example Title", "title@example.com", "Professional");
  const paid = () => stripe.netAmount();
  expect(paid()).toBe(30_000);

  await goTo("2027-04-20T09:00:00Z");
  await signIn(page, farebox, ADMIN_EMAIL, `/admin/accounts/${customer.id}/terms`);
  await choose(page, "Plan", "enterprise", "plan");
  await press(page, "Review");
  const dialog = page.getByRole("dialog");
  await expect(dialog).toContainText("These terms have no price, so the subscription goes on at $300 a month.");
  await press(page, "Back to the form");
  await page.getByLabel("Monthly price").fill("1,200");
  await press(page, "Review");
  await expect(dialog).toContainText("$1,200.00 on Apr 21, 2027, for a month of Enterprise");
  await checkPage(page, "admin-terms-review");

  // The subscription renews while the review is open.
  await goTo("2027-04-21T11:00:00Z");
  await expect.poll(paid).toBe(60_000);
  await press(page, "Apply these terms");
  await expect(dialog).toContainText("Nothing was changed");
  await expect(dialog).toContainText("$1,200.00 on May 21, 2027");
  expect((await customer.usage()).plan).toBe("professional");
  await confirm(page, "Apply these terms");
  await expect(page.getByText("$300 a month, until May 21, 2027")).toBeVisible();
  await expect(page.getByText("$1,200.00 on May 21, 2027, for a month of Enterprise")).toBeVisible();
  await checkPage(page, "admin-account-subscriber");

  await follow(page, "Change plan or terms");
  await choose(page, "Plan", "free", "plan");
  await expect(page.getByText("Do the negotiated terms go?")).toBeVisible();
  await checkPage(page, "admin-terms-question");
  await choose(page, "Negotiated terms", "keep", "negotiated");
  await press(page, "Review");
  await expect(page.getByLabel("API access")).toHaveAccessibleDescription(/have every call refused/);
  await checkPage(page, "admin-terms-subscriber");

  await querySql(
    farebox.env.DATABASE_URL as string,
    "UPDATE subscriptions SET price_cents = 99 WHERE account_id = $1",
    [customer.id],
  );
  await page.goto("/admin/health");
  await press(page, "Check now");
  await expect(row(page, "Example Title")).toContainText("$1,200.00 a month here, but Stripe will bill $0.99");
  await checkPage(page, "admin-health-money");
  await press(page, "Compare with Stripe");
  await expect(page.getByText("Differences in money")).toBeHidden();
  await follow(page, "Unbilled plans");
  await expect(row(page, "Example Lettings")).toContainText("$100.00");
  await expect(row(page, "Example Title")).toBeHidden();
  await checkPage(page, "admin-unbilled");

  await goTo("2027-05-21T11:00:00Z");
  await expect.poll(paid).toBe(180_000);
});

test("a plan is retired with a move, and a roll-back calls the move off", async ({ page, newVisitor }) => {
  await subscriber(await newVisitor(), "Example Surveys", "surveys@example.com", "Standard");
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/catalog");
  await follow(page, "Retire Standard");
  await expect(page.getByText("1 subscriber at $100 a month: that price is kept.")).toBeVisible();
  await choose(page, "What becomes of them", "professional", "to");
  await expect(page.getByText("1 subscriber at $100 a month: $300 a month from the next renewal.")).toBeVisible();
  await expect(page.getByText("1 account with no subscription: nobody is billed for Professional.")).toBeVisible();
  await checkPage(page, "admin-retire");
  await press(page, "Retire it, and move to Professional");
  await expect(page.getByText("Version 2 is published")).toBeVisible();
  const moves = page.getByRole("table", { name: "Accounts that are to move" });
  await expect(moves.getByRole("cell").nth(2)).toHaveText("2");
  await expect(moves).toContainText("Professional, as in version 2");
  await checkPage(page, "admin-moves");

  await follow(page, "History");
  await press(page, "Roll back to version 1");
  await expect(page.getByLabel("Call off the move of 2 accounts")).toBeChecked();
  await confirm(page, "Roll back");
  await expect(page.getByText("Version 3 is published")).toBeVisible();
  await expect(moves).toBeHidden();
});

test("an admin adopts a subscription for an account that came with an opening balance", async ({ page }) => {
  await goTo("2027-09-20T09:00:00Z");
  stripe.seedPrice({ id: "price_from_before", amount: 8000 });
  const { subscription } = stripe.seedSubscriber({
    price: "price_from_before",
    since: new Date("2027-09-12T08:00:00Z"),
  });
  const customer = await farebox.customer("free", { name: "Example Moved", used: { api: 360 } });
  await signIn(page, farebox, ADMIN_EMAIL, `/admin/accounts/${customer.id}`);
  await press(page, "Adopt a subscription");
  await page.getByLabel("Subscription id").fill(subscription);
  await press(page, "Adopt it");
  await expect(page.getByLabel("Subscription id")).toHaveAccessibleDescription(/which no plan lists/);
  await checkPage(page, "admin-adopt");
  await page.getByLabel("Plan that it pays for").selectOption("standard");
  await confirm(page, "Adopt it");
  await expect(page.getByText("$80 a month, until Oct 12, 2027")).toBeVisible();
  await customer.charge(25);
  await page.goto(`/admin/accounts/${customer.id}/view/usage`);
  await expect(page.getByRole("row", { name: "Opening balance" })).toContainText("360");
  await checkPage(page, "usage-opening-balance");
});
