// The manual's recipe for a plain server, without systemd. It builds Farebox, so only `npm run test:newest` runs it.
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { clientOf } from "../support/client";
import { send } from "../support/http";
import { root } from "../support/root";
import { makeSite } from "../support/site";
import { Reader } from "./reader";

it("installs from a git address, migrates, and serves pages and calls", { timeout: 1_800_000 }, async () => {
  const [folder, site] = [mkdtempSync(join(tmpdir(), "farebox-from-git-")), await makeSite({})];
  const reader = new Reader("", folder);
  onTestFinished(async () => {
    await reader.stopAll().finally(site.remove);
    rmSync(folder, { recursive: true, force: true });
  });
  writeFileSync(join(folder, "package.json"), "{}");
  await reader.run(`npm install git+${pathToFileURL(root)}`);
  for (const [name, value] of Object.entries(site.env)) appendFileSync(join(folder, ".env"), `${name}=${value}\n`);
  expect(await reader.run("npx farebox migrate")).toContain("Applied 0001_core");
  const command = /^ExecStart=\/opt\/billing\/(.*)/m.exec(readFileSync("docs/deployment.md", "utf8"))[1];
  await reader.start(site.url, command);

  const customer = await clientOf(site).customer("standard");
  expect(await customer.call("GET", "/v1/crime-data")).toMatchObject({ status: 200, charged: 10 });
  expect(await send(site.url, "GET", "/pricing")).toMatchObject({
    status: 200,
    text: expect.stringContaining("Standard"),
  });
  expect(await reader.run("npx farebox verify")).toContain("adds up");
  // The tests' database has fsync off, which is the one problem.
  expect(await reader.run("npx farebox doctor 2>&1 || true")).toMatch(
    /Set fsync = on.*leads to the gateway.*Found 1 problem /s,
  );
});
