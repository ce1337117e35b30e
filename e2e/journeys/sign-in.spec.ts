import { tmpdir } from "node:os";
import { fileURLToPath } from "node:url";
import { runFarebox } from "../support/run-command";
import { spawnFarebox } from "../support/spawn-farebox";
import { ADMIN_EMAIL, checkPage, expect, followSignInLink, serveFarebox, signIn, test } from "./support";

const farebox = serveFarebox({
  catalog: "company-records",
  env: {
    FAREBOX_BRAND_NAME: "Example <Records>",
    FAREBOX_BRAND_COLOR: "#0f766e",
    FAREBOX_BRAND_LOGO: fileURLToPath(new URL("support/logo.svg", import.meta.url)),
    GITHUB_CLIENT_ID: "the-client",
    GITHUB_CLIENT_SECRET: "the-secret",
  },
});

async function askForLink(page, email) {
  await page.getByLabel("Email").fill(email);
  await page.getByRole("button", { name: "Send me a sign-in link" }).click();
}

test("the pages carry the seller's name, logo and colour, and no sample sign-in", async ({ page }) => {
  await page.goto("/");
  await expect(page).toHaveTitle("Example <Records>");
  await expect(page.getByRole("link", { name: "Get started" })).toHaveCSS("background-color", "rgb(15, 118, 110)");
  await expect(page.locator("header img")).toHaveJSProperty("naturalWidth", 32);
  await expect(page.getByText("This is a demo")).toHaveCount(0);
  await checkPage(page, "start");
});

test.describe("in Kathmandu", () => {
  test.use({ timezoneId: "Asia/Kathmandu" });

  test("a stranger signs up by a link that survives a scanner and works once", async ({ page, request }) => {
    await page.goto("/dashboard/settings");
    await expect(page).toHaveURL("/sign-in?next=%2Fdashboard%2Fsettings");
    await checkPage(page, "sign-in");
    await askForLink(page, "New@Example.com");
    await expect(page.getByRole("heading", { name: "Check your email" })).toBeVisible();
    await checkPage(page, "sign-in-sent");

    const { link, html } = await farebox.mail.next("new@example.com");
    expect(link).toContain(`${farebox.url}/sign-in/confirm?`);
    expect(html).not.toContain("<Records>");
    expect((await request.get(link)).status()).toBe(200);
    expect((await request.get(link.replace("/sign-in/confirm", "/api/auth/callback/email"))).status()).toBe(404);

    await page.goto(link);
    await checkPage(page, "sign-in-confirm");
    await page.getByRole("button", { name: "Sign in", exact: true }).click();
    await expect(page).toHaveURL("/dashboard/settings");
    await expect(page.getByText("100 of 100 left")).toBeVisible();
    await expect(page.getByLabel("Time zone")).toHaveValue("Asia/Kathmandu");
    const session = (await page.context().cookies()).find(({ name }) => name === "farebox.session");
    expect(session).toMatchObject({ httpOnly: true, sameSite: "Lax" });

    await page.getByRole("button", { name: "Sign out" }).click();
    await expect(page).toHaveURL("/sign-in");
    await page.context().addCookies([session]);
    await page.goto("/dashboard/keys");
    await expect(page).toHaveURL(/\/sign-in\?/);
    await page.goto(link);
    await expect(page.getByRole("heading", { name: "This link no longer works" })).toBeVisible();
  });
});

test("a link that is used up while its page is open signs nobody in", async ({ page, newVisitor }) => {
  await page.goto("/sign-in");
  await askForLink(page, "twice@example.com");
  const other = await newVisitor();
  await expect.poll(() => farebox.mail.sentTo("twice@example.com")).toHaveLength(1);
  await other.goto(farebox.mail.sentTo("twice@example.com")[0].link);
  await followSignInLink(page, farebox, "twice@example.com");
  await other.getByRole("button", { name: "Sign in", exact: true }).click();
  await expect(other.getByText("That link has expired or has been used.")).toBeVisible();
});

test("the sixth link in an hour is refused, and the form keeps the address", async ({ page }) => {
  for (let count = 0; count < 5; count++) {
    await page.goto("/sign-in");
    await askForLink(page, "often@example.com");
    await expect(page).toHaveURL("/sign-in/sent");
  }
  await page.goto("/sign-in");
  await askForLink(page, "often@example.com");
  await expect(page.getByText("has been sent 5 links in the last hour")).toBeVisible();
  await expect(page.getByLabel("Email")).toHaveValue("often@example.com");
});

test("the form works before its script has loaded", async ({ browser }) => {
  const context = await browser.newContext({ javaScriptEnabled: false });
  const page = await context.newPage();
  await page.goto("/sign-in");
  await askForLink(page, "plain@example.com");
  await expect(page).toHaveURL("/sign-in/sent");
  await farebox.mail.next("plain@example.com");
  await context.close();
});

test("a sign-in joins the account that was made for its address", async ({ page }) => {
  await farebox.customer("business", { name: "Made By The Seller", email: "Made@example.com" });
  await signIn(page, farebox, "made@example.com", "/dashboard/settings");
  await expect(page.getByLabel("Account name")).toHaveValue("Made By The Seller");
  await expect(page.getByText("10,000 of 10,000 left")).toBeVisible();
});

test("an admin gets no customer account unasked, and can make one", async ({ page }) => {
  await signIn(page, farebox, ADMIN_EMAIL);
  await expect(page).toHaveURL("/welcome");
  await checkPage(page, "welcome");
  await page.getByLabel("Account name").fill("Our Own");
  await page.getByRole("button", { name: "Create account" }).click();
  await expect(page.getByRole("button", { name: /Switch account.*Our Own/ })).toBeVisible();
});

test("GitHub is offered where it is set up, and is told to come back to FAREBOX_URL", async ({ page, request }) => {
  await page.goto("/sign-in");
  await expect(page.getByRole("button", { name: /^Continue with/ })).toHaveText(["Continue with GitHub"]);
  const { csrfToken } = await (await request.get("/api/auth/csrf")).json();
  const start = (origin) =>
    request.post("/api/auth/signin/github", { form: { csrfToken }, headers: { origin }, maxRedirects: 0 });
  expect((await start(farebox.gatewayUrl)).status()).toBe(403);
  const target = new URL((await start(farebox.url)).headers().location);
  expect(target.origin).toBe("https://github.com");
  expect(Object.fromEntries(target.searchParams)).toMatchObject({
    client_id: "the-client",
    redirect_uri: `${farebox.url}/api/auth/callback/github`,
    state: expect.stringMatching(/.{20}/),
  });
});

test("the link from `farebox sign-in-link` opens the console once", async ({ page, newVisitor }) => {
  const { stdout: link } = await runFarebox(tmpdir(), ["sign-in-link", ADMIN_EMAIL], farebox.env);
  await page.goto(link.trim());
  await page.getByRole("button", { name: "Sign in", exact: true }).click();
  await page.waitForURL((url) => !url.pathname.startsWith("/sign-in"));
  await page.goto("/admin/health");
  await expect(page.getByRole("heading", { name: "Health", exact: true })).toBeVisible();
  const other = await newVisitor();
  await other.goto(link.trim());
  await expect(other.getByRole("heading", { name: "This link no longer works" })).toBeVisible();
});

test("at a public address with no mail server, the page says so in place of its form", async ({ page }) => {
  const open = await spawnFarebox({ pages: "built", env: { FAREBOX_URL: "https://billing.example.com" } });
  try {
    const html = await (await page.request.get(`${open.url}/sign-in`)).text();
    expect([html.includes("Mail is not set up here"), html.includes("Send me a sign-in link")]).toEqual([true, false]);
  } finally {
    await open.stop();
  }
});
