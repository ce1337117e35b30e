import { readFileSync } from "node:fs";
import { inspect } from "node:util";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { SELLER_API } from "@/lib/api/seller/api";
import { renderSdkTypes, SDK_TYPES_FILE } from "@/scripts/sdk-types";
import { all, Farebox, FareboxError } from "@/sdk/src/index";
import { SERVICE_KEY } from "../support/site";
import { startFarebox, type TestFarebox } from "../support/start-farebox";
import { CATALOG } from "./support/catalog";
import { startLink } from "./support/link";

const link = await startLink();
const clientWith = (options = {}) => new Farebox({ url: link.url, serviceKey: SERVICE_KEY, ...options });
const client = clientWith();
const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );
const newAccount = async (plan = "basic") => (await client.createAccount({ name: "Example Maps", plan })).id;
const usedBy = async (account) => (await client.getAccountUsage(account)).credits_used;
let farebox: TestFarebox;

beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG });
  link.target = farebox.url;
});
beforeEach(() => link.mend());
afterAll(async () => {
  link.close();
  await farebox.verify().finally(farebox.stop);
});

it("has the seller API's types: if not, run `npm run sdk:types`", () => {
  expect(readFileSync(SDK_TYPES_FILE, "utf8")).toBe(renderSdkTypes());
});

it("reaches every route of the seller API that is not for middleware or operators", async () => {
  await client.checkAccount({ name: "Example Maps", plan: "basic" });
  const { id } = await client.createAccount({ name: "Example Maps", plan: "tiny", external_id: "a&b=c é" });
  expect((await client.listAccounts({ external_id: "a&b=c é" })).data).toMatchObject([{ id }]);
  await client.updateAccount(id, { members: ["owner@example.com"] });
  expect((await client.listMembers(id)).data).toEqual([{ email: "owner@example.com", role: "owner" }]);
  expect((await client.findAccounts({ external_ids: ["a&b=c é"] })).data).toMatchObject([{ id }]);
  expect((await client.importToAccount(id, { name: "Maps" })).changes).toMatchObject([
    { field: "name", applied: false },
  ]);
  await expect(client.listStripeSubscriptions({ stripe_customer: "cus_1" })).rejects.toThrow("Payments are off");
  await client.moveAccount(id, { plan: "basic", when: "now" });
  expect((await client.getAccount(id)).plan).toBe("basic");
  const trial = await client.startTrial(await newAccount(), { plan: "tiny" });
  const extended = await client.extendTrial(trial.id, { days: 1 });
  expect(Date.parse(extended.trial_ends_at) - Date.parse(trial.trial_ends_at)).toBe(86_400_000);

  const first = await client.createKey(id, { name: "First" });
  await client.updateKey(first.id, { budget: 900 });
  const { key, id: keyId } = await client.rollKey(first.id);
  expect(await client.findKey({ key })).toMatchObject({ id: keyId, budget: 900 });

  const charge = await client.createCharge({ api_key: key, operation: "rows", outputs: { rows: 7 } });
  expect(charge).toMatchObject({ charged: 7, remaining: 993 });
  const outage = { from: "2020-01-01", to: "2999-01-01", reason: "Outage", account: id };
  expect(await client.previewReversal(outage)).toMatchObject({ accounts: 1, charges: 1 });
  expect((await client.reverseCharge(charge.id)).credits).toBe(-7);
  expect((await client.getCharge(charge.id)).reversed).toBe(true);
  const reversal = await client.createReversal({ ...outage, to: "2020-01-02" });
  expect((await client.getReversal(reversal.id)).reason).toBe("Outage");
  expect((await client.listAudit({ account: id, limit: 1 })).data[0].action).toBe("credits.charges_reversed");
  const charges = [0, 5000].map((credits) => ({ id: `job-${credits}`, account: id, credits }));
  expect((await client.createCharges({ charges })).results).toMatchObject([
    { status: 201, charged: 0 },
    { status: 402, error: "insufficient_credits" },
  ]);
  const hold = await client.createHold({ account: id, operation: "rows", inputs: { limit: 20 } });
  expect((await client.captureHold(hold.id, { outputs: { rows: 4 } })).charged).toBe(4);
  expect((await client.releaseHold((await client.createHold({ account: id, credits: 5 })).id)).released).toBe(5);
  await client.createGrant(id, { credits: 50, reason: "Order 7", paid: { amount: "5.00", reference: "TRF-7" } });
  expect((await client.listPayments(id)).data).toMatchObject([{ kind: "elsewhere", paid: "5.00", reference: "TRF-7" }]);
  await client.takeBackCredits(id, { credits: 20, reason: "Too many" });
  expect((await client.getAccountUsage(id, { pool: "api" })).credits_remaining).toBe(1026);
  expect((await client.getAccountDailyUsage(id)).data.reduce((sum, day) => sum + day.credits, 0)).toBe(4);
  expect((await client.listAlerts(id)).data).toMatchObject([{ kind: "calls_refused", pool: "api" }]);
  expect((await client.listRefusals(id, { operation: "unknown" })).data).toEqual([]);
  expect((await client.listStatements(id, { limit: 1 })).data).toMatchObject([{ opening: 0 }]);
  expect((await client.getRevenue({ month: "2020-01" })).earned.total).toBe("0.00");
  expect(await client.getRevenue({ month: "2020-01", by: "account" })).toEqual({ data: [], next_cursor: null });
  const kinds = [];
  for await (const entry of all((page) => client.listEntries(id, { ...page, limit: 2 }))) kinds.push(entry.kind);
  expect(kinds).toEqual(["take_back", "grant", "charge", "charge", "reversal", "charge"]);

  await client.revokeKey(keyId);
  expect((await client.listKeyActivity(id, { limit: 1 })).data).toMatchObject([{ action: "revoked", key_id: keyId }]);
  expect((await client.listKeys(id)).data.map(({ status }) => status)).not.toContain("active");
  expect((await client.closeAccount(id)).closed_at).not.toBeNull();
  const { version, source } = await client.getCatalog();
  expect((await client.publishCatalog(`${source}# é\n`, { based_on: version })).source).toBe(`${source}# é\n`);
  expect((await client.createServiceKey({ name: "Worker", scopes: ["meter"] })).key).toMatch(/^fbs_/);
  expect((await client.previewCatalog(source)).changes).toEqual([]);
  expect((await client.publishCatalog(source, { effective_at: "2999-01-01" })).version).toBe(version + 2);
  await client.callOffCatalog();

  const wanted = SELLER_API.routes.filter(({ tag }) => tag !== "Middleware" && tag !== "Installation");
  expect(wanted.map(({ name }) => name).filter((name) => !(name in client))).toEqual([]);
});

describe("retries", () => {
  it.each(["drop", "lose-reply", 502, 500])("charge once after %s", async (fault) => {
    const account = await newAccount();
    link.fail(/charges/, fault, 2);
    expect(await client.createCharge({ account, credits: 30 })).toMatchObject({ charged: 30, remaining: 970 });
    const keys = link.seen.filter(({ path }) => path.endsWith("/charges")).map(({ key }) => key);
    expect([keys.length, new Set(keys).size, await usedBy(account)]).toEqual([3, 1, 30]);
  });

  it("give up with the key that makes a later try safe", async () => {
    const account = await newAccount();
    link.fail(/charges/, "lose-reply");
    const error = await failureOf(client.createCharge({ account, credits: 30 }));
    expect([error instanceof FareboxError, error.code, error.unreachable]).toEqual([true, "unreachable", true]);
    link.mend();
    await client.createCharge({ account, credits: 30 }, { idempotencyKey: error.idempotencyKey });
    await client.createCharge({ account, credits: 30 });
    expect(await usedBy(account)).toBe(60);
  });

  it("give a key that works when the answer with its secret was lost", async () => {
    const account = await newAccount();
    link.fail(/keys$/, "lose-reply", 1);
    const { key } = await client.createKey(account, { name: "First" });
    expect((await client.createCharge({ api_key: key, credits: 1 })).charged).toBe(1);
    expect((await client.listKeys(account)).data.filter(({ status }) => status === "active")).toHaveLength(1);
  });

  it("leave alone a key that the caller's own idempotency key made earlier", async () => {
    const account = await newAccount();
    const make = () => client.createKey(account, { name: "First" }, { idempotencyKey: `key-for-${account}` });
    const [first, second] = [await make(), await make()];
    expect([second.id, second.key, second.status]).toEqual([first.id, undefined, "active"]);
  });

  it("stop at a timeout, and at the caller's signal", async () => {
    link.fail(/./, "hang");
    expect((await failureOf(clientWith({ timeoutMs: 50, retries: 0 }).getCatalog())).message).toMatch(
      /no answer in 50 ms/,
    );
    expect((await failureOf(client.getCatalog({ signal: AbortSignal.timeout(50) }))).name).toBe("TimeoutError");
  });
});

describe("errors", () => {
  it("carry a refusal's code, details and headers, and are not retried", async () => {
    const account = await newAccount("tiny");
    link.mend();
    expect(await failureOf(client.createCharge({ account, credits: 11 }))).toMatchObject({
      code: "insufficient_credits",
      status: 402,
      details: { required: 11, remaining: 10 },
      headers: { "x-credits-remaining": "10" },
      unreachable: false,
    });
    expect(link.seen).toHaveLength(1);
  });

  it("have the same code for running out where the catalog answers 429", async () => {
    await client.publishCatalog(CATALOG.replace("metadata: true", "exhausted: 429"));
    const error = await failureOf(client.createCharge({ account: await newAccount("tiny"), credits: 11 }));
    expect(error).toMatchObject({ code: "insufficient_credits", status: 429, details: { limit: 10, used: 0 } });
  });

  it.each([200, 302, 404])("say that the address is wrong when something else answers %i", async (status) => {
    link.fail(/./, status);
    expect(await failureOf(client.getCatalog())).toMatchObject({
      code: "unexpected_answer",
      message: expect.stringMatching(/Check url/),
    });
    expect(link.seen).toHaveLength(1);
  });

  it("name a wrong option or id before anything is sent", async () => {
    expect(() => clientWith({ url: "localhost:3000" })).toThrow(/^url must/);
    expect(() => clientWith({ serviceKey: undefined })).toThrow(/^serviceKey must/);
    expect(() => clientWith({ retries: -1 })).toThrow(/^retries must/);
    for (const id of [undefined, "", "../catalog"]) await expect(client.getAccount(id)).rejects.toThrow(/needs an id/);
    expect(link.seen).toEqual([]);
  });

  it("never show the service key, and take an address with /api/v1 after it", async () => {
    const other = clientWith({ url: `${link.url}/api/v1/`, serviceKey: "not-the-service-key\n" });
    const error = await failureOf(other.getCatalog());
    expect(error.code).toBe("invalid_service_key");
    expect(inspect([other, error], { depth: 9, showHidden: true })).not.toContain("not-the-service-key");
  });
});
