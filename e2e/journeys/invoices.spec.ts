import { ADMIN_EMAIL, checkPage, expect, signIn, test } from "./support";
import { confirm, row } from "./support/console";
import { BILLING, card, press, serveShop } from "./support/serve-shop";

const { farebox, setClocks } = serveShop();

test("an admin bills a commitment by invoice, sees it overdue, and then paid", async ({ page, newVisitor }) => {
  await setClocks("2027-03-01T00:00:00Z");
  const email = "ap@example.com";
  const customer = await farebox.customer("standard", { name: "Example Freight", email, overrides: undefined });
  const account = `/admin/accounts/${customer.id}`;
  await signIn(page, farebox, ADMIN_EMAIL, account);
  await press(page, "Bill by invoice");
  await page.getByLabel("The plan Standard").selectOption({ label: "Invoice $1,000 a year, starting now" });
  await page.getByLabel("Days to pay").fill("60");
  await page.getByLabel("Purchase order").fill("PO-4471");
  await checkPage(page, "invoice-terms");
  await confirm(page, "Save the terms");
  await expect(card(page, "Invoicing")).toContainText("60 days to pay, then 14 days of grace");
  await expect(card(page, "Plan")).toContainText("$1,000 a year, from Mar 1, 2027 Being invoiced");

  await press(page, "Invoice credits");
  await page.getByRole("textbox", { name: "Credits", exact: true }).fill("100,000");
  await page.getByLabel("Price in USD").fill("$4,000");
  await page.getByLabel("Last day").fill("2027-06-08");
  await page.getByLabel("Days to pay").fill("30");
  await page.getByLabel("The credits arrive").selectOption("issue");
  await checkPage(page, "invoice-credits");
  await confirm(page, "Send the invoice");
  const invoice = row(page, /^100,000 API credits, until Jun 8, 2027/);
  await expect(invoice).toContainText("Due Mar 31, 2027");
  await customer.charge(21_000);

  await setClocks("2027-04-10T00:00:00Z");
  const owner = await newVisitor();
  await signIn(owner, farebox, email, `${BILLING}?checkout=done`);
  await expect(owner.getByText("Invoice SIM-0001 for $4,000.00 is overdue")).toBeVisible();
  await expect(owner.getByText("Invoice SIM-0002 for $1,000.00 is due on Apr 30, 2027")).toBeVisible();
  await expect(card(owner, "Commitment")).toContainText(/Credits used: 20%.*Time gone: 40%.*about 50,000 will expire/);
  await checkPage(owner, "invoice-overdue");

  await signIn(page, farebox, ADMIN_EMAIL, "/admin/health");
  await expect(card(page, "Overdue invoices")).toContainText(/Example Freight.*Mar 31, 2027\$4,000\.00/);
  await press(page, "Settle invoice SIM-0001");
  await page.getByLabel("It was paid outside Stripe").check();
  await checkPage(page, "invoice-settle");
  await confirm(page, "Settle it");
  await expect(card(page, "Overdue invoices")).toBeHidden();

  await page.goto(account);
  await expect(invoice).toContainText("Paid$4,000.00");
  await press(page, "Record a payment");
  await page.getByRole("textbox", { name: "Credits", exact: true }).fill("5000");
  await page.getByLabel("Price in USD").fill("250");
  await page.getByLabel("Reference").fill("TRF-88");
  await confirm(page, "Record it");
  await expect(row(page, "reference TRF-88")).toContainText("Paid$250.00");
  await checkPage(page, "invoice-paid");
  await owner.reload();
  await expect(owner.locator("main")).not.toContainText("overdue");
});
