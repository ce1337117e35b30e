import { readFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import { parse } from "csv-parse/sync";
import { expected, send } from "../support/http";
import { USAGE_CATALOG } from "../support/usage-catalog";
import { checkPage, expect, serveFarebox, signIn, test } from "./support";

const farebox = serveFarebox({ catalog: USAGE_CATALOG });

test.beforeEach(() => farebox.setClock("2027-03-10T12:00:00Z"));

const card = (page: Page, title: string) =>
  page.locator("section", { has: page.getByRole("heading", { name: title, exact: true }) });
const rowsOf = (page: Page, table: string) => page.getByRole("table", { name: table }).locator("tbody tr");

async function open(page: Page, name: string) {
  await page.getByRole("navigation", { name: "Main" }).getByRole("link", { name }).click();
  await expect(page.getByRole("heading", { level: 1, name })).toBeVisible();
}

/** The rows of the table behind a chart. */
async function chartRows(page: Page, name: string) {
  const chart = page.getByRole("figure", { name });
  // Bars are drawn in the browser, so by now the page's script is running.
  await expect(chart.locator(".recharts-surface")).toBeVisible();
  await chart.getByText("Show as a table").click();
  return chart.locator("tbody tr");
}

async function exported(page: Page) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Export CSV" }).click(),
  ]);
  return parse<Record<string, string>>(readFileSync(await download.path()), { columns: true, bom: true });
}

test("a customer signs up, calls the API, reads the receipt, is warned once at 80% and 100%, and exports", async ({
  page,
}) => {
  const email = "founder@example.com";
  await signIn(page, farebox, email);
  await expect(card(page, "API credits")).toContainText("100 left");
  await checkPage(page, "overview-empty");
  for (const [name, empty] of Object.entries({
    Usage: "No credits used in this period",
    Requests: "No requests yet",
    Credits: "No credits beyond your allowance",
  })) {
    await open(page, name);
    await expect(page.getByText(empty)).toBeVisible();
    await checkPage(page, `${name.toLowerCase()}-empty`);
  }

  await open(page, "Overview");
  await page.getByRole("button", { name: "Create a key" }).click();
  const command = page.locator("pre", { hasText: /^curl.*fbx_/s });
  const [, origin = "", path = "", key = ""] =
    /^curl '(http:[^']+?)(\/v1[^']+)' \\\n {2}-H 'X-API-Key: (\w+)'$/.exec(await command.innerText()) ?? [];
  const call = (to: string) => send(origin, "GET", to, { headers: { "x-api-key": key } });
  expect(await call(path)).toMatchObject({ status: 200, charged: 10 });
  // Nothing reloads the page: it refreshes itself, and keeps the key in view.
  await expect(page.getByText("Your first call has arrived.")).toBeVisible({ timeout: 60_000 });
  await expect(card(page, "API credits")).toContainText("90 left");
  await expect(command).toContainText(key);

  await call("/v1/valuation");
  await open(page, "Usage");
  await expect((await chartRows(page, "API credits by day and operation")).first().getByRole("cell")).toHaveText([
    "Mar 10, 2027",
    "55",
    "45",
    "10",
  ]);
  const bar = page.locator(".recharts-bar-rectangle path").last();
  await bar.click();
  await expect(page).toHaveURL(/requests\?from=2027-03-10&to=2027-03-10/);
  await page.goBack();
  // The empty part of a bar's column leads there too.
  await bar.hover({ position: { x: 5, y: -8 }, force: true });
  await expect(page.getByRole("status").filter({ hasText: "Mar 10, 2027" })).toBeVisible();
  await bar.click({ position: { x: 5, y: -8 }, force: true });
  await expect(page).toHaveURL(/requests\?from=2027-03-10&to=2027-03-10/);
  await rowsOf(page, "Requests").filter({ hasText: "Property valuation" }).click();
  await expect(page.getByText("40 base + 5 comps = 45, from the allowance, 45 left")).toBeVisible();
  await checkPage(page, "receipt");

  await call("/v1/valuation");
  for (const _ of [65, 75, 85]) await call("/v1/lookup");
  expect((await farebox.mail.next(email, /80%/)).text).toContain("Allowance used: 85 of 100");
  await call("/v1/lookup");
  const { id } = expected(201, await farebox.seller("POST", "/charges", { api_key: key, credits: 5 }));
  await farebox.mail.next(email, /100%/);
  for (const _ of [1, 2]) expect((await call("/v1/lookup")).status).toBe(402);
  await page.goto((await farebox.mail.next(email, /refused/)).link);
  await expect(page.getByRole("meter", { name: "API credits left" })).toHaveAttribute("aria-valuenow", "0");
  await expect(page.getByRole("button", { name: /^Dismiss/ })).toHaveCount(2);
  await checkPage(page, "overview-used-up");
  await page.getByRole("button", { name: /^Dismiss.*100%/ }).click();
  await expect(page.getByRole("button", { name: /^Dismiss/ })).toHaveCount(1);
  await expect(page.getByRole("list", { name: "Alerts" }).getByRole("listitem")).toHaveCount(3);

  await expect(page.getByRole("figure", { name: "Running total" })).not.toContainText("At this pace");

  await open(page, "Requests");
  await expect(rowsOf(page, "Requests")).toHaveCount(9);
  expect((await exported(page)).map((row) => row.Credits)).toEqual(["5", "10", "10", "10", "10", "0", "45", "10"]);
  await page.getByLabel("Request id").fill(` ${id} `);
  await page.getByRole("button", { name: "Find" }).click();
  await expect(page).toHaveURL(new RegExp(`/dashboard/requests/${id}\\?account=acc_\\w+$`));
  await expect(page.getByText(/from the allowance, 0 left/)).toBeVisible();
  expect(farebox.mail.sentTo(email).map(({ subject }) => /Sign in|\d+%|refused/.exec(subject)?.[0])).toEqual([
    "Sign in",
    "80%",
    "100%",
    "refused",
  ]);
});

test.describe("in Kathmandu", () => {
  test.use({ timezoneId: "Asia/Kathmandu" });

  test("filters live in the address, and a mangled one falls back", async ({ page }) => {
    const customer = await farebox.customer("standard", { email: "filters@example.com" });
    for (const [place, name] of ["=1+1", "<b>x</b>"].entries()) {
      const { key } = expected(201, await farebox.seller("POST", `/accounts/${customer.id}/keys`, { name }));
      await farebox.setClock(`2027-03-10T18:${place === 0 ? "14" : "15"}:00Z`);
      for (let call = 0; call < 26 + place; call++) await farebox.adopt({ ...customer, key }).call("GET", "/v1/lookup");
    }
    await customer.call("GET", "/v1/lookup", { reply: { status: 500 } });
    await farebox.seller("POST", "/charges", { account: customer.id, pool: "audio", credits: "0.25" });

    await signIn(page, farebox, "filters@example.com", "/dashboard/usage?by=key");
    await expect(page.getByText("Day (Asia/Kathmandu)").first()).toBeVisible();
    const days = await chartRows(page, "API credits by day and key");
    await expect(page.getByRole("figure").first().getByRole("columnheader")).toHaveText([
      /^Day/,
      "Total",
      "<b>x</b>",
      "=1+1",
    ]);
    await expect(days.nth(0).getByRole("cell")).toHaveText(["Mar 10, 2027", "260", "0", "260"]);
    await expect(days.nth(1).getByRole("cell")).toHaveText(["Mar 11, 2027", "270", "270", "0"]);

    await page.getByLabel("Period").selectOption("custom");
    await page.getByLabel("First day").fill("2027-03-11");
    await page.getByLabel("Last day").fill("2027-03-11");
    await expect(page).toHaveURL(/by=key&from=2027-03-11&to=2027-03-11&account=\w+$/);
    await expect(page.getByRole("figure", { name: "API credits by hour and key" })).toBeVisible();
    await checkPage(page, "usage-hourly");
    expect((await exported(page)).map((row) => row.Credits).sort()).toEqual(["0", "270"]);

    await open(page, "Requests");
    await expect(rowsOf(page, "Requests")).toHaveCount(50);
    await page.getByRole("link", { name: "Next page" }).click();
    await expect(rowsOf(page, "Requests")).toHaveCount(5);
    await page.getByLabel("Outcome").selectOption("failed");
    await expect(rowsOf(page, "Requests")).toHaveText([/Answered 500, which is not charged.*0$/]);
    await checkPage(page, "requests-failed");

    await page.goto("/dashboard/usage?from=yesterday&by=colour&pool=audio&key=%00");
    await expect(
      page.getByText(/“from” must be a date.*“key” is not.*“by” must be one of operation, key/),
    ).toBeVisible();
    await expect(rowsOf(page, "Usage by operation")).toHaveText([/0\.25$/]);
    await page.goto("/dashboard/requests?id=ent_nonsense");
    await expect(page.getByText("No request has that id")).toBeVisible();
    await page.goto("/dashboard/requests?cursor=nonsense");
    await expect(page.getByText("“cursor” does not lead to a page")).toBeVisible();
    await expect(rowsOf(page, "Requests")).toHaveCount(50);
  });
});

test("a rolling plan shows when credits come back", async ({ page }) => {
  const customer = await farebox.customer("rolling", { email: "rolling@example.com" });
  await customer.charge(60);
  await farebox.setClock("2027-03-20T12:00:00Z");
  for (const _ of [1, 2, 3, 4]) await customer.call("GET", "/v1/lookup");
  expect((await farebox.mail.next("rolling@example.com", /100%/)).text).toContain("come back: Apr 9, 2027, 12:00 UTC");
  await signIn(page, farebox, "rolling@example.com");
  await expect(card(page, "API credits")).toContainText(/60 back on Apr 9, 12:00 UTC\s*0 left/);
  await checkPage(page, "overview-rolling");
  const days = await chartRows(page, "API credits coming back");
  await expect(days.filter({ hasNot: page.getByRole("cell", { name: "0", exact: true }) })).toHaveText([
    "Apr 9, 202760",
    "Apr 19, 202740",
  ]);

  await farebox.setClock("2027-04-09T12:00:00Z");
  await page.reload();
  await expect(card(page, "API credits")).toContainText("60 left");
  await expect(page.getByRole("button", { name: /^Dismiss/ })).toHaveCount(0);

  await customer.charge(60);
  await page.reload();
  await expect(page.getByText("move to a larger plan or wait for credits to come back")).toBeVisible();
  await farebox.seller("POST", `/accounts/${customer.id}/grants`, { credits: 25, reason: "Goodwill" });
  await page.reload();
  await expect(page.getByText("Calls now draw on your other credits.")).toBeVisible();
});

test("an unlimited plan has usage, but no meter and no alert", async ({ page }) => {
  const customer = await farebox.customer("unlimited", { email: "unlimited@example.com" });
  await customer.charge(3_000_000_000);
  await customer.call("GET", "/v1/valuation");
  await signIn(page, farebox, "unlimited@example.com");
  await expect(card(page, "API credits")).toContainText(/Unlimited.*3,000,000,045/);
  await expect(page.getByRole("meter")).toHaveCount(0);
  await expect(page.getByRole("heading", { name: "Alerts" })).toHaveCount(0);
  await checkPage(page, "overview-unlimited");
  await page.getByRole("link", { name: /^Property valuation/ }).click();
  await expect(page.getByText("40 base + 5 comps = 45, from the allowance", { exact: true })).toBeVisible();
  await open(page, "Usage");
  await expect(page.getByText("No limit")).toBeVisible();
  expect((await exported(page)).map((row) => row.Credits)).toEqual(["3000000000", "45"]);
});

test("rollover, grants, overage and a reversal show where they belong", async ({ page }) => {
  const customer = await farebox.customer("grow", { email: "grow@example.com" });
  await customer.charge(30);
  await farebox.setClock("2027-04-12T12:00:00Z");
  await farebox.seller("POST", `/accounts/${customer.id}/grants`, { credits: 25, reason: "Sorry for the outage" });
  await farebox.seller("POST", `/charges/${(await customer.charge(7)).json.id}/reverse`);
  await signIn(page, farebox, "grow@example.com", "/dashboard/credits");
  await expect(card(page, "API credits")).toContainText(/195 left.*Allowance 100\s*Rolled over 70\s*Gifted 25/);
  await expect(card(page, "API credits")).toContainText("150 would carry over on May 10, 2027");
  await expect(rowsOf(page, "Extra credits")).toHaveText([
    /Rolled over.*70 of 70.*May 10, 2027/,
    /Sorry for the outage.*25 of 25.*Never/,
  ]);
  await expect(rowsOf(page, "History of credits")).toHaveText([
    /Charge reversed.*\+7/,
    /Credits added.*\+25/,
    /Rolled over.*\+70/,
  ]);
  await checkPage(page, "credits");
  await page.getByRole("link", { name: "See the receipt" }).click();
  await expect(page.getByText("This charge no longer counts in your usage.")).toBeVisible();

  const { id } = expected(201, await customer.charge(1445));
  await page.goto(`/dashboard/requests/${id}`);
  await expect(
    page.getByText(/from the allowance, rolled over credits, gifted credits, and overage, 0 left/),
  ).toBeVisible();
  await checkPage(page, "receipt-overage");
  await open(page, "Overview");
  await expect(card(page, "API credits")).toContainText(
    /Overage: 1,250 of 2,000.*\$10\.00 so far.*reaches its ceiling/,
  );
  await expect(card(page, "Cost this cycle")).toContainText(
    /\$109\.00.*\$99 plan \+ \$10 overage.*At most\s*\$115\.00/,
  );
  await page.goto("/dashboard/keys");
  await expect(card(page, "Limits")).toContainText(/API credits a day 0 of 9,000\s*Calls in flight 0 of 5/);
  await open(page, "Overview");
  await checkPage(page, "overview-overage");
  await open(page, "Usage");
  await page.getByRole("link", { name: /^Cost \$109\.00/ }).click();
  await expect((await chartRows(page, "Cost by day")).nth(2)).toHaveText("Apr 12, 2027$10.00$0.00$10.00");
  await open(page, "Statements");
  await expect(rowsOf(page, "Balance of API credits")).toHaveText([
    "At the start70",
    "Allowance+100",
    "Gifted+25",
    "Overage+1,250",
    "Used by calls−1,452",
    "Given back for reversed charges+7",
    "Left now0",
  ]);
  await checkPage(page, "statement");
  await page.getByLabel("Period").selectOption({ label: "Mar 10, 2027 – Apr 10, 2027" });
  await expect(rowsOf(page, "Balance of API credits").last()).toHaveText("Left at the end70");
});

test("an alert's mail opens the account that it is about", async ({ page }) => {
  const email = "agency@example.com";
  await farebox.customer("starter", { name: "Quiet Co", email });
  const busy = await farebox.customer("starter", { name: "Busy Co", email });
  await signIn(page, farebox, email);
  await expect(page.getByText("Quiet Co, on the Starter plan")).toBeVisible();
  await busy.charge(80);
  const { link } = await farebox.mail.next(email, /80%/);
  await page.goto(link);
  await expect(page.getByText("Busy Co, on the Starter plan")).toBeVisible();
  await page.goto(`${link}?page=billing`);
  await expect(page).toHaveURL(/\/dashboard\/billing\?account=acc_\w+$/);
});

test("another account's id is a 404 on every page, action and export", async ({ page }) => {
  const [mine, theirs] = [
    await farebox.customer("starter", { email: "mine@example.com" }),
    await farebox.customer("starter"),
  ];
  await mine.charge(80);
  const entry = (await theirs.charge(80)).json.id;
  const grant = (await farebox.seller("POST", `/accounts/${theirs.id}/grants`, { credits: 1, reason: "Gift" })).json.id;
  const alert = (await farebox.seller("GET", `/accounts/${theirs.id}/alerts`)).json.data[0].id;
  await signIn(page, farebox, "mine@example.com");
  for (const [path, status] of [
    [`/dashboard/usage/export?account=${mine.id}&key=${mine.keyId}`, 200],
    ...[
      `/dashboard?alerts=${alert}`,
      `/dashboard/usage?key=${theirs.keyId}`,
      `/dashboard/usage/export?account=${theirs.id}`,
      `/dashboard/usage/export?key=${theirs.keyId}`,
      `/dashboard/requests/${entry}`,
      `/dashboard/requests?id=${entry}`,
      `/dashboard/requests?cursor=${entry}`,
      `/dashboard/requests?key=${theirs.keyId}`,
      `/dashboard/requests/export?account=${theirs.id}`,
      `/dashboard/credits?cursor=${entry}`,
      `/dashboard/credits?after=${grant}`,
      // Outside the demo, nobody can read printed mail.
      "/demo/mail",
    ].map((path) => [path, 404] as const),
  ] as const) {
    expect((await page.request.get(path)).status(), path).toBe(status);
  }

  await expect(page.locator(".recharts-surface").first()).toBeVisible();
  const dismiss = page.getByRole("button", { name: /^Dismiss/ });
  const [answer] = await Promise.all([
    page.waitForResponse((response) => response.request().method() === "POST"),
    dismiss.evaluate((button: HTMLButtonElement, id) => {
      button.form?.querySelector("[name=id]")?.setAttribute("value", id);
      button.click();
    }, alert),
  ]);
  expect(answer.status()).toBe(404);
});

test("Requests shows what each call asked for, finds and sorts them, and says why one was refused", async ({
  page,
}) => {
  const customer = await farebox.customer("starter", { email: "which@example.com" });
  for (const q of ["roof repair", "=1+1 <b>bold</b>", "x".repeat(300)]) {
    await customer.call("GET", `/v1/lookup?${new URLSearchParams({ q, page: "2" })}`);
  }
  await customer.call("GET", "/v1/valuation");
  const refused = await customer.call("GET", "/v1/valuation?comps=6");
  await signIn(page, farebox, "which@example.com");
  await expect(page.getByText("A call needed 46 credits, with 25 left.")).toBeVisible();
  await page.getByRole("link", { name: "See refused calls" }).click();
  await expect(rowsOf(page, "Requests")).toHaveText([/1 call refused.*Not enough credits.*Get more credits/]);
  expect(await exported(page)).toMatchObject([{ Reason: "insufficient_credits", Calls: "1" }]);

  await open(page, "Requests");
  await expect(rowsOf(page, "Requests")).toHaveCount(5);
  await checkPage(page, "requests-with-refusals");
  await page.getByRole("link", { name: "Costliest" }).click();
  await expect(rowsOf(page, "Requests").first()).toContainText("40 base + 5 comps");
  const search = async (text: string) => {
    await page.getByRole("searchbox").fill(text);
    await page.getByRole("button", { name: "Find" }).click();
  };
  await search("BOLD");
  await expect(rowsOf(page, "Requests")).toHaveText([/q==1\+1 <b>bold<\/b>.*\d+ ms/]);
  expect(await exported(page)).toMatchObject([{ Parameters: "q==1+1 <b>bold</b>; page=2" }]);
  await search(String(refused.headers["x-farebox-request-id"]));
  await expect(rowsOf(page, "Requests")).toHaveText([/1 call refused/]);
});
