import type { Page } from "@playwright/test";
import { ADMIN_EMAIL, checkPage, expect, signIn, test } from "./support";
import { choose, confirm, follow, row } from "./support/console";
import { BILLING, card, payWith, press, serveShop } from "./support/serve-shop";

const { farebox, stripe, customerOf, setClocks } = serveShop();

async function subscriber(buyer: Page, name: string, email: string, plan: string) {
  const customer = await farebox.customer("free", { name, email, overrides: undefined });
  await signIn(buyer, farebox, email, BILLING);
  await press(buyer, `Subscribe to ${plan}`);
  await press(buyer, "Go to payment");
  await payWith(buyer, "Card that pays");
  await expect(buyer.getByText("Payment received")).toBeVisible();
  return customer;
}

/** Stripe's events arrive late, so the page is loaded until it has the text. */
async function seeOnReload(page: Page, text: string) {
  await expect(async () => {
    await page.reload();
    await expect(page.locator("main")).toContainText(text, { timeout: 1000 });
  }).toPass({ timeout: 25_000 });
}

test("a balance, a pending change, a dispute and a missing permission, as each side sees them", async ({
  page,
  newVisitor,
}) => {
  await setClocks("2027-03-01T09:00:00Z");
  const buyer = await newVisitor();
  const customer = await subscriber(buyer, "Example Maps", "maps@example.com", "Metered");
  const stripeId = await customerOf(customer.id);
  const account = `/admin/accounts/${customer.id}`;

  await buyer.goto(BILLING);
  stripe().setBalance(stripeId, -500);
  await seeOnReload(buyer, "After your credit balance, that invoice comes to $15.");
  await press(buyer, "Switch to Starter");
  await confirm(buyer, "Switch on Apr 1, 2027");
  await expect(card(buyer, "Plan")).toContainText("Apr 1, 2027, to Starter at $10 a month");

  await signIn(page, farebox, ADMIN_EMAIL, `${account}/terms`);
  await press(page, "Review");
  const question = page.getByRole("combobox", { name: "The customer's change" });
  await expect(question).toHaveAccessibleDescription(/Choose whether it stands/);
  await expect(page.getByText("The customer goes down to Starter on Apr 1, 2027, at $10 a month.")).toBeVisible();
  await press(buyer, "Keep Metered");
  await expect(card(buyer, "Plan")).toContainText("Renews");

  await customer.charge(1350);
  await setClocks("2027-04-01T12:00:00Z");
  await expect.poll(() => stripe().netAmount(stripeId), { timeout: 40_000 }).toBe(4500);
  const invoice = Object.values(stripe().records.invoices).find((each) =>
    JSON.stringify(each).includes("Overage from"),
  );
  const intent = Object.values(stripe().records.intents).find((each) => each.invoice === invoice?.id);
  stripe().openDispute(intent?.id ?? "");
  await seeOnReload(buyer, "Overage is stopped while an invoice is unpaid or disputed.");
  await page.goto(account);
  await press(page, "Let overage go on");
  await confirm(page, "Let it go on");
  await buyer.reload();
  await expect(card(buyer, "Overage")).toContainText("not yet invoiced");
  await expect(card(buyer, "Overage")).not.toContainText("Overage is stopped");

  stripe().denyPermission("invoices", "read");
  stripe().setBalance(stripeId, 24);
  await page.goto("/admin/health");
  await seeOnReload(page, "Billing that is failing");
  await expect(row(page, "Example Maps")).toContainText("lacks a permission");
  await expect(page.getByText("rak_invoice_read")).toBeVisible();
  await checkPage(page, "admin-health-failing");
  await buyer.reload();
  await expect(buyer.getByText("Payments are delayed")).toBeVisible();
  stripe().allowPermission("invoices");
  await row(page, "Example Maps").getByRole("button", { name: "Compare with Stripe" }).click();
  await expect(page.getByText("Billing that is failing")).toBeHidden();
  await press(page, "Check the key again");
  await expect(page.getByText("The Stripe key lacks a permission")).toBeHidden();
});

test("the Plan card shows what is coming, also while a renewal is unpaid, and a move can be called off", async ({
  page,
  newVisitor,
}) => {
  await setClocks("2027-04-02T09:00:00Z");
  const buyer = await newVisitor();
  const customer = await subscriber(buyer, "Example Tides", "tides@example.com", "Standard");
  const plan = card(buyer, "Plan");

  await signIn(page, farebox, ADMIN_EMAIL, "/admin/catalog");
  await follow(page, "Retire Standard");
  await choose(page, "What becomes of them", "pro", "to");
  await press(page, "Retire it, and move to Pro");
  await expect(page.getByText("Version 2 is published")).toBeVisible();
  await buyer.goto(BILLING);
  await expect(plan).toContainText("ChangesMay 2, 2027, to Pro at $300 a month");
  await press(page, "Call off the move from Standard");
  await confirm(page, "Call the move off");
  await seeOnReload(buyer, "RenewsMay 2, 2027, at $100 a month");

  await press(page, "Move to the live terms of Standard");
  await confirm(page, "Move at their next cycle");
  await seeOnReload(buyer, "New termsMay 2, 2027, the latest terms of Standard");

  stripe().setCardBehaviour(await customerOf(customer.id), "declines_later");
  await setClocks("2027-05-02T12:00:00Z");
  await seeOnReload(buyer, "Past due");
  await press(buyer, "Switch to Starter");
  await confirm(buyer, "Switch on Jun 2, 2027");
  await expect(plan).toContainText("ChangesJun 2, 2027, to Starter at $10 a month");
  await expect(plan).toContainText("Ends if unpaidMay 16, 2027, then Free");
});
