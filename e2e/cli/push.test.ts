import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { CATALOG } from "../faults/support/catalog";
import { runFarebox } from "../support/run-command";
import { SERVICE_KEY } from "../support/site";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const folder = mkdtempSync(join(tmpdir(), "farebox-push-"));
let farebox: TestFarebox;
beforeAll(async () => {
  farebox = await startFarebox({
    catalog: CATALOG,
    env: { FAREBOX_MAX_REQUEST_BYTES: "30000", FAREBOX_LOG_LEVEL: "silent" },
  });
});
afterAll(async () => {
  await farebox?.verify().finally(farebox.stop);
  rmSync(folder, { recursive: true, force: true });
});

function push(lines: string[]) {
  writeFileSync(join(folder, "usage"), lines.join("\n"));
  return runFarebox(folder, ["charges", "push", "usage"], {
    FAREBOX_URL: farebox.url,
    FAREBOX_SERVICE_KEY: SERVICE_KEY,
  });
}

it("charges the good rows of a file, and the rest once they are corrected, in either format", async () => {
  const customer = await farebox.customer("large");
  const line = (id, more = {}) => JSON.stringify({ id, account: customer.id, credits: 2, ...more });
  const huge = { description: "x".repeat(30_000) };
  const first = await push([line("a"), line("b", { account: "acc_1" }), "{", line("c", huge), line("d"), line("a")]);
  expect([first.code, first.stdout]).toEqual([1, "Pushed: 2 charged, 1 charged before, 3 refused, of 6 rows.\n"]);
  expect(first.stderr).toMatch(/^Row 2: There is no such account.*\nRow 3: This line.*\nRow 4: .*\nSent 6 of 6\n/);

  const second = await push(["id,account,credits", ...["a", "b", "c", "d"].map((id) => `${id},${customer.id},2`)]);
  expect([second.code, second.stdout]).toEqual([0, "Pushed: 2 charged, 2 charged before, 0 refused, of 4 rows.\n"]);
  expect((await customer.usage()).credits_used).toBe(8);
});

it("stops where Farebox cannot go on, and a second run charges only the rest", async () => {
  const customer = await farebox.customer("large");
  const lines = Array.from({ length: 700 }, (_, n) =>
    JSON.stringify({ id: `n${n}`, account: customer.id, credits: 1 }),
  );
  const { ledger } = farebox.runtime;
  const submit = ledger.submit.bind(ledger);
  let left = 600;
  const broken = vi
    .spyOn(ledger, "submit")
    .mockImplementation((...command) => (left-- > 0 ? submit(...command) : Promise.reject(new Error("Broken"))));
  const first = await push(lines).finally(() => broken.mockRestore());
  expect([first.code, first.stderr]).toEqual([
    3,
    expect.stringMatching(/Sent 500 of 700\n.*Row 601 got 500.*600 charged/s),
  ]);

  expect((await push(lines)).stdout).toBe("Pushed: 100 charged, 600 charged before, 0 refused, of 700 rows.\n");
  expect((await customer.usage()).credits_used).toBe(700);
});
