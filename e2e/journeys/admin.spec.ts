import type { Page } from "@playwright/test";
import pg from "pg";
import { Webhook } from "standardwebhooks";
import { type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import { send } from "../support/http";
import { webhookReceiver } from "../support/webhook-receiver";
import { ADMIN_EMAIL, checkPage, expect, serveFarebox, signIn, test } from "./support";
import { choose, confirm, follow, open, press, row } from "./support/console";

const FLOOD_PRICE = "[GET /v1/flood-zone]\n    price: { base: 10 }";
const SECOND_ADMIN = "finance@example.com";

const stat = (page: Page, label: string) => page.locator("dl > div").filter({ hasText: label }).locator("dd").first();
const editor = (page: Page) => page.getByRole("textbox", { name: "The catalog as YAML" });
/** The editor draws only the lines in view, so its whole text is read from the field that the form sends. */
const yamlField = (page: Page) => page.locator("input[name=source]");

async function editYaml(page: Page, from: string, to: string) {
  await editor(page).focus();
  const text = await yamlField(page).inputValue();
  expect(text).toContain(from);
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text.replace(from, to));
  await expect(yamlField(page)).toHaveValue(text.replace(from, to));
}

async function saveYaml(page: Page) {
  await press(page, "Save draft");
  await expect(page.getByText("Nothing unsaved")).toBeVisible();
}

async function publish(page: Page, version: number, note = "") {
  await follow(page, "Review and publish");
  await press(page, "Publish");
  await page.getByLabel("Note").fill(note);
  await press(page, `Publish version ${version}`);
  await expect(page.getByText(`Version ${version} is published`)).toBeVisible();
}

// Each test goes on from the catalog version that the one before it left.
test.describe.configure({ mode: "serial" });

let stripe: StandIn;
const farebox = serveFarebox(async () => {
  stripe = await startStandIn();
  return { env: { ...stripe.env, FAREBOX_ADMIN_EMAILS: `${ADMIN_EMAIL},${SECOND_ADMIN}` } };
});
test.beforeAll(() => stripe.sendEventsTo(`${farebox.url}/api/stripe/webhook`));
test.afterAll(() => stripe.close());

async function query(sql: string, values: unknown[] = []) {
  const database = new pg.Client(farebox.env.DATABASE_URL);
  await database.connect();
  await database.query(sql, values).finally(() => database.end());
}

test("the checklist leads from nothing to a first charged call", async ({ page }) => {
  stripe.setClock("2027-03-01T10:00:00Z");
  await farebox.setClock("2027-03-01T10:00:00Z");
  await signIn(page, farebox, ADMIN_EMAIL, "/admin");
  await expect(page.getByText("3 of 5 done")).toBeVisible();
  await checkPage(page, "admin-overview-empty");
  for (const path of ["health", "webhooks", "service-keys", "catalog/backtest", "accounts"]) {
    await page.goto(`/admin/${path}`);
    await checkPage(page, `admin-${path.replace("/", "-")}-empty`);
  }

  await press(page, "New account");
  await page.getByLabel("Name").fill("<b>First</b> & Co");
  await page.getByRole("dialog").getByLabel("Plan").selectOption("standard");
  await confirm(page, "Make the account");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("<b>First</b> & Co");
  await press(page, "Make a key");
  await page.getByLabel("Name").fill("Trial");
  await press(page, "Make the key");
  const key = await page.getByRole("dialog").locator("pre").innerText();
  const answer = await send(farebox.gatewayUrl, "GET", "/v1/flood-zone", { headers: { "x-api-key": key } });
  expect(answer.headers["x-credits-request"]).toBe("10");
  await press(page, "Done");
  await press(page, "Limit Trial");
  await page.getByLabel("May call").selectOption("none");
  await confirm(page, "Save");
  await expect(page.getByRole("table", { name: "Active keys" })).toContainText("only reading usage");
  await press(page, "Revoke Trial");
  await confirm(page, "Revoke the key");
  await expect(page.getByText("No active keys.")).toBeVisible();

  await page.goto("/admin/setup");
  await expect(page.getByText("4 of 5 done")).toBeVisible();
  await checkPage(page, "admin-setup");
});

test("a plan made by form shows on the pricing page, is bought, and is refunded", async ({ page, newVisitor }) => {
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/catalog");
  await follow(page, "New plan");
  const credits = page.getByRole("group", { name: "API credits" });
  await page.getByLabel("Name", { exact: true }).fill("Starter");
  await page.getByLabel("Id", { exact: true }).fill("starter");
  await page.getByLabel("Monthly price").fill("29.999");
  await credits.getByLabel("Allowance").fill("2,500");
  await credits.getByLabel("Rollover ceiling").fill("500");
  await press(page, "Save to the draft");
  await expect(page.getByLabel("Monthly price")).toHaveAccessibleDescription(/at most 2 decimals/);
  await expect(credits.getByLabel("Allowance")).toHaveValue("2,500");
  await checkPage(page, "admin-plan-form");
  await page.getByLabel("Monthly price").fill("29");
  await press(page, "Save to the draft");
  await expect(row(page, "Starter")).toContainText("2,500 API credits a month");

  const buyer = await newVisitor();
  await buyer.goto(`${farebox.url}/pricing`);
  await expect(buyer.locator("main")).not.toContainText("Starter");
  await publish(page, 2, "A smaller plan");
  await buyer.reload();
  await expect(buyer.locator("main")).toContainText("Up to 500 unused credits roll over");

  const customer = await farebox.customer("free", { name: "Example Surveys", email: "owner@example.com" });
  await signIn(buyer, farebox, "owner@example.com", "/dashboard/billing");
  await press(buyer, "Subscribe to Starter");
  await press(buyer, "Go to payment");
  await buyer.getByLabel("Card that pays").check();
  await press(buyer, "Pay");
  await expect(buyer.getByText("Payment received: $29.00")).toBeVisible();
  expect(await customer.usage()).toMatchObject({ plan: "starter", credit_limit: 2500 });
  expect((await buyer.goto(`${farebox.url}/admin/accounts/${customer.id}`))?.status()).toBe(404);

  await page.goto(`/admin/accounts/${customer.id}`);
  await page.getByRole("button", { name: /^Refund/ }).click();
  await page.getByLabel("Amount in USD").fill("30");
  await page.getByLabel("Reason").fill("Outage on the first day");
  await press(page, "Send the refund");
  await expect(page.getByRole("dialog")).toContainText("at most $29.00");
  await page.getByLabel("Amount in USD").fill("$4.50");
  await confirm(page, "Send the refund");
  await expect(row(page, "Partly refunded")).toContainText("$4.50 refunded");
  expect(stripe.netAmount()).toBe(2450);
  await expect(page.getByText(/Ordered a refund of \$4\.50/)).toBeVisible();
  await expect(page.getByText(/Stripe confirmed the refund of \$4\.50/)).toBeVisible();
  await checkPage(page, "admin-account");
});

test("a price is changed, tried, backtested, published and rolled back", async ({ page }) => {
  const busy = await farebox.customer("standard", { name: "Example Lettings", external_id: "crm-0042" });
  const flood = async (parcel: number) => (await busy.call("GET", `/v1/flood-zone?parcel=${parcel}`)).headers;
  for (let day = 2; day <= 21; day++) {
    await farebox.setClock(Date.UTC(2027, 2, day, 9));
    await Promise.all([1, 2, 3, 4].map(flood));
  }
  await busy.call("GET", "/v1/avm/property");
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/catalog/yaml");

  await editYaml(page, FLOOD_PRICE, FLOOD_PRICE.replace("base", "bsae"));
  const mistake = page.getByRole("button", { name: /There is no field "bsae". Did you mean "base"/ });
  const line = (await yamlField(page).inputValue()).split("\n").findIndex((text) => text.includes("bsae")) + 1;
  await expect(mistake).toContainText(`Line ${line}`);
  await mistake.click();
  await expect(page.locator(".cm-line:has(.cm-lintRange-error)")).toContainText("bsae");
  await checkPage(page, "admin-yaml");
  await page.goto("/admin/catalog");
  await page.goBack();
  await expect(page.getByText("This is your unsaved edit")).toBeVisible();
  await editYaml(page, "bsae: 10", "base: 13");
  await expect(page.getByText("No mistakes")).toBeVisible();
  await saveYaml(page);

  await follow(page, "Try a request");
  await press(page, "Price it");
  await expect(page.getByRole("paragraph").filter({ hasText: /^\d+ credits$/ })).toHaveText([
    "13 credits",
    "10 credits",
  ]);
  await checkPage(page, "admin-try");
  await page.getByLabel("Method and path").fill("GET /v1/fire-risk");
  await expect(page.getByText("See what a request would cost")).toBeVisible();

  await follow(page, "Backtest");
  // With its job held back, the run stays in whatever state the database gives it.
  await query(`CREATE FUNCTION held() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
    CREATE TRIGGER held BEFORE INSERT ON jobs FOR EACH ROW WHEN (NEW.kind = 'run_backtest') EXECUTE FUNCTION held()`);
  await press(page, "Run the backtest");
  await expect(page.getByText(/^Counting the calls/)).toBeVisible();
  await query("DROP FUNCTION held CASCADE; UPDATE backtests SET calls_done = 1500, calls_total = 6000");
  await expect(page.getByRole("meter", { name: "Progress" })).toHaveAttribute("aria-valuenow", "25");
  await expect(page.getByText(/^1,500 of 6,000 calls/)).toBeVisible();
  await checkPage(page, "admin-backtest-running");
  await query("UPDATE backtests SET status = 'failed', error = 'The disk is full.'");
  await expect(page.getByText("The disk is full.")).toBeVisible();
  await checkPage(page, "admin-backtest-failed");
  await press(page, "Run again");
  // With the first account's call there are 81 flood zones, and one valuation of 45.
  await expect(stat(page, "Under the draft")).toHaveText("1,098");
  await expect(stat(page, "Charged")).toHaveText("855");
  await expect(row(page, "Example Lettings")).toContainText("85 over its limit");
  await checkPage(page, "admin-backtest");

  await follow(page, "Review and publish");
  await expect(page.locator("ins")).toHaveText(/price: \{ base: 13 \}/);
  await checkPage(page, "admin-review");
  expect((await flood(5))["x-credits-request"]).toBe("10");
  await publish(page, 3, "Flood zones cost more");
  expect((await flood(6))["x-credits-request"]).toBe("13");

  await follow(page, "History");
  await expect(row(page, "Version 3")).toContainText("Flood zones cost more");
  await checkPage(page, "admin-history");
  await follow(page, "Version 2");
  await expect(page.locator("ins").first()).toContainText("starter:");
  await checkPage(page, "admin-version");
  await press(page, "Roll back to version 2");
  await confirm(page, "Roll back");
  await expect(page.getByText("Version 4 is published")).toBeVisible();
  expect((await flood(7))["x-credits-request"]).toBe("10");

  await page.goto("/admin");
  await expect(stat(page, "Monthly recurring")).toHaveText("$29.00");
  await expect(stat(page, "Credits used")).toHaveText("888");
  await expect(page.getByRole("table", { name: "Accounts near their limit" })).toContainText("87%");
  await checkPage(page, "admin-overview");
});

test("two admins edit at once, a file from Windows loads, and accounts are moved", async ({ page, newVisitor }) => {
  const other = await newVisitor();
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/catalog/yaml");
  await signIn(other, farebox, SECOND_ADMIN, "/admin/catalog/plans/standard");
  const original = await yamlField(page).inputValue();
  await other.getByRole("group", { name: "API credits" }).getByLabel("Allowance").fill("1200");
  await press(other, "Save to the draft");
  await expect(row(other, "1,200 API credits")).toContainText("Changed");

  await editYaml(page, "name: Standard", "name: Standard Plus");
  await press(page, "Save draft");
  await expect(page.getByText(`${SECOND_ADMIN} changed the draft after you opened it`)).toBeVisible();
  await expect(page.locator("del").last()).toContainText("api: 1200");
  await expect(yamlField(page)).toHaveValue(/Standard Plus/);
  await checkPage(page, "admin-yaml-conflict");

  const merged = original.replace("name: Standard", "name: Standard Café").replace("api: 1000", "api: 1200");
  const buffer = Buffer.from(`\uFEFF${merged.replaceAll("\n", "\r\n")}`);
  await page.getByLabel("Catalog file").setInputFiles({ name: "catalog.yaml", mimeType: "text/plain", buffer });
  await expect(yamlField(page)).toHaveValue(merged);
  await press(page, "Replace their draft");
  await expect(page.getByText("Nothing unsaved")).toBeVisible();
  await publish(page, 5);

  await checkPage(page, "admin-plans");
  await press(page, "Move to the live terms of Standard Café");
  await expect(page.getByRole("dialog")).toContainText("Move 2 accounts?");
  await confirm(page, "Move at their next cycle");
  const cells = page.getByRole("table", { name: "Accounts that are to move" }).getByRole("cell");
  await expect(cells).toHaveText(["Standard Café", "Standard Café, as in version 5", "2", "Apr 1, 2027", "Call off"]);
  await expect(page.getByText("Accounts on older terms")).toBeHidden();

  await follow(page, "Edit Enterprise");
  await press(page, "Remove plan");
  await confirm(page, "Remove");
  await expect(page.getByRole("table", { name: "All plans" })).not.toContainText("Enterprise");
  await press(page, "Discard draft");
  await confirm(page, "Discard");
  await expect(page.getByRole("table", { name: "All plans" })).toContainText("Enterprise");
});

test("negotiated terms, a grant, a reversal and a suspension are found in the audit log", async ({ page }) => {
  const customer = await farebox.customer("professional", { name: "Émeraude Holdings" });
  await customer.call("GET", "/v1/avm/property");
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/accounts?plan=gone");
  await expect(page.getByText("These were not understood: plan")).toBeVisible();
  await checkPage(page, "admin-accounts");
  await page.getByLabel("Search accounts").fill("emer hold");
  await press(page, "Search");
  await expect(page.getByRole("row")).toHaveCount(2);
  await expect(row(page, "Émeraude Holdings")).toContainText("4,955");
  await follow(page, "Émeraude Holdings");

  await follow(page, "Change plan or terms");
  await choose(page, "Plan", "enterprise", "plan");
  await choose(page, "Negotiated terms", "keep", "negotiated");
  await page.getByLabel("Monthly price").fill("1,800");
  await page.getByRole("group", { name: "API credits" }).getByLabel("Allowance").fill("75000");
  await page.getByLabel("Calls in flight").fill("a few");
  await press(page, "Review");
  await expect(page.getByLabel("Calls in flight")).toHaveAccessibleDescription(/a whole number/);
  await checkPage(page, "admin-terms");
  await page.getByLabel("Calls in flight").fill("20");
  await press(page, "Review");
  await expect(page.getByRole("dialog")).toContainText("Nobody is billed for Enterprise ($1,800 a month)");
  await confirm(page, "Apply these terms");
  await expect(page.getByText("$1,800 a month")).toBeVisible();

  await press(page, "Grant credits");
  await page.getByRole("textbox", { name: "Credits" }).fill("2.000");
  await page.getByLabel("Reason").fill("Pilot");
  await page.getByRole("dialog").getByRole("button", { name: "Grant", exact: true }).click();
  await expect(page.getByRole("textbox", { name: "Credits" })).toHaveAccessibleDescription(/Write 2000 or 2\./);
  await page.getByRole("textbox", { name: "Credits" }).fill("3,000,000,000");
  await checkPage(page, "admin-grant");
  await confirm(page, "Grant");
  await press(page, "Take back");
  await page.getByRole("textbox", { name: "Credits" }).fill("2999999000");
  await page.getByLabel("Reason").fill("Too many zeros");
  await confirm(page, "Take them back");
  expect(await customer.usage()).toMatchObject({ credit_limit: 76_000, credits_used: 45 });

  for (const tab of ["Customer's overview", "Usage", "Credits", "Requests"]) {
    await follow(page, tab);
    await expect(page.getByRole("link", { name: tab, exact: true })).toHaveAttribute("aria-current", "page");
    await checkPage(page, `admin-customer-${tab.split(" ").at(-1)?.toLowerCase()}`);
  }
  const csv = await page.request.get((await page.getByRole("link", { name: "Export CSV" }).getAttribute("href")) ?? "");
  expect(await csv.text()).toContain("avm/property");
  await open(row(page, "Property valuation").getByRole("link").first());
  await press(page, "Reverse");
  await page.getByLabel("Reason").fill("Stale data");
  await confirm(page, "Reverse the charge");
  await expect(page.getByText(/^Reversed on/)).toBeVisible();
  expect((await customer.usage()).credits_used).toBe(0);

  await follow(page, "Manage");
  await press(page, "Suspend");
  await confirm(page, "Suspend the account");
  expect((await customer.call("GET", "/v1/flood-zone")).json.error).toBe("account_suspended");

  await press(page, "Close account");
  await page.getByLabel("Type its name to confirm").fill("Emeraude");
  await press(page, "Close the account");
  await expect(page.getByRole("dialog")).toContainText("This is not the account's name.");
  await page.getByLabel("Type its name to confirm").fill("Émeraude Holdings");
  await confirm(page, "Close the account");
  expect((await customer.call("GET", "/v1/flood-zone")).status).toBe(401);

  await follow(page, "Audit log");
  await page.getByLabel("Who changed it").selectOption("admin");
  await page.waitForURL(/by=admin/);
  await expect(row(page, "Émeraude Holdings").filter({ hasText: ADMIN_EMAIL }).locator("summary")).toHaveText([
    "Closed the account",
    "Suspended the account",
    "Reversed a charge of 45 api credits: Stale data",
    "Took back 2,999,999,000 api credits: Too many zeros",
    "Granted 3,000,000,000 api credits: Pilot",
    "Set negotiated terms: price, allowance, rate_limits, concurrency, yearly_price",
    "Changed the plan from professional to enterprise",
  ]);
  await page.getByText("Set negotiated terms").click();
  await expect(row(page, "Set negotiated terms")).toContainText('"api": 75000');
  await checkPage(page, "admin-audit");
});

test("a service key and a webhook are made, used and ended", async ({ page }) => {
  const receiver = await webhookReceiver();
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/webhooks");
  await press(page, "Add an endpoint");
  await page.getByLabel("Address").fill(receiver.url);
  await press(page, "Add the endpoint");
  const secret = await page.getByRole("dialog").locator("pre").innerText();
  await press(page, "Done");

  await follow(page, "Service keys");
  await press(page, "New service key");
  await page.getByLabel("Name").fill("Sign-up service");
  await expect(page.getByRole("checkbox", { checked: true })).toHaveAccessibleName("meter");
  await page.getByLabel("meter").uncheck();
  await press(page, "Make the key");
  await expect(page.getByRole("alert")).toContainText("Tick at least one scope.");
  await page.getByLabel("accounts").check();
  await checkPage(page, "admin-service-key-dialog");
  await press(page, "Make the key");
  const headers = { authorization: `Bearer ${await page.getByRole("dialog").locator("pre").innerText()}` };
  await press(page, "Done");
  const openAccount = () => farebox.seller("POST", "/accounts", { name: "Example Removals", plan: "free" }, headers);
  expect((await openAccount()).status).toBe(201);
  expect((await farebox.seller("GET", "/accounts", undefined, headers)).json.error).toBe("scope_missing");
  await checkPage(page, "admin-service-keys");
  await press(page, "Revoke Sign-up service");
  await confirm(page, "Revoke the key");
  expect((await openAccount()).status).toBe(401);

  await follow(page, "Webhooks");
  await expect(row(page, "account.created")).toContainText("Retrying");
  await checkPage(page, "admin-webhooks");
  await receiver.start();
  try {
    await follow(page, "account.created");
    await expect(page.getByRole("heading", { name: "Attempts" })).toBeVisible();
    await page.getByRole("button", { name: /^Resend/ }).click();
    await expect(page.getByText("Answered 204.")).toBeVisible();
    await checkPage(page, "admin-delivery");
    const [delivery] = receiver.received;
    expect(new Webhook(secret).verify(delivery?.body ?? "", delivery?.headers ?? {})).toMatchObject({
      data: { account: { name: "Example Removals" } },
    });

    await open(page.locator("main").getByRole("link", { name: "Webhooks" }));
    await page.getByRole("button", { name: /^Send a test/ }).click();
    await expect(row(page, "webhook.test")).toContainText("Delivered");
    await page.getByRole("button", { name: /^Edit/ }).click();
    await page.getByLabel("alert.raised").uncheck();
    await page.getByLabel("Switched on").uncheck();
    await checkPage(page, "admin-endpoint");
    await confirm(page, "Save");
    await expect(row(page, "account.closed, top_up.granted")).toContainText("Off");
    await expect(page.getByRole("button", { name: /^Resend/ })).toHaveCount(0);
    await page.getByRole("button", { name: /^Remove/ }).click();
    await confirm(page, "Remove the endpoint");
    await expect(page.getByText("No endpoints yet")).toBeVisible();
  } finally {
    await receiver.stop();
  }
});

test("operations show a broken total, a failed job, unpaid credits and what was not enforced", async ({ page }) => {
  const customer = await farebox.customer("standard", { name: "Example Auctions" });
  const { json: hold } = await farebox.seller("POST", "/holds", { account: customer.id, credits: 10 });
  await farebox.seller("POST", `/holds/${hold.id}/capture`, { credits: 1250 });
  await query("UPDATE rollups SET credits = credits + 7 WHERE account_id = $1", [customer.id]);
  await query(
    `INSERT INTO jobs (kind, payload, created_at, run_at, attempts, last_error, failed_at)
    VALUES ('check_billing', $1, now(), now(), 5, 'Stripe cannot be reached', now())`,
    [{ accountId: customer.id }],
  );
  stripe.cancelSubscription(stripe.seedSubscriber({ price: Object.keys(stripe.records.prices)[0] ?? "" }).subscription);
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/health");
  await press(page, "Check now");
  await expect(row(page, "rollups")).toContainText("credits is stored as 1207, but the ledger gives 1200");
  await expect(row(page, "Stripe cannot be reached")).toContainText("Gave up");
  await expect(row(page, "customer.subscription.deleted")).toContainText("Unknown customer");
  await checkPage(page, "admin-health");
  await page.getByRole("button", { name: /^Retry event/ }).click();
  await page.getByRole("button", { name: /^Retry job/ }).click();
  await expect(page.getByText("No job is failing.")).toBeVisible();
  await follow(page, "Unpaid amounts");
  await expect(row(page, "A plain amount").getByRole("cell").nth(2)).toHaveText("50");
  await checkPage(page, "admin-unpaid");
  await page.getByRole("button", { name: "Forgive", exact: true }).click();
  await page.getByRole("dialog").getByLabel("Reason").fill("Our mistake");
  await page.getByRole("button", { name: "Forgive the debt" }).click();
  await expect(page.getByText("No account owes credits.")).toBeVisible();

  await page.goto("/admin/catalog/yaml");
  await editYaml(page, "signup_plan: free", "signup_plan: free\nenforce: false");
  await saveYaml(page);
  await publish(page, 6);
  const reply = { body: { data: { incidents: "none" } } };
  expect((await customer.call("GET", "/v1/crime-data?include_crime_details=true", { reply })).status).toBe(502);
  await follow(page, "Overview");
  await expect(page.getByText("The last ledger check found 1 problem.")).toBeVisible();
  await follow(page, "See what would be refused");
  await expect(row(page, "Example Auctions")).toContainText("Out of credits");
  await checkPage(page, "admin-waived");
  await follow(page, "Missing outputs");
  await expect(row(page, "Example Auctions")).toContainText("incidents");
  await checkPage(page, "admin-missing-outputs");
  await page.goto("/admin/audit?area=payment");
  await expect(page.locator("summary").first()).toContainText("Retried Stripe's customer.subscription.deleted event");
});
