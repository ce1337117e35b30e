import type { Page } from "@playwright/test";
import { type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import { expected, send } from "../support/http";
import { startNextApp } from "../support/next-app";
import { freePort } from "../support/ports";
import { SHOP_CATALOG } from "../support/shop-catalog";
import { SERVICE_KEY } from "../support/site";
import { ADMIN_EMAIL, checkPage, expect, followSignInLink, serveFarebox, test } from "./support";
import { payWith, press } from "./support/serve-shop";

const PASSWORD = "a password for the example";
let stripe: StandIn;
let appPort: number;
let app: Awaited<ReturnType<typeof startNextApp>>;

const farebox = serveFarebox(async () => {
  // No event arrives, so the example must see its payments by asking.
  stripe = await startStandIn({ delivery: "held" });
  appPort = await freePort();
  const env = { FAREBOX_SIGN_IN_URL: `http://127.0.0.1:${appPort}/portal`, FAREBOX_BRAND_NAME: "Example Data" };
  return { catalog: SHOP_CATALOG, env: { ...stripe.env, ...env } };
});
test.beforeAll(async () => {
  const settings = { APP_URL: `http://127.0.0.1:${appPort}`, APP_PASSWORD: PASSWORD };
  const reach = { FAREBOX_URL: farebox.url, FAREBOX_SERVICE_KEY: SERVICE_KEY };
  app = await startNextApp("examples/own-login", { ...settings, ...reach }, appPort);
});
test.afterAll(() => Promise.all([app?.close(), stripe.close()]));

// The later tests use the account and the audit record that the first leaves.
test.describe.configure({ mode: "serial" });

const heading = (page: Page, name: string) => expect(page.getByRole("heading", { level: 1, name })).toBeVisible();
const linkTo = async (id: string, body: object): Promise<string> =>
  expected(201, await farebox.seller("POST", `/accounts/${id}/portal-sessions`, body)).url;

test("a user of the example app sees usage, buys a plan and credits, opens the portal and comes back", async ({
  page,
}) => {
  // Farebox sends a stranger to the app's own login.
  await page.goto("/dashboard");
  await heading(page, "Sign in to the example app");
  await page.getByLabel("Email").fill("owner@example.com");
  await page.getByLabel("Password").fill(PASSWORD);
  await press(page, "Sign in");
  await expect(page.getByText("0 of 100 credits used")).toBeVisible();
  await press(page, "Run a report for 10 credits");
  await expect(page.getByText("10 of 100 credits used")).toBeVisible();

  await press(page, "Standard, 100.00 USD a month");
  await payWith(page, "Card that pays");
  await expect(page.getByText("on the standard plan")).toBeVisible();
  await press(page, "500 credits, 50.00 USD");
  await payWith(page, "Card that pays");
  await expect(page.getByText(/of 1500 credits used/)).toBeVisible();
  await checkPage(page, "example-app");
  const account = expected(200, await farebox.seller("GET", "/accounts/external:team-1"));
  expect(stripe.netAmount(account.stripe_customer)).toBe(15_000);

  await page.getByRole("link", { name: "Open the portal" }).click();
  await heading(page, "Overview");
  await expect(page.getByText("Example Maps, on the Standard plan")).toBeVisible();
  await page.getByRole("link", { name: "Settings" }).click();
  await page.getByLabel("Account name").fill("Example Charts");
  await press(page, "Save name");
  await expect(page.getByText("The name is saved.")).toBeVisible();
  await expect(page.getByText(/Your profile|Switch account|^Invite$/)).toHaveCount(0);
  await checkPage(page, "portal-session-settings");
  await page.getByRole("link", { name: "Back to Example Data" }).click();
  await heading(page, "Example Maps");

  // Signing out ends the portal's session only. A mail's link then leads through the app to its page.
  await page.goto("/dashboard");
  await press(page, "Sign out");
  await page.waitForURL(`${app.url}/`);
  await page.goto(`/accounts/${account.id}?page=billing`);
  await heading(page, "Billing");
  await page.goto(`${app.url}/portal?page=misspelt`);
  await heading(page, "Overview");

  // Signing out of the app ends the portal's session too.
  await page.goto(app.url);
  await press(page, "Sign out");
  await heading(page, "Sign in to the example app");
  await page.goto("/dashboard");
  await heading(page, "Your session has ended");
});

test.describe("in Kathmandu", () => {
  test.use({ timezoneId: "Asia/Kathmandu" });

  test("the first page of a portal session is in the browser's time zone", async ({ page }) => {
    await page.goto(await linkTo("external:team-1", { role: "member", page: "requests" }));
    await expect(page.getByText("Newest first, in Asia/Kathmandu time")).toBeVisible();
  });
});

test("a link takes the place of a sign-in, and opens one account and nothing else", async ({ page }) => {
  const [first, second] = [
    await farebox.customer("free", { name: "First Co", email: ADMIN_EMAIL }),
    await farebox.customer("free", { name: "Second Co", email: ADMIN_EMAIL }),
  ];
  await page.goto("/admin/audit");
  await expect(page.getByText("This page is for staff.")).toBeVisible();
  await checkPage(page, "staff-sign-in");
  await page.getByLabel("Email").fill(ADMIN_EMAIL);
  await press(page, "Send me a sign-in link");
  await followSignInLink(page, farebox, ADMIN_EMAIL);
  await expect(page.getByRole("row").filter({ hasText: "Set name" })).toContainText("Portal: owner@example.com");

  const link = await linkTo(first.id, { role: "member", email: ADMIN_EMAIL, return_url: app.url });
  const path = new URL(link).pathname;
  for (const answer of [
    await send(farebox.url, "HEAD", path),
    await send(farebox.url, "GET", path, { headers: { "sec-purpose": "prefetch;prerender" } }),
  ])
    expect(answer.headers).not.toHaveProperty("set-cookie");
  await page.goto(link);
  await expect(page.getByText("First Co, on the Free plan")).toBeVisible();
  const statusOf = async (address: string) => (await page.request.get(address, { maxRedirects: 0 })).status();
  const closed = [
    "/admin",
    "/welcome",
    "/dashboard/billing",
    `/dashboard?account=${second.id}`,
    `/accounts/${second.id}`,
  ];
  for (const address of closed) expect([address, await statusOf(address)]).toEqual([address, 404]);

  await page.goto(link);
  await heading(page, "This link has expired or has been used");
  await checkPage(page, "portal-link-ended");
  await page.goto(await linkTo(second.id, { role: "owner", return_url: app.url }));
  await expect(page.getByText("Second Co, on the Free plan")).toBeVisible();
  expect(await statusOf(`/dashboard?account=${first.id}`)).toBe(404);

  await farebox.setClock(Date.now() + 13 * 3600_000);
  await page.getByRole("link", { name: "Keys" }).click();
  await heading(page, "Your session has ended");
  await expect(page.getByText("Second Co")).toHaveCount(0);
  await expect(page.getByRole("link", { name: "Back to Example Data" })).toHaveAttribute("href", `${app.url}/`);
});
