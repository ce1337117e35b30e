// A seller's move, from Stripe's own exports to the renewals after it. The importer runs in this process, which is cheaper.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import pMap from "p-map";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { importCustomers } from "@/lib/cli/import/import-customers";
import { loadExport } from "@/lib/cli/rehearse";
import { Remote } from "@/lib/cli/remote";
import { DAY_MS } from "@/lib/kit/time";
import { startStandIn } from "@/lib/stripe-stand-in";
import { eventually } from "../support/eventually";
import { expected } from "../support/http";
import { runFarebox } from "../support/run-command";
import { SUBSCRIBERS, TIMEOUT } from "../support/runs";
import { SERVICE_KEY } from "../support/site";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const CATALOG = `format: 1
currency: usd
pools: { api: { name: API credits } }
signup_plan: free
plans:
  free: { name: Free, price: "0", allowance: { api: 100 } }
  standard: { name: Standard, price: "59.00", allowance: { api: 5000 }, stripe_prices: [price_standard] }
  pro: { name: Pro, price: "199.00", allowance: { api: 20000 }, stripe_prices: [price_pro] }
operations:
  search: { name: Search, routes: [GET /search], price: { base: 2 } }
`;
const CENTS = { standard: 4900, pro: 14_900, other: 900 };

const folder = mkdtempSync(join(tmpdir(), "farebox-move-"));
const file = join(folder, "export.csv");
const stripe = await startStandIn();
let farebox: TestFarebox;
let env: Record<string, string>;

beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG, env: stripe.env });
  env = { FAREBOX_URL: farebox.url, FAREBOX_SERVICE_KEY: SERVICE_KEY, STRIPE_API_URL: stripe.url };
  stripe.sendEventsTo(`${farebox.url}/api/stripe/webhook`);
  await goTo("2027-03-20T10:00:00Z");
});
afterAll(async () => {
  await farebox.verify().finally(farebox.stop).finally(stripe.close);
  rmSync(folder, { recursive: true, force: true });
});

async function goTo(time) {
  await farebox.setClock(time);
  stripe.setClock(time);
}

/** Saves the rows as a file, runs a command on it, and gives what that printed. */
async function printed(rows, command) {
  writeFileSync(file, stringify(rows, { header: true }));
  const lines = [];
  const spies = ["log", "error"].map((name) => vi.spyOn(console, name).mockImplementation((line) => lines.push(line)));
  await command().finally(() => spies.map((spy) => spy.mockRestore()));
  return lines.join("\n");
}
const runImport = (rows, options = {}) => printed(rows, () => importCustomers(new Remote(env), file, options));
const load = (rows) => printed(rows, () => loadExport(env, file, {}));

/** A row of Stripe's export of subscriptions, with its default columns. */
function exported(name, plan = "standard", { day = 15, ...more } = {}) {
  const start = `2027-03-${String(day).padStart(2, "0")} 09:00`;
  return {
    ...{
      id: `sub_${name}`,
      "Customer ID": `cus_${name}`,
      "Customer Description": "",
      "Customer Email": `${name}@example.com`,
    },
    ...{
      Plan: `price_${plan}`,
      Quantity: 1,
      Currency: "usd",
      Interval: "month",
      Amount: (CENTS[plan] / 100).toFixed(2),
    },
    ...{
      Status: "active",
      "Created (UTC)": start.replace("2027", "2026"),
      "Start Date (UTC)": start.replace("2027", "2026"),
    },
    ...{
      "Current Period Start (UTC)": start,
      "Current Period End (UTC)": start.replace("-03-", "-04-"),
      "Customer Name": "",
    },
    ...more,
  };
}
const find = async (body) => expected(200, await farebox.seller("POST", "/accounts/find", body)).data;
const accountOf = async (name) => (await find({ stripe_customers: [`cus_${name}`] }))[0];
const usageOf = async ({ id }) => expected(200, await farebox.seller("GET", `/accounts/${id}/usage`));

it("makes a subscriber to rehearse with, whom an account that was imported first adopts by its address", async () => {
  const own = [{ external_id: "007", name: "Maps", email: "Maps@example.com", plan: "standard", used: 360 }];
  await runImport(own, { unbilled: true });
  const [account] = await find({ external_ids: ["007"] });
  await farebox.seller("POST", "/charges", { account: account.id, credits: 40 });
  const { stdout } = await runFarebox(
    folder,
    ["stand-in", "subscribe", "price_pro", "149.00", "--email", "maps@example.com"],
    env,
  );
  const [row] = parse(stdout, { columns: true });

  expect(await runImport([row])).toContain(
    `Row 2: "007", found by its address, gets ${row["Customer ID"]}, ${row.id} and the plan pro in place of standard`,
  );
  expect(await find({ emails: ["maps@example.com"] })).toMatchObject([
    { id: account.id, name: "Maps", stripe_subscription: row.id },
  ]);
  const kept = { plan: "pro", credits_used: 400, credits_remaining: 19_600, resets_at: "2027-04-20T10:00:00Z" };
  expect(await usageOf(account)).toMatchObject(kept);
  expect((await farebox.seller("GET", `/accounts/${account.id}/usage/daily`)).json).toMatchObject({
    opening_balance: 360,
    data: expect.arrayContaining([expect.objectContaining({ date: "2027-03-20", credits: 40 })]),
  });
  expect(await runImport([{ ...own[0], plan: "pro", used: 300 }], { update: true })).toContain(
    "gets 300 used in place of 360. The 40 charged here count on top",
  );
  expect(await usageOf(account)).toMatchObject({ credits_used: 340 });
  expect(stripe.netAmount(row["Customer ID"])).toBe(CENTS.pro);
});

it("reads the export of customers, finds their subscriptions, and later takes the seller's own ids and keys", async () => {
  await load([
    exported("payer"),
    ...["left", "gone"].map((name) => exported(name, "standard", { Status: "canceled" })),
  ]);
  stripe.deleteCustomer("cus_gone");
  const customers = ["payer", "left", "gone"].map((name) => ({
    ...{ id: `cus_${name}`, Description: "", Email: `${name}@example.com`, Name: `The ${name}` },
    ...{ "Created (UTC)": "2026-01-05 08:00", Delinquent: "false", "Total Spend": "49.00" },
  }));
  expect(await runImport(customers)).toMatch(/Row 4: cus_gone was deleted at Stripe.*Imported: 2 accounts made/s);
  expect([await accountOf("payer"), await accountOf("left")]).toMatchObject([
    { external_id: "cus_payer", name: "The payer", plan: "standard", stripe_subscription: "sub_payer" },
    { external_id: "cus_left", plan: "free", stripe_subscription: null },
  ]);

  const own = [
    { external_id: "42", name: "The payer", email: "payer@example.com", plan: "free", api_key: "payers-own-key" },
  ];
  expect(await runImport(own, { update: true })).toMatch(
    /its plan is standard. That stays. A subscription pays.*0 accounts made, 1 updated/s,
  );
  const { account } = (await farebox.seller("POST", "/keys/find", { key: "payers-own-key" })).json;
  expect(await accountOf("payer")).toMatchObject({ id: account, external_id: "42", plan: "standard" });
});

it("adopts through the API, but never a second subscription, another account's, or a price with no plan", async () => {
  await load([exported("one"), exported("two"), exported("special", "other")]);
  const [first, second] = [await farebox.customer("free"), await farebox.customer("free")];
  const adopt = async ({ id }, name, more) =>
    (await farebox.seller("PATCH", `/accounts/${id}`, { stripe_subscription: `sub_${name}`, ...more })).json;
  for (const _twice of [1, 2])
    expect(await adopt(first, "one")).toMatchObject({ plan: "standard", stripe_customer: "cus_one" });
  expect(await adopt(first, "two")).toMatchObject({
    error: "conflict",
    message: expect.stringContaining("billed twice"),
  });
  expect(await adopt(second, "one")).toMatchObject({
    error: "conflict",
    message: expect.stringContaining("another account"),
  });
  expect((await adopt(second, "special")).message).toContain("which no plan lists");
  expect((await adopt(second, "two", { plan: "pro" })).message).toContain('means the plan "standard"');
  await expect(runImport([exported("special", "other")])).rejects.toThrow(
    'Row 2, plan: No plan has the price "price_other"',
  );
  expect(await adopt(second, "special", { plan: "pro" })).toMatchObject({
    plan: "pro",
    stripe_subscription: "sub_special",
  });
  expect(await usageOf(second)).toMatchObject({ credits_remaining: 20_000, resets_at: "2027-04-15T09:00:00Z" });
});

it("updates plans and brought credits, but gives no paid plan away and takes no spent credit", async () => {
  const row = { external_id: "by-hand", name: "By hand", plan: "free", credits: 500 };
  await runImport([row]);
  const [account] = await find({ external_ids: ["by-hand"] });
  await farebox.seller("POST", "/charges", { account: account.id, credits: 450 });
  const newer = [{ ...row, plan: "standard", credits: 200 }];
  await expect(runImport(newer, { update: true })).rejects.toThrow("--unbilled");
  expect(await runImport(newer, { update: true, unbilled: true })).toContain(
    "gets the plan standard in place of free and 350 credits in place of 500. 150 too many have been spent here already",
  );
  expect(await usageOf(account)).toMatchObject({ plan: "standard", credits_remaining: 4900 });
});

it(`rehearses, updates and finishes a move of ${SUBSCRIBERS} subscribers, who are each billed once at their next renewal`, {
  timeout: TIMEOUT,
}, async () => {
  // By the day of the switch, of every five subscribers one has upgraded, one has left, and one is new.
  const fates = ["stays", "upgrades", "leaves", "joins", "stays"];
  const people = Array.from({ length: SUBSCRIBERS }, (_, n) => ({
    name: `s${n}`,
    n,
    day: 3 + ((n * 7) % 17),
    fate: fates[n % 5],
  }));
  const rowOf = ({ name, n, day }, plan, more) =>
    exported(name, plan, { day, api_key: `earlier-key-${n}`, used: 300 + n, ...more });
  const formerly = rowOf(people[0], "pro", { id: "sub_formerly", Status: "canceled" });
  const early = [formerly, ...people.flatMap((each) => (each.fate === "joins" ? [] : rowOf(each, "standard")))];
  const late = people.map((each) =>
    rowOf(each, each.fate === "upgrades" ? "pro" : "standard", {
      used: 900 + each.n,
      ...(each.fate === "leaves" && { Status: "canceled" }),
    }),
  );
  const joined = SUBSCRIBERS - (early.length - 1);
  const taken = () => people.map(({ name }) => stripe.netAmount(`cus_${name}`));
  const accounts = () => farebox.runtime.prisma.account.count();

  await load(early);
  const accountsBefore = await accounts();
  expect(await runImport(early)).toContain(`Imported: ${early.length - 1} accounts made, 0 there already.`);

  await goTo("2027-03-25T10:00:00Z");
  await load(late);
  const takenBefore = taken();
  const shown = await runImport(late.slice(0, 2), { update: true, dryRun: true });
  expect(shown).toContain('Row 3: "cus_s1" gets the plan pro in place of standard and 901 used in place of 301');
  expect(await runImport(late.slice(0, 2))).toMatch(
    /it came with 301 used. That stays.\nTo apply these differences, pass --update/,
  );
  expect(await usageOf(await accountOf("s1"))).toMatchObject({ plan: "standard", credits_used: 301 });
  expect(await runImport(late, { update: true })).toContain(
    `Imported: ${joined} accounts made, ${SUBSCRIBERS - joined} updated, 0 there already.`,
  );
  expect(await runImport(late.slice(0, 5), { update: true })).toContain("Imported: 0 accounts made, 5 there already.");
  expect([await accounts(), taken()]).toEqual([accountsBefore + SUBSCRIBERS, takenBefore]);
  const each = (check) => pMap(people, check, { concurrency: 20 });
  const keyOf = (n) => farebox.adopt({ id: "", keyId: "", key: `earlier-key-${n}` });
  await each(async ({ n, fate }) => {
    const { headers } = await keyOf(n).call("GET", "/search");
    expect(Number(headers["x-credits-remaining"])).toBe((fate === "upgrades" ? 20_000 : 5000) - (900 + n) - 2);
  });

  // The clock stops short of the 14 days after which a renewal that Farebox has not heard of would end a plan.
  const stayers = people.filter(({ fate }) => fate !== "leaves");
  for (const day of [12, 20]) {
    await goTo(Date.UTC(2027, 3, day));
    const due = stayers.flatMap((person) => (person.day < day ? `sub_${person.name}` : []));
    const where = { stripeId: { in: due }, paidThrough: { gt: new Date("2027-05-01") } };
    await eventually(
      async () => (await farebox.runtime.prisma.subscription.count({ where })) === due.length,
      TIMEOUT || 3_600_000,
    );
  }
  await goTo(Date.UTC(2027, 3, 20) + DAY_MS);
  await stripe.events.idle();
  await farebox.worker.drain();
  const planOf = (fate) => ({ leaves: "free", upgrades: "pro" })[fate] ?? "standard";
  expect(taken()).toEqual(people.map(({ fate }, n) => takenBefore[n] + (CENTS[planOf(fate)] ?? 0)));
  await each(async ({ n, day, fate }) => {
    const resets_at = `2027-05-${String(day).padStart(2, "0")}T09:00:00Z`;
    expect((await keyOf(n).call("GET", "/v2/usage")).json).toMatchObject({
      plan: planOf(fate),
      credits_used: 0,
      resets_at,
    });
  });
});
