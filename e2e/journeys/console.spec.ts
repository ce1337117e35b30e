import { execa } from "execa";
import { querySql } from "../support/postgres";
import { ADMIN_EMAIL, checkPage, expect, serveFarebox, signIn, test } from "./support";
import { choose, confirm, follow, press, row } from "./support/console";

const farebox = serveFarebox();

test("Setup ends with a call that is seen arriving", async ({ page }) => {
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/setup");
  await press(page, "Get a command");
  await expect(page.getByText("Waiting for the call")).toBeVisible();
  await execa("sh", ["-c", await page.locator("#first-call pre").innerText()]);
  await expect(page.getByText(/^A call arrived .*, and was charged 10 credits$/)).toBeVisible();
  await checkPage(page, "console-setup");

  await page.goto("/admin");
  await follow(page, "7 days");
  await expect(page.locator("dl > div").filter({ hasText: "Credits used" })).toContainText("10Up from 0");
  await checkPage(page, "console-overview");
  await page.goto("/admin?from=2026-03-31&to=2025-04-01");
  await expect(page.getByText("Apr 1, 2025 to Mar 31, 2026 in UTC, against Apr 1, 2024 to Mar 31, 2025")).toBeVisible();
  await checkPage(page, "console-overview-year");
  await page.getByLabel("First day").fill("2026-03-31");
  await page.getByRole("heading", { level: 1 }).click();
  await expect(page.getByText("Mar 31, 2026 in UTC, against Mar 30, 2026")).toBeVisible();
});

test("an operation is priced as it is typed, and outlasts the end of the session", async ({ page }) => {
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/catalog");
  await follow(page, "New operation");
  await page.getByLabel("Id", { exact: true }).fill("search");
  await page.getByLabel("Name", { exact: true }).fill("Search");
  await page.getByLabel("Routes").fill("GET /v1/search");
  await press(page, "Add an input");
  await press(page, "Add an output");
  const [input, output] = ["Inputs 1", "Outputs 1"].map((name) => page.getByRole("group", { name }));
  await input.getByLabel("Name in formulas").fill("size");
  await input.getByLabel("Default").fill("20");
  await output.getByLabel("Name in formulas").fill("rows");
  await output.getByLabel("Found at").fill("results");
  await output.getByLabel("At most").fill("size");
  await page.getByLabel("Base price").fill("2");
  await page.getByLabel("Added to it").fill("rwos");
  await expect(page.getByLabel("Added to it")).toHaveAccessibleDescription(/Did you mean "rows"/);

  const cookies = await page.context().cookies();
  await page.context().clearCookies();
  await page.getByLabel("Added to it").fill("rows");
  await page.waitForURL(/sign-in/);
  await page.context().addCookies(cookies);
  await page.goto("/admin/catalog/new-operation");
  await expect(page.getByText("2 to 22 credits")).toBeVisible();
  await page.getByLabel("rows in the answer").fill("7");
  await expect(page.getByText("9 credits", { exact: true })).toBeVisible();
  await checkPage(page, "console-operation");
  await press(page, "Save to the draft");
  await expect(row(page, "GET /v1/search")).toContainText("2 credits, plus 1 per");

  await press(page, "Move Professional up");
  await expect(page.getByRole("table", { name: "All plans" }).getByRole("row").nth(2)).toContainText("Professional");
  await checkPage(page, "console-plans");
  await follow(page, "New operation");
  await expect(page.getByLabel("Id", { exact: true })).toHaveValue("");
  await page.goto("/admin/catalog/operations/avm-property");
  await checkPage(page, "console-operation-shared");
});

test("accounts are corrected, exported and moved together", async ({ page }) => {
  const one = await farebox.customer("standard", { name: "Example Lofts", email: "ownr@example.com" });
  const other = await farebox.customer("standard", { name: "Example Barns" });
  await signIn(page, farebox, ADMIN_EMAIL, `/admin/accounts/${one.id}`);
  await press(page, "Edit the details");
  await page.getByLabel("Owner's email").fill("owner@example.com");
  await page.getByLabel("External id").fill("crm-7");
  await confirm(page, "Save");
  await press(page, "Add a member");
  await page.getByLabel("Email").fill("dev@example.com");
  await confirm(page, "Add the member");
  await expect(page.getByRole("table", { name: "The account's members" }).getByText(/@/)).toHaveText([
    "owner@example.com",
    "dev@example.com",
  ]);
  await checkPage(page, "console-account");

  await page.locator("main").getByRole("link", { name: "Accounts" }).click();
  await page.getByLabel("Select Example Barns").check();
  await page.getByLabel("Search accounts").fill(one.key);
  await press(page, "Search");
  await expect(page.getByRole("row")).toHaveCount(2);
  expect(page.url()).not.toContain(one.key);
  const csv = await page.request.get((await page.getByRole("link", { name: "Export CSV" }).getAttribute("href")) ?? "");
  expect(await csv.text()).toContain(`${one.id},Example Lofts,owner@example.com,crm-7,open`);
  await page.getByLabel("Select Example Lofts").check();
  await checkPage(page, "console-accounts");
  await follow(page, "Move to a plan");
  await choose(page, "Move to", "professional", "to");
  await choose(page, "When", "now", "when");
  await expect(row(page, "Example Barns")).toContainText("Nobody is billed for Professional.");
  await checkPage(page, "console-move");
  await press(page, "Move 2 accounts");
  await confirm(page, "Move them");
  await expect(page.getByText("The move is ordered for 2 accounts")).toBeVisible();
  expect([(await one.usage()).plan, (await other.usage()).plan]).toEqual(["professional", "professional"]);
});

test("an admin schedules a rise, the customer sees its notice, and the admin reverses an hour", async ({
  page,
  newVisitor,
}) => {
  await farebox.setClock("2031-02-01T10:00:00Z");
  const overrides = { allowance: { api: 9000 }, until: "2031-03-20" };
  const customer = await farebox.customer("standard", { name: "Example Maps", email: "maps@example.com", overrides });
  const { source, version } = (await farebox.seller("GET", "/catalog")).json;
  const withLookup = (price) =>
    source.replace(/^operations:\n/m, `$&  lookup: { name: Lookup, price: { base: ${price} } }\n`);
  await farebox.seller("PUT", "/catalog", withLookup(4));
  for (const _ of [1, 2, 3]) await farebox.seller("POST", "/charges", { account: customer.id, operation: "lookup" });
  await farebox.setClock("2031-02-01T12:00:00Z");

  // An earlier test has left a draft.
  await querySql(farebox.env.DATABASE_URL, "UPDATE catalog_draft SET source = NULL");
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/catalog/yaml");
  await page.getByRole("textbox").fill(withLookup(6));
  await press(page, "Save draft");
  await follow(page, "Review changes");
  await press(page, "Schedule");
  await page.getByLabel("Date").fill("2031-01-01");
  await press(page, `Schedule version ${version + 2}`);
  await expect(page.getByLabel("Date")).toHaveAccessibleDescription(/must be in the future/);
  await page.getByLabel("Date").fill("2031-03-01");
  await checkPage(page, "console-schedule");
  await confirm(page, `Schedule version ${version + 2}`);
  await expect(page.getByText("The calls of 1 account", { exact: true })).toBeVisible();
  await checkPage(page, "console-scheduled");

  const portal = await newVisitor();
  await signIn(portal, farebox, "maps@example.com");
  await expect(portal.getByRole("status").filter({ hasText: "Prices change on Mar 1, 2031" })).toContainText(
    /Lookup. Now: 4 credits. Then: 6 credits.*cost you 12, and would cost 18/,
  );
  await expect(portal.getByText("Your agreed terms end on Mar 20, 2031")).toBeVisible();
  await checkPage(portal, "portal-price-notices");
  await portal.getByRole("link", { name: "See what changes" }).click();
  await expect(portal.getByRole("table", { name: "Coming changes" })).toContainText("Lookup4 credits6 credits");
  await checkPage(portal, "pricing-changes");

  await page.goto("/admin/reversals");
  await page.getByLabel("From", { exact: true }).fill("2031-02-01T10:00");
  await page.getByLabel("Up to").fill("2031-02-01T11:00");
  await page.getByLabel("Reason").fill("Lookups gave empty answers");
  await press(page, "Preview");
  await expect(page.getByRole("dialog")).toContainText("Accounts1Charges3Credits12 ");
  await confirm(page, "Reverse the charges");
  await expect(row(page, "Lookups gave empty answers")).toContainText(/3 charges of 1 account.*Done/);
  await checkPage(page, "console-reversals");
  await portal.goto(`${farebox.url}/dashboard/credits`);
  await expect(row(portal, "Lookups gave empty answers")).toHaveText([/^3 charges reversed.*\+12/]);

  await page.goto(`/admin/accounts/${customer.id}/terms`);
  await page.getByLabel("They end on").fill("2031-03-25");
  await press(page, "Review");
  await confirm(page, "Apply these terms");
  await page.goto("/admin");
  await expect(row(page, "Mar 25, 2031")).toContainText(/Example Maps.*allowance/);
  await checkPage(page, "console-ending-terms");

  await page.goto("/admin/catalog/scheduled");
  await press(page, "Call off");
  await confirm(page, "Call it off");
  await expect(page.getByText(`Version ${version + 1} is still live`)).toBeVisible();
});
