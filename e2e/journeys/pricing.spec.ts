import { readFileSync } from "node:fs";
import { checkPage, expect, serveFarebox, test } from "./support";

const farebox = serveFarebox({ catalog: "property-data" });

const costOn = (page, plan) =>
  page.getByRole("list", { name: "Cost on each plan" }).getByRole("listitem").filter({ hasText: plan });

test("the calculator gives a published total, and its link can be shared", async ({ page }) => {
  await page.goto("/pricing");
  await expect(page.getByRole("list", { name: "Plans" })).toContainText("$300 a month");
  await expect(page.getByRole("row", { name: /num_comps/ })).toHaveText(/10\s*15\s*30/);
  const crime = page.getByRole("list", { name: "Operations" }).getByRole("listitem").filter({ hasText: "Crime data" });
  await expect(crime.locator("code")).toHaveText(["include_crime_details", "limit", "lookback_months"]);
  const mix = [
    ["Property valuation", "15"],
    ["Flood zone", "30"],
    ["Crime data", "20"],
  ];
  for (let more = 2; more <= mix.length; more++) {
    await page.getByRole("button", { name: "Add an operation" }).click();
  }
  for (const [index, [label, calls]] of mix.entries()) {
    const line = page.getByRole("group", { name: `Line ${index + 1}` });
    await line.getByLabel("Operation").selectOption({ label });
    await line.getByLabel("Calls a month").fill(calls);
  }
  await expect(page.getByText("1,175 API credits", { exact: true })).toBeVisible();
  await expect(costOn(page, "Standard")).toContainText(/Cheapest.*\$120.*175 API credits over: 2 top-ups of 100/);
  await expect(costOn(page, "Professional")).toContainText("past the allowance: Property valuation $2.70,");
  await expect(costOn(page, "Free")).toContainText("Has no API access.");
  await checkPage(page, "pricing");

  await page.reload();
  await expect(costOn(page, "Standard")).toContainText("$120");
  await page.getByLabel("Comps").fill("12");
  await expect(costOn(page, "Standard")).toContainText("Allows comps up to 10.");
  await page.getByLabel("Calls a month").first().fill("many");
  await expect(page.getByLabel("Calls a month").first()).toHaveAccessibleDescription("Enter a whole number.");
  await expect(costOn(page, "Standard")).toHaveCount(0);
});

test("the calculator's answer always fits its fields, offline and after the header's link", async ({
  consoleErrors,
  page,
  context,
}) => {
  await page.goto("/pricing");
  const calls = page.getByLabel("Calls a month");
  await expect(page.getByLabel("Operation", { exact: true }).getByRole("option")).toHaveCount(16);
  await calls.fill("10100");
  await expect(page.getByText("101,000 API credits").last()).toBeVisible();
  await expect(costOn(page, "Enterprise")).toContainText("Get in touch");
  await page.getByRole("link", { name: "Pricing", exact: true }).click();
  await expect(calls).toHaveValue("100");
  await expect(costOn(page, "Standard")).toContainText("$100");
  await page.goBack();
  await expect(calls).toHaveValue("10100");

  await context.setOffline(true);
  await calls.fill("120");
  await expect(page.getByText("could not be worked out")).toBeVisible();
  await expect(costOn(page, "Standard")).toHaveCount(0);
  await context.setOffline(false);
  await expect(costOn(page, "Standard")).toContainText("$120");
  for (const error of consoleErrors.splice(0)) expect(error).toMatch(/DISCONNECTED/);
});

test("the credits guide is a page, Markdown and JSON, and a scenario opens in the calculator", async ({ page }) => {
  await page.goto("/pricing/guide");
  await expect(page.getByRole("row", { name: /^Five comps/ })).toContainText(/45\s*\$4\.50\s*\$2\.70/);
  await checkPage(page, "guide");
  await page.getByRole("link", { name: "Open it in the calculator" }).first().click();
  await expect(costOn(page, "Standard")).toContainText("$120");
  for (const [path, type] of [
    ["/pricing/guide.md", /^text\/markdown/],
    ["/pricing.json", /^application\/json/],
  ]) {
    const headers = (await page.request.get(path)).headers();
    expect(headers).toMatchObject({ "access-control-allow-origin": "*", "content-type": expect.stringMatching(type) });
    expect((await page.request.get(path, { headers: { "if-none-match": headers.etag } })).status()).toBe(304);
  }
});

test("a mangled estimate falls back with a notice, and an unknown page is a 404", async ({ page }) => {
  await page.goto("/pricing?mix=%5B%7B");
  await expect(page.getByText("could not be read")).toBeVisible();
  await expect(costOn(page, "Standard")).toContainText("$100");
  expect((await page.request.get("/invitations/%ff")).status()).toBe(404);
  expect((await page.goto("/nothing-here")).status()).toBe(404);
  await checkPage(page, "not-found");
});

test("a new catalog shows at once, with its rollover, overage and yearly price", async ({ page }) => {
  const grow = `plans:
  grow:
    name: Grow
    price: "99.00"
    yearly_price: "990.00"
    allowance: { api: 10000 }
    rollover: { api: { max: 2000 } }
    overage: { api: { rate: "0.008", max: 25000 } }
    concurrency: 5`;
  const source = readFileSync("catalogs/property-data.yaml", "utf8").replace(/^plans:/m, grow);
  expect((await farebox.seller("PUT", "/catalog", source, { "content-type": "application/yaml" })).status).toBe(200);
  await page.goto("/pricing");
  await expect(page.getByRole("list", { name: "Plans" })).toContainText(
    /or \$990 a year.*2,000 unused credits roll over/,
  );
  await page.getByLabel("Calls a month").fill("1125");
  await expect(costOn(page, "Grow")).toContainText(/\$109.*1,250 as overage for \$10\..*\$1,110 a year/);
  await checkPage(page, "pricing-terms");
});

test("a long list of operations is paged, and the guide follows the new catalog", async ({ page }) => {
  const more = Array.from({ length: 1000 }, (_, index) => `  op${index}: { name: Extra ${index}, price: 1 }`);
  const source = readFileSync("catalogs/property-data.yaml", "utf8").replace(/^operations:/m, `$&\n${more.join("\n")}`);
  expect((await farebox.seller("PUT", "/catalog", source, { "content-type": "application/yaml" })).status).toBe(200);
  expect((await (await page.request.get("/pricing.json")).json()).operations).toHaveLength(1016);
  for (const path of ["/pricing", "/pricing/guide"]) {
    expect((await (await page.goto(path)).body()).length).toBeLessThan(250_000);
    await page.getByRole("link", { name: "Next page" }).click();
    await expect(page.getByText("Operations 26 to 50 of 1,016")).toBeVisible();
    await expect(page.getByRole("heading", { name: "Extra 25", exact: true })).toBeVisible();
  }
});
