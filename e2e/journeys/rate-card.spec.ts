import { ADMIN_EMAIL, checkPage, expect, serveFarebox, signIn, test } from "./support";

const farebox = serveFarebox({
  catalog: `format: 1
currency: usd
pools: { api: { name: API credits, decimals: 6 } }
signup_plan: free
plans:
  free: { name: Free, price: "0", allowance: { api: 100 } }
  pro:
    name: Pro
    price: "49.00"
    description: For products in production
    features: [99.9% uptime]
    overage: { api: { rate: "0.005", max: unlimited } }
  enterprise: { name: Enterprise, contact: "mailto:sales@example.com" }
  legacy: { name: Legacy, price: "29.00", allowance: { api: 100 }, hidden: true }
operations:
  chat:
    name: Chat
    routes: [POST /v1/chat/completions]
    inputs: { model: { type: string }, length: { type: bytes } }
    outputs:
      input: { label: Input tokens, value: usage.prompt_tokens, minus: cached, at_most: length }
      cached: { label: Cached tokens, value: usage.cached, default: 0, at_most: length }
      output: { label: Output tokens, value: usage.completion_tokens, at_most: 4096 }
    price:
      rates:
        by: model
        per: 1000000
        values:
          small: { input: "0.15", cached: "0.075", output: "0.60" }
          large: { input: "2.50", cached: "1.25", output: "10" }
  lookup: { name: Lookup, routes: [GET /lookup], free_when: { status: not_found }, price: 2 }
  trace: { name: Trace, routes: [POST /rpc], when: { method: [trace, debug] }, price: 50 }
  rpc: { name: RPC, routes: [POST /rpc], each: $, price: 1 }
  images: { name: Images, routes: [GET /images], hidden: true, upstream: images, price: 1 }
`,
});

test("a rate card is a table on the pricing page, and a line for each column on a receipt", async ({ page }) => {
  await page.goto("/pricing");
  await expect(page.getByRole("row", { name: /^large/ })).toHaveText(/2\.50\s*1\.25\s*10/);
  await expect(page.getByRole("main")).not.toContainText(/Images|Legacy/);
  const plans = page.getByRole("list", { name: "Plans" });
  await expect(plans).toContainText(/For products in production.*with no ceiling.*99\.9% uptime/);
  await expect(plans.getByRole("link", { name: "Get in touch" })).toHaveAttribute("href", "mailto:sales@example.com");
  await checkPage(page, "pricing-rate-card");

  const customer = await farebox.customer("free", { email: "rates@example.com" });
  const receiptOf = async (answer) =>
    page.goto(`/dashboard/requests/${(await answer).headers["x-farebox-request-id"]}`);
  const reply = (json) => ({ headers: { "content-type": "application/json" }, body: JSON.stringify(json) });
  await signIn(page, farebox, "rates@example.com");
  await receiptOf(customer.call("GET", "/lookup", { reply: reply({ status: "not_found" }) }));
  await expect(page.getByText(/^Free, as status is not_found: 0/)).toBeVisible();
  const usage = { prompt_tokens: 1000, cached: 200, completion_tokens: 50 };
  await receiptOf(customer.call("POST", "/v1/chat/completions", { body: { model: "small" }, reply: reply({ usage }) }));
  await expect(page.getByRole("main")).toContainText(/Input tokens\s*800 at 0\.15 per 1,000,000\s*0\.00012/);
  await checkPage(page, "receipt-rate-card");
});

test("overage with no ceiling is shown as such", async ({ page }) => {
  const customer = await farebox.customer("pro", { email: "endless@example.com" });
  await customer.charge(12_345);
  await signIn(page, farebox, "endless@example.com", "/dashboard");
  await expect(page.getByRole("main")).toContainText("Overage: 12,345 used");
  await checkPage(page, "overview-no-ceiling");
  await page.goto("/dashboard/billing");
  await expect(page.getByRole("main")).toContainText("12,345 used this cycle, with no ceiling");
});

test("Health names the setting that an upstream lacks", async ({ page }) => {
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/health");
  await expect(page.getByText("Calls to Images get 502, as FAREBOX_UPSTREAM_URL_IMAGES is not set.")).toBeVisible();
});

test("a plan's card and operations from OpenAPI go into the draft", async ({ page }) => {
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/catalog/plans/pro");
  await checkPage(page, "admin-plan-card");
  await page.getByLabel("Features").fill("1,000 seats\nEmail support");
  await page.getByRole("button", { name: /^Save/ }).click();
  await page.getByRole("button", { name: "From OpenAPI" }).click();
  const buffer = Buffer.from("openapi: 3.1.0\npaths: { /lookup: { get: {} }, /pets: { get: { summary: List pets } } }");
  await page.getByLabel("Document").setInputFiles({ name: "api.yaml", mimeType: "text/yaml", buffer });
  await checkPage(page, "admin-from-openapi");
  await page.getByRole("button", { name: "Add to the draft" }).click();
  await expect(page.getByRole("dialog")).toContainText(/Added 1 operation.*Left out 1 route/);
  await page.goto("/admin/catalog/review");
  await expect(page.getByRole("main")).toContainText("1,000 seats; Email support");
  await expect(page.getByRole("main")).toContainText("List pets");
});
