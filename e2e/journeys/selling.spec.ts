import type { Page } from "@playwright/test";
import { SELLING_CATALOG } from "../support/selling-catalog";
import { ADMIN_EMAIL, checkPage, expect, followSignInLink, signIn, test } from "./support";
import { BILLING, card, payWith, press, serveShop } from "./support/serve-shop";

const { farebox, setClocks, watchCharges } = serveShop(SELLING_CATALOG);
test.beforeEach(() => setClocks("2027-03-01T10:00:00Z"));
test.afterEach(() => farebox.verify());

/** A visitor follows a link of the pricing page, and signs up on the way. */
async function arrive(page: Page, link: string, email: string) {
  await page.goto("/pricing");
  await page.getByRole("link", { name: link }).click();
  await page.getByLabel("Email").fill(email);
  await press(page, "Send me a sign-in link");
  await page.waitForURL("**/sign-in/sent");
  await followSignInLink(page, farebox, email);
  const { id } = (await farebox.seller("GET", "/accounts")).json.data.find((account) => account.email === email);
  return farebox.adopt({ id, key: "", keyId: "" });
}

test("a visitor starts a trial and converts", async ({ page }) => {
  await page.goto("/pricing");
  await expect(page.locator("main")).toContainText("14-day free trial with 1,000 API credits");
  await checkPage(page, "selling-pricing");
  const account = await arrive(page, "Try Pro for free", "converts@example.com");
  await expect(page.getByRole("dialog")).toContainText("1,000 API credits, for the whole trial");
  await checkPage(page, "selling-start-trial");
  await press(page, "Start the trial");
  await expect(page.getByText("You are trying Pro until Mar 15, 2027")).toBeVisible();
  await account.charge(300);
  await page.reload();
  await checkPage(page, "selling-overview-on-trial");

  await page.getByRole("link", { name: "Subscribe" }).click();
  await expect(page.getByRole("dialog")).toContainText("That ends your trial, and starts a cycle with nothing used.");
  await press(page, "Go to payment");
  await payWith(page, "Card that pays");
  await expect(card(page, "Plan")).toContainText("Active");
  await watchCharges(account.id)("$49");
  expect(await account.usage()).toMatchObject({ plan: "pro", credits_used: 0, credits_remaining: 12_500 });
});

test("another's trial is extended by an admin, and then ends", async ({ page }) => {
  const email = "waits@example.com";
  const account = await arrive(page, "Try Pro for free", email);
  await press(page, "Start the trial");
  await expect(page.getByText("You are trying Pro")).toBeVisible();
  await signIn(page, farebox, ADMIN_EMAIL, `/admin/accounts/${account.id}`);
  await press(page, "Extend the trial");
  await press(page, "Extend");
  await expect(card(page, "Plan")).toContainText("The trial ends on Mar 22, 2027");

  await setClocks("2027-03-19T10:00:00Z");
  await farebox.mail.next(email, /^Your trial of Pro ends on Mar 22, 2027/);
  await setClocks("2027-03-22T10:00:00Z");
  await signIn(page, farebox, email);
  await farebox.mail.next(email, /^Your trial of Pro has ended/);
  await page.goto(BILLING);
  await expect(card(page, "Plan")).toContainText("Free");
  await expect(page.getByRole("button", { name: /Start free trial/ })).toHaveCount(0);
});

test("a third buys a pack and is topped up from it", async ({ page }) => {
  const account = await arrive(page, "Buy Starter", "prepays@example.com");
  const charged = watchCharges(account.id);
  await expect(card(page, "Credit packs")).not.toContainText("Bulk");
  await press(page, "Buy for $50: Starter");
  await payWith(page, "Card that pays");
  await expect(page.getByText("Payment received: $50.00")).toBeVisible();
  await charged("$50");
  await expect(async () => {
    await page.reload();
    await page.getByRole("button", { name: "Turn on auto top-up" }).click({ timeout: 1000 });
  }).toPass();
  await expect(page.getByRole("dialog")).toContainText("buy 50,000 for $50, up to $200 a cycle");
  await press(page, "Agree and save");
  await expect(card(page, "Auto top-up")).toContainText("$0 of $200 spent");

  expect((await account.charge(52_526)).json.remaining).toBe(49_999);
  await charged("$50");
  await page.reload();
  await expect(card(page, "Auto top-up")).toContainText("$50 of $200 spent");
  await checkPage(page, "selling-billing");
});

test("an admin adds a pack in the console", async ({ page }) => {
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/catalog");
  await press(page, "New pack");
  const dialog = page.getByRole("dialog");
  for (const [label, text] of Object.entries({ Name: "Mini", Id: "mini", "Price (USD)": "$5", Credits: "4,000" })) {
    await dialog.getByLabel(label, { exact: true }).fill(text);
  }
  await dialog.getByLabel("Team").check();
  await checkPage(page, "selling-new-pack");
  await press(page, "Save to the draft");
  await expect(card(page, "Credit packs")).toContainText(/Mini.*\$5.*4,000 API credits.*Only on Team/);
});
