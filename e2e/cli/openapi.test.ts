import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { run } from "../../scripts/build.js";
import { ROUTES } from "../support/checked-api";
import { send } from "../support/http";
import { SERVICE_KEY } from "../support/site";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const folder = mkdtempSync(join(tmpdir(), "farebox-openapi-"));
let farebox: TestFarebox;

const inFolder = run({ cwd: folder });

beforeAll(async () => {
  farebox = await startFarebox();
  writeFileSync(join(folder, "openapi.json"), (await send(farebox.url, "GET", "/api/openapi.json")).text);
});
afterAll(async () => {
  await farebox?.stop();
  rmSync(folder, { recursive: true, force: true });
});

it("passes Redocly's lint with no warning", async () => {
  const { stdout } = await inFolder`redocly lint openapi.json --format=json`;
  expect(JSON.parse(stdout)).toMatchObject({ totals: { errors: 0, warnings: 0 }, problems: [] });
});

it("yields a client whose types take a real charge, and which makes it", async () => {
  await inFolder`redocly generate-client openapi.json --output client.ts`;
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  writeFileSync(
    join(folder, "use.ts"),
    `import { client } from "./client.js";
    client.configure({ auth: { bearer: "${SERVICE_KEY}" } });
    const { id } = await client.createAccount({ body: { name: "Generated Client", plan: "standard" } });
    const inputs = { include_crime_details: true };
    const body = { account: id, operation: "crime-data", inputs, outputs: { incidents: 11 } };
    const charge = await client.createCharge({ body, headers: { "Idempotency-Key": "generated" } });
    const amounts: [number, number | null] = [charge.charged, charge.remaining];
    console.log(JSON.stringify(amounts));`,
  );
  await inFolder`tsc --strict --module nodenext --target es2023 --skipLibCheck use.ts`;
  expect((await inFolder`node use.js`).stdout).toBe("[13,987]");
});

it("has a page that lists every route, needs no key, and loads nothing", async () => {
  const { status, headers, text } = await send(farebox.url, "GET", "/api/reference");
  expect(status).toBe(200);
  expect(headers["content-security-policy"]).toContain("default-src 'none'");
  for (const { route, path } of ROUTES) expect(text).toContain(`<b>${route.method}</b> ${path}<`);
  const links = [...text.matchAll(/(?:href|src)="([^"]*)"/g)].map(([, link]) => link);
  expect(links.filter((link) => !(link.startsWith("#") && text.includes(`id="${link.slice(1)}"`)))).toEqual([
    "data:,",
    "/api/openapi.json",
  ]);
});
