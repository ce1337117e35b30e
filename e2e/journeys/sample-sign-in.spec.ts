import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { eventually } from "../support/eventually";
import { send } from "../support/http";
import { freePort } from "../support/ports";
import { root } from "../support/root";
import { checkPage, expect, test } from "./support";

let port: number;
let stop: () => Promise<void>;

test.beforeAll(async () => {
  const folder = mkdtempSync(join(tmpdir(), "farebox-demo-"));
  port = await freePort();
  const env = { PORT: `${port}`, FAREBOX_GATEWAY_PORT: `${await freePort()}`, FAREBOX_DATA_DIR: folder };
  const args = [join(root, "dist", "cli.js"), "demo"];
  const demo = spawn(process.execPath, args, { cwd: folder, env, stdio: ["ignore", "ignore", "inherit"] });
  const ended = once(demo, "close");
  stop = async () => {
    demo.kill();
    await ended;
    rmSync(folder, { recursive: true, force: true });
  };
  await eventually(async () => (await send(`http://127.0.0.1:${port}`, "GET", "/api/health")).status === 200, 170_000);
});
test.afterAll(() => stop());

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
  await page.getByRole("link", { name: "Keys", exact: true }).click();
  await expect(page.getByRole("table", { name: "Active keys" })).toContainText(/[1-9][\d,]* credits/);
  await checkPage(page, "demo-keys");

  await page.getByRole("button", { name: "Sign out" }).click();
  await page.getByRole("button", { name: "Enter as the admin" }).click();
  await expect(page).toHaveURL(`http://127.0.0.1:${port}/admin`);
  await expect(page.getByRole("link", { name: "Accounts", exact: true })).toBeVisible();
});
