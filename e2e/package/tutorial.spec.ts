import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { checkPage, expect, test } from "../journeys/support";
import { eventually } from "../support/eventually";
import { freePort } from "../support/ports";
import { root } from "../support/root";
import { Reader } from "./reader";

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
test.afterEach(() => reader.stopAll());
test.afterAll(() => rmSync(home, { recursive: true, force: true }));

test("the tarball installs elsewhere, and holds no source, secret or build cache", async () => {
  await reader.run(reader.take().replace("..", home));
  reader.folder = join(home, "clone");
  mkdirSync(reader.folder);
  await reader.run();
  reader.folder = join(home, "billing");
  const held = await reader.run("ls -A node_modules/farebox node_modules/farebox/.next");
  expect(held.split("\n").filter((name) => /^(lib|app|e2e|cache|\.env|\.farebox.*)$/.test(name))).toEqual([]);
});

test("the installed demo prints a curl line that works", async ({ page }) => {
  reader.folder = join(home, "billing", "demo");
  mkdirSync(reader.folder);
  const settings = `PORT=${await freePort()} FAREBOX_GATEWAY_PORT=${await freePort()}`;
  const demo = await reader.start(/curl .*\n/, `${settings} npx farebox demo`);
  const [curl] = /curl .*/.exec(demo.output);
  expect(await reader.run(`${curl} --silent --include`)).toMatch(/x-credits-request: [1-9]/i);
  await page.goto(`http://127.0.0.1:${/PORT=(\d+)/.exec(settings)[1]}/pricing`);
  await expect(page.getByRole("heading", { name: "Standard" }).first()).toBeVisible();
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
  await expect.soft(page.getByRole("main")).toContainText(/Monthly recurring\s*\$10\.00.*Top-up revenue\s*\$5\.00/);
  await reader.run();
  expect(reader.isAtEnd).toBe(true);

  await page.goto(`${url}/api/reference`);
  await checkPage(page, "api-reference");
});
