import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { formatMoney } from "@/lib/kit/format";
import { addMonths, isoTime } from "@/lib/kit/time";
import { checkPage, expect, test } from "../journeys/support";
import { eventually } from "../support/eventually";
import { send } from "../support/http";
import { freePort } from "../support/ports";
import { collectedIn } from "../support/revenue";
import { root } from "../support/root";
import { Reader, type Running } from "./reader";

// The tutorial's commands are run as they are written, from a tarball, outside the checkout. Only the ports differ.

test.describe.configure({ mode: "serial", timeout: 600_000 });

const home = mkdtempSync(join(tmpdir(), "farebox-package-"));
const ports: Record<string, number> = {};
let reader: Reader;

test.beforeAll(async () => {
  for (const usual of [3000, 3001, 8080, 12111]) ports[usual] = await freePort();
  const tutorial = readFileSync(join(root, "docs", "tutorial.md"), "utf8");
  reader = new Reader(
    tutorial.replace(/\b(3000|3001|8080|12111)\b/g, (usual) => `${ports[usual]}`),
    root,
  );
});
test.afterAll(async () => {
  await reader.stopAll();
  rmSync(home, { recursive: true, force: true });
});

test("the tarball installs elsewhere, and holds no source, secret or build cache", async () => {
  await reader.run(reader.take().replace("..", home));
  reader.folder = join(home, "clone");
  mkdirSync(reader.folder);
  await reader.run();
  reader.folder = join(home, "billing");
  const held = await reader.run("ls -A node_modules/farebox node_modules/farebox/.next");
  expect(held.split("\n").filter((name) => /^(lib|app|e2e|cache|\.env|\.farebox.*)$/.test(name))).toEqual([]);
});

// Making the demo's history is slow, so all that needs the demo's pages is tested on this one start.
test.describe("the installed demo", () => {
  let port: number;
  let demo: Running;

  test.beforeAll(async () => {
    test.setTimeout(600_000);
    reader.folder = join(home, "billing", "demo");
    mkdirSync(reader.folder);
    port = await freePort();
    demo = await reader.start(/curl .*\n/, `PORT=${port} FAREBOX_GATEWAY_PORT=${await freePort()} npx farebox demo`);
  });
  test.afterAll(() => reader.stopAll());

  test("prints a curl line that works", async ({ page }) => {
    const [curl] = /curl .*/.exec(demo.output);
    expect(await reader.run(`${curl} --silent --include`)).toMatch(/x-credits-request: [1-9]/i);
    await page.goto(`http://127.0.0.1:${port}/pricing`);
    await expect(page.getByRole("heading", { name: "Standard" }).first()).toBeVisible();
  });

  test("once a page has been served, the API still answers a client that offers HTTP/2, as Java's does", async () => {
    const origin = `http://127.0.0.1:${port}`;
    expect((await send(origin, "GET", "/")).status).toBe(200);
    const headers = { connection: "Upgrade, HTTP2-Settings", upgrade: "h2c", "http2-settings": "AAEAAEAAAAIAAAAB" };
    const answer = await send(origin, "POST", "/api/v1/charges", { headers, body: { credits: 1 } });
    expect([answer.status, answer.json.error]).toEqual([401, "invalid_service_key"]);
  });

  test("in the demo one click signs in, also for whoever types localhost", async ({ page }) => {
    await page.goto(`http://localhost:${port}/`);
    await checkPage(page, "demo-start");
    await page.getByRole("button", { name: "Enter as a sample customer" }).click();
    await expect(page).toHaveURL(`http://127.0.0.1:${port}/dashboard`);
    await expect(page.getByRole("link", { name: "Keys", exact: true })).toBeVisible();
    await page.reload();
    await expect(page).toHaveURL(/\/dashboard\?account=acc_\w+$/);
    await page.getByRole("link", { name: "Keys", exact: true }).click();
    await expect(page.getByRole("table", { name: "Active keys" })).toContainText(/[1-9][\d,]* credits/);
    await checkPage(page, "demo-keys");

    await page.getByRole("button", { name: "Sign out" }).click();
    await page.getByRole("button", { name: "Enter as the admin" }).click();
    await expect(page).toHaveURL(`http://127.0.0.1:${port}/admin`);
    await expect(page.getByRole("link", { name: "Accounts", exact: true })).toBeVisible();
  });

  test("an admin closes last month, whose cash is what the stand-in collected", async ({ page }) => {
    await page.goto(`http://127.0.0.1:${port}/`);
    await page.getByRole("button", { name: "Enter as the admin" }).click();
    await page.getByRole("link", { name: "Revenue", exact: true }).click();
    await expect(page.getByRole("heading", { name: /\d{4} Closed$/ })).toBeVisible();
    await checkPage(page, "demo-revenue");

    const month = isoTime(addMonths(Date.now(), -1)).slice(0, 7);
    const collected = collectedIn(join(reader.folder, ".farebox-demo", "property-data", "payments.json"), month);
    const cash = formatMoney(BigInt(collected), "usd");
    const inTable = page.getByRole("table", { name: "Cash and invoices by month" }).getByRole("link");
    await expect(inTable.nth(1)).toHaveText(cash);
    await inTable.nth(1).click();
    await expect(page.getByRole("heading", { name: `${cash} from` })).toBeVisible();
    await checkPage(page, "demo-revenue-accounts");

    const download = page.waitForEvent("download");
    await page.getByRole("link", { name: "Export CSV by account" }).click();
    const rows = parse(readFileSync(await (await download).path()), { bom: true, columns: true });
    expect(rows.reduce((sum, row) => sum + Math.round(row.Cash * 100), 0)).toBe(collected);

    await page.getByRole("table", { name: "Accounts behind the figure" }).getByRole("link").first().click();
    await expect(page.getByRole("table", { name: "Payments behind the figure" })).toContainText(/pay_\w+/);
    await checkPage(page, "demo-revenue-payments");
  });
});

test("the tutorial leads from an API to a paid top-up", async ({ page }) => {
  const press = (name: string) => page.getByRole("button", { name, exact: true }).last().click();
  const goTo = (name: string) => page.getByRole("navigation", { name: "Main" }).getByRole("link", { name }).click();
  const url = `http://127.0.0.1:${ports[3000]}`;
  reader.folder = join(home, "billing");
  await reader.run();
  await reader.start("The API is ready");
  await reader.run();
  await reader.run();
  await reader.start("Simulated payments are ready");
  const server = await reader.start("Farebox is ready");

  const signIn = async (email: string) => {
    await page.goto(`${url}/sign-in`);
    await page.getByLabel("Email").fill(email);
    await press("Send me a sign-in link");
    const printed = new RegExp(`^\\| To: ${email}$.*?^\\| (http\\S+)`, "ms");
    await page.goto(await eventually(() => printed.exec(server.output)?.[1]));
    await press("Sign in");
  };

  await signIn("customer@example.com");
  await goTo("Keys");
  await press("Create key");
  await page.getByRole("dialog").getByLabel("Name").fill("First key");
  await page.getByRole("dialog").getByRole("button", { name: "Create key" }).click();
  const shown = await page
    .getByRole("dialog")
    .getByText(/fbx_\w{64}/)
    .first()
    .innerText();
  await press("Done");
  expect(reader.take()).toBe("export KEY=...\n");
  reader.env.KEY = /fbx_\w{64}/.exec(shown)[0];

  await reader.run();
  await goTo("Requests");
  await expect.soft(page.getByRole("link", { name: "Book search" }).first()).toBeVisible();
  await reader.run();

  await goTo("Billing");
  await press("Subscribe to Pro");
  await press("Go to payment");
  await page.getByLabel("Card that pays").check();
  await press("Pay");
  await expect(page.getByText("Payment received: $10.00")).toBeVisible();
  await press("Turn on auto top-up");
  await page.getByRole("dialog").getByLabel("Spending cap").fill("20");
  await press("Agree and save");
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await reader.run();
  await page.reload();
  await expect.soft(page.getByRole("table", { name: "All payments" }).getByText("$5.00").first()).toBeVisible();
  await press("Sign out");
  await page.waitForURL("**/sign-in");
  await signIn("owner@example.com");
  await press("Refresh");
  await expect.soft(page.getByRole("main")).toContainText(/for top-ups\s*\$5\.00.*Monthly recurring\s*\$10\.00/);
  await reader.run();
  expect(reader.isAtEnd).toBe(true);

  await page.goto(`${url}/api/reference`);
  await checkPage(page, "api-reference");
});
