// What the presets' sellers promise a caller who is refused.
import { afterAll, beforeAll, expect, test } from "vitest";
import { checkDraft } from "@/lib/admin/catalog/catalog-draft";
import { readCatalogSource } from "@/lib/catalog/presets";
import { ROOT } from "@/lib/catalog/testing/support";
import { startStandIn } from "@/lib/stripe-stand-in";
import { expected } from "../support/http";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const stripe = await startStandIn();
let farebox: TestFarebox;
beforeAll(async () => {
  farebox = await startFarebox({
    catalog: "permit-search",
    env: { ...stripe.env, FAREBOX_MAX_CATALOG_BYTES: "4000000" },
  });
  await farebox.setClock("2027-03-01T10:00:00Z");
});
afterAll(() =>
  farebox
    .verify()
    .finally(farebox.stop)
    .finally(() => stripe.close()),
);

const publish = async (edit) =>
  expected(200, await farebox.seller("PUT", "/catalog", edit(readCatalogSource("permit-search", ROOT)), YAML));
const YAML = { "content-type": "application/yaml" };

async function withLeft(left, plan = "trial", fields = {}) {
  const customer = await farebox.customer(plan, fields);
  expected(201, await customer.charge((await customer.usage()).credits_remaining - left));
  return customer;
}

test("a search that could cost too much is told the size that fits, under every limit at once", async () => {
  const customer = await withLeft(53);
  const search = async (headers?) => (await customer.call("GET", "/v2/permits/search?size=100", { headers })).json;
  expect(await search()).toMatchObject({
    required: 100,
    fits: { size: 53 },
    message: expect.stringMatching(/^This call could cost up to 100 credits, and 53 are left\..* size=53 would fit\.$/),
  });
  expect(await search({ "x-credits-max": "80" })).toMatchObject({ error: "over_max_credits", fits: { size: 53 } });
  expected(200, await farebox.seller("PATCH", `/keys/${customer.keyId}`, { budget: 20 }));
  expect(await search()).toMatchObject({ error: "key_budget_exceeded", fits: { size: 20 } });
  const reply = { body: { items: [] } };
  expect((await customer.call("GET", "/v2/permits/search?size=20", { reply })).status).toBe(200);
});

test("an account that has run out is advised only what it can do", async () => {
  const refusal = async (plan, size) =>
    (await (await withLeft(0, plan)).call("GET", `/v2/permits/search?size=${size}`)).json;
  const [trial, beyond, growth] = [await refusal("trial", 1), await refusal("trial", 251), await refusal("growth", 1)];
  expect(trial.message).toBe(
    `This call could cost up to 1 credit, and 0 are left. Upgrade or wait for spent credits to come back, from ${trial.resets_at}.`,
  );
  expect(trial.fits).toBeUndefined();
  expect(beyond.message).toMatch(/left\. Upgrade\.$/);
  expect(growth.message).toMatch(/left\. Buy credits or wait /);
});

test("a refusal names an input as the caller writes it", async () => {
  await publish((source) => source.replace("min: 1, default: 50", "from: _limit, default: 50"));
  const customer = await withLeft(53, "trial", { overrides: { input_caps: { size: 200 } } });
  const search = async (limit) => (await customer.call("GET", `/v2/permits/search?_limit=${limit}`)).json;
  expect(await search(201)).toMatchObject({ parameter: "_limit", message: expect.stringMatching(/^_limit is 201/) });
  expect((await search(100)).fits).toEqual({ _limit: 53 });
});

test("running out under 429 says when credits come back, and what was required while some remain", async () => {
  await publish((source) => source.replace("exhausted: 402", "exhausted: 429").replace("    cycle: rolling-30d\n", ""));
  const [some, none] = [await withLeft(2), await withLeft(0)];
  const body = { error: "Monthly credit limit exceeded", limit: 250, resets_at: "2027-04-01T00:00:00Z" };
  const answer = await some.call("GET", "/v2/permits?id=1,2,3");
  expect([answer.status, answer.json]).toEqual([429, { ...body, used: 248, required: 3 }]);
  expect(answer.headers["retry-after"]).toBe(String(31 * 86_400 - 10 * 3600));
  expect((await none.call("GET", "/v2/permits?id=1")).json).toEqual({ ...body, used: 250 });
});

test("a catalog may be as large as FAREBOX_MAX_CATALOG_BYTES says", async () => {
  const padded = (bytes) => `${readCatalogSource("permit-search", ROOT)}#`.padEnd(bytes, "x");
  expect((await farebox.seller("PUT", "/catalog", padded(4_000_000), YAML)).status).toBe(200);
  expect((await farebox.seller("PUT", "/catalog", padded(4_000_001), YAML)).status).toBe(413);
  const mistakes = async (bytes) => (await checkDraft(farebox.runtime, padded(bytes))).mistakes.length;
  expect([await mistakes(4_000_000), await mistakes(4_000_001)]).toEqual([0, 1]);
});
