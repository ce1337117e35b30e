// Catalogs that a seller starts from: the cookbook's recipe that needs a server, and a draft from OpenAPI.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { addFromOpenApi } from "@/lib/admin/catalog/add-from-openapi";
import { readDraft } from "@/lib/admin/catalog/catalog-draft";
import { adminActor } from "@/lib/audit";
import { parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { send } from "../support/http";
import { root } from "../support/root";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const [, recipe] = readFileSync(join(root, "docs/cookbook.md"), "utf8").split("\n## Long jobs");
const [, CATALOG] = /```yaml\n(.*?)```/s.exec(recipe);
let farebox: TestFarebox;

beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG });
});
afterAll(() => farebox.stop());

test("the cookbook's long job is held, and captured an hour later", async () => {
  await farebox.setClock("2027-03-10T12:00:00Z");
  const { id, usage } = await farebox.customer("free");
  const [hold, capture] = [...recipe.matchAll(/api\/v1(\S+).*?-d '(.*?)'\n# (.*?)\n/gs)];
  const held = await farebox.seller("POST", hold[1], hold[2].replace("ACCOUNT_ID", id));
  expect(held.json).toMatchObject(JSON.parse(`{${hold[3]}}`));
  await farebox.setClock("2027-03-10T13:00:00Z");
  const charged = await farebox.seller("POST", capture[1].replace("HOLD_ID", held.json.id), capture[2]);
  expect(charged.json).toMatchObject(JSON.parse(`{${capture[3]}}`));
  expect(await usage()).toMatchObject({ credits_remaining: 760, credits_held: 0 });
});

test("an OpenAPI document adds to the draft only what it lacks", async () => {
  const add = (file) => addFromOpenApi(farebox.runtime, adminActor({ email: "admin@example.com" }), file);
  const paths = {
    "/crawls/{name}": { get: {} },
    "/sites": { get: { operationId: "crawl" } },
    "/v2/usage": { get: {} },
  };
  const components = { securitySchemes: { key: { type: "apiKey", in: "query", name: "key" } } };
  const file = Buffer.from(JSON.stringify({ openapi: "3.0.3", paths, components }));
  expect(await add(file)).toEqual({
    summary: "Added 1 operation and 1 place for a key to the draft",
    notes: [expect.stringContaining("usage_path"), "Left out 1 route that the draft has already."],
  });
  const { source } = await readDraft(farebox.runtime);
  expect(source).toContain(CATALOG);
  const { operations, apiKeyFrom } = parseCatalog(source);
  expect([[...operations.keys()], apiKeyFrom]).toEqual([["jobs", "crawl", "crawl-2"], [{ query: "key" }]]);
  expect((await add(file)).summary).toBe("Added 0 operations to the draft");

  await add((await send(farebox.url, "GET", "/api/openapi.json")).bytes);
  expect(parseCatalog((await readDraft(farebox.runtime)).source).operations.size).toBeGreaterThan(40);
});
