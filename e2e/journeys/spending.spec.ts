import { checkPage, expect, signIn, test } from "./support";
import { BILLING, card, payWith, press, serveShop } from "./support/serve-shop";

const { farebox, setClocks, watchCharges } = serveShop();

test("each page and mail is true from sign-up through 80%, 100%, auto top-up, two caps and a decline", async ({
  page,
}) => {
  await setClocks("2027-03-01T10:00:00Z");
  const email = "founder@example.com";
  await signIn(page, farebox, email, BILLING);
  const [{ id }] = (await farebox.seller("GET", "/accounts")).json.data;
  const key = (await farebox.seller("POST", `/accounts/${id}/keys`, { name: "Production" })).json;
  const customer = farebox.adopt({ id, key: key.key, keyId: key.id });
  const call = (rows: number) => customer.call("GET", `/v1/lookup?rows=${rows}`);
  const served = async (rows: number) => expect((await call(rows)).status).toBe(200);
  const mail = async (subject: RegExp) => (await farebox.mail.next(email, subject)).text;
  const charged = watchCharges(id);
  const [main, dialog, auto] = [page.locator("main"), page.getByRole("dialog"), card(page, "Auto top-up")];

  async function agree(verb: string, cap: string) {
    await page.goto(BILLING);
    await press(page, `${verb} auto top-up`);
    await dialog.getByLabel("Spending cap").fill(cap);
    await press(page, "Agree and save");
    await expect(dialog).toBeHidden();
  }

  async function meetCap(cap: string, spent: string) {
    expect((await call(1)).json.reason).toBe("spending_cap_reached");
    const stopped = `Auto top-up has stopped. Another block would pass the spending cap of ${cap}.`;
    await expect
      .poll(() => farebox.mail.sentTo(email).some(({ text }) => text.includes(`Spent: ${spent}.00 of ${cap}.00`)))
      .toBe(true);
    await page.goto("/dashboard");
    await expect(main).toContainText("Auto top-up has met its spending cap");
    await expect(card(page, "API credits")).toContainText(stopped);
    await expect(main).not.toContainText("buys more");
  }

  await test.step("sign up and subscribe", async () => {
    await expect(card(page, "Plan")).toContainText("Nothing to pay");
    await press(page, "Subscribe to Standard");
    await press(page, "Go to payment");
    await payWith(page, "Card that pays");
    await expect(card(page, "Plan")).toContainText("Active");
    await charged("$100");
  });

  await test.step("80%", async () => {
    await served(800);
    expect(await mail(/80%/)).toContain("Allowance used: 800 of 1,000\nCredits left: 200\n");
    await page.goto("/dashboard");
    await expect(main).toContainText("80% of your allowance is used");
    await expect(card(page, "API credits")).toContainText("200 left");
  });

  await test.step("100%", async () => {
    await served(200);
    const advice = "To make more calls, top up, move to a larger plan or wait for the reset.";
    expect(await mail(/100%/)).toContain(advice);
    await page.reload();
    await expect(main).toContainText(advice);
    await expect(card(page, "API credits")).toContainText("Used up");
  });

  await test.step("on a phone, an alert leaves the first screen to the cost, the balance and the chart", async () => {
    await page.setViewportSize({ width: 375, height: 740 });
    await expect(page.getByRole("figure").first()).toBeInViewport({ ratio: 0.25 });
    await page.getByRole("link", { name: /See 1 alert/ }).click();
    await expect(main.getByText("To make more calls")).toBeInViewport();
    await page.setViewportSize({ width: 1280, height: 800 });
  });

  await test.step("auto top-up, whose first purchase is shown before it is agreed to", async () => {
    await page.goto(BILLING);
    await press(page, "Turn on auto top-up");
    await dialog.getByLabel("Spending cap").fill("9");
    await press(page, "Agree and save");
    await expect(dialog).toContainText("The cap must cover one block, which is $10.00.");
    await dialog.getByLabel("Spending cap").fill("$25");
    await dialog.getByLabel("Buy early").fill("1,000");
    await expect(dialog).toContainText("your next call buys 200 for $20.");
    await dialog.getByLabel("Buy early").fill("");
    await expect(dialog).toContainText("your next call buys 100 for $10.");
    await checkPage(page, "spending-agree");
    await press(page, "Agree and save");
    await expect(auto).toContainText(/On.*When my credits run out, buy 100 for \$10, up to \$25 a cycle\./);
    await page.goto("/dashboard");
    await expect(main).toContainText("Auto top-up buys more as calls need them, up to your spending cap of $25.");
    await served(100);
    await charged("$10");
    expect(await mail(/100 bought for \$10\.00/)).toContain("Auto top-up bought them with your saved card.");
  });

  await test.step("the cap", async () => {
    await served(100);
    await charged("$10");
    await meetCap("$25", "$20");
    await checkPage(page, "spending-cap");
    await page.goto(BILLING);
    await expect(auto).toContainText(/Stopped.*\$20 of \$25 spent this cycle/);
  });

  await test.step("a raised cap, met again that day", async () => {
    await agree("Change", "40");
    await expect(auto).not.toContainText("Stopped");
    await page.goto("/dashboard");
    await expect(main.getByRole("status").filter({ hasText: "has met its spending cap" })).toHaveCount(0);
    await served(200);
    await charged("$20");
    await meetCap("$40", "$40");
  });

  await test.step("a declined card", async () => {
    await page.goto(BILLING);
    await press(page, "Replace card");
    await payWith(page, "Card that works now and is declined later", "Save card");
    await expect(card(page, "Card")).toContainText("ending in 0341");
    await agree("Change", "100");
    expect((await call(1)).json.reason).toBe("top_up_failed");
    expect(await mail(/failed/)).toMatch(
      /Your card was declined\. No credits were added\..*Auto top-up is paused\..*Resume auto top-up/s,
    );
    await page.reload();
    await expect(auto).toContainText("Paused");
    await expect(card(page, "Payments")).toContainText("Your card was declined.");
    await charged("$0");
  });

  await test.step("a purchase with a good card leaves it paused, and says so until it is resumed", async () => {
    await card(page, "Buy credits").getByLabel("Quantity").fill("3");
    await press(page, "Buy 300 for $30");
    await payWith(page, "Card that pays");
    await charged("$30");
    expect(await mail(/300 bought/)).toMatch(/Auto top-up is paused\..*Resume auto top-up/s);
    await page.goto("/dashboard");
    await expect(main).toContainText("Auto top-up is paused");
    await checkPage(page, "spending-paused");
    await page.getByRole("link", { name: "Resume auto top-up" }).click();
    await press(page, "Resume auto top-up");
    await press(page, "Agree and save");
    await expect(auto).not.toContainText("Paused");
    await served(301);
    await charged("$10");
    await page.goto("/dashboard");
    await expect(card(page, "API credits")).toContainText("99 left");
    await expect(main).not.toContainText("paused");
  });
  await farebox.verify();
});
