import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import { expected, send } from "../support/http";
import { runFarebox } from "../support/run-command";
import { SERVICE_KEY } from "../support/site";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const CATALOG = `format: 1
currency: usd
pools: { api: { name: API credits } }
signup_plan: free
api_key_from: [{ query: apiKey }]
plans:
  free: { name: Free, price: "0", allowance: { api: 100 } }
  pro_plus: { name: Pro Plus, price: "49.00", allowance: { api: 5000 }, stripe_prices: [price_earlier] }
operations:
  search: { name: Search, routes: [GET /search], price: { base: 2 } }
`;
const NOW = "2027-03-20T10:00:00Z";

const folder = mkdtempSync(join(tmpdir(), "farebox-import-"));
let farebox: TestFarebox;
let stripe: StandIn;

function runImport(content: string | Buffer, ...options: string[]) {
  writeFileSync(join(folder, "customers.csv"), content);
  return runFarebox(folder, ["import", "customers.csv", ...options], {
    FAREBOX_URL: farebox.url,
    FAREBOX_SERVICE_KEY: SERVICE_KEY,
  });
}
const usageOf = async (key) => expected(200, await send(farebox.url, "GET", `/v2/usage?apiKey=${key}`));
const countAccounts = () => farebox.runtime.prisma.account.count();

beforeAll(async () => {
  stripe = await startStandIn();
  stripe.setClock(NOW);
  stripe.seedPrice({ id: "price_earlier", amount: 4900 });
  farebox = await startFarebox({ catalog: CATALOG, env: stripe.env });
  stripe.sendEventsTo(`${farebox.url}/api/stripe/webhook`);
  await farebox.setClock(NOW);
});
afterAll(async () => {
  await farebox?.stop();
  await stripe?.close();
  rmSync(folder, { recursive: true, force: true });
});

it("names every wrong row, of those that only the server can find too, and writes none", async () => {
  const { key } = await farebox.customer("free");
  const { code, stderr } = await runImport(
    [
      "external_id,name,email,plan,created_at,api_key,stripe_subscription",
      "1,Right,,free,2026-03-04,,",
      "2,Unclear date,,free,03/04/2026,,",
      "3,Bad address,nobody,free,,,",
      `4,Taken key,,free,,${key},`,
      "",
      "1,Same id,,fre,,,",
      "5,Unknown subscription,,pro plus,,,sub_unknown",
    ].join("\n"),
  );
  expect([code, stderr.match(/^Row \d+, \w+/gm)]).toEqual([
    1,
    [
      "Row 3, created_at",
      "Row 4, email",
      "Row 5, api_key",
      "Row 7, external_id",
      "Row 7, plan",
      "Row 8, stripe_subscription",
    ],
  ]);
  expect(stderr).toContain("3 April or 4 March");
  expect(stderr).not.toContain(key);
  expect(await countAccounts()).toBe(1);
});

it("refuses a paid plan that nobody would be billed for, unless --unbilled is given", async () => {
  const file = "external_id,name,plan\n1,Paid,pro_plus\n2,Free,free\n3,Paid too,pro_plus";
  const before = await countAccounts();
  const { code, stderr } = await runImport(file);
  expect([code, stderr.match(/^Row \d+(?=.*--unbilled)/gm), await countAccounts()]).toEqual([
    1,
    ["Row 2", "Row 4"],
    before,
  ]);
  expect(await runImport(file, "--dry-run", "--unbilled")).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("Rows 2 and 4: a paid plan with no stripe_subscription."),
  });
});

it("adds to an account that is there only the key and credits that it never had", async () => {
  const { id } = await farebox.customer("free", { external_id: "there" });
  const file = "external_id,name,plan,api_key,credits\nthere,Test Customer,pro_plus,a-key-from-before,40";
  expect((await runImport(file, "--dry-run")).stdout).toContain('Row 2: "there" gets its key and 40 credits');
  expect(await runImport(file)).toMatchObject({ code: 0, stderr: expect.stringContaining("its plan is free") });
  expect(await usageOf("a-key-from-before")).toMatchObject({ plan: "free", credits_remaining: 140 });

  // A run that comes after the Idempotency-Key is forgotten, and after the key was revoked, brings neither back.
  await farebox.runtime.prisma.idempotencyKey.deleteMany();
  await farebox.seller(
    "DELETE",
    `/keys/${(await farebox.seller("POST", "/keys/find", { key: "a-key-from-before" })).json.id}`,
  );
  expect((await runImport(file)).stdout).toBe("Imported: 0 accounts made, 1 there already.\n");
  expect((await farebox.seller("GET", `/accounts/${id}/usage`)).json.credits_remaining).toBe(140);
  expect((await send(farebox.url, "GET", "/v2/usage?apiKey=a-key-from-before")).status).toBe(401);
});

it("moves in customers from a German spreadsheet, whose keys work at once", async () => {
  const customers = Array.from({ length: 8 }, (_, index) => {
    const day = 7 + (index % 13);
    const paid =
      index % 4 === 0
        ? stripe.seedSubscriber({ price: "price_earlier", since: new Date(Date.UTC(2027, 2, day, 9)) })
        : null;
    return {
      id: String(index).padStart(5, "0"),
      key: `earlier-key-${index}`,
      day,
      paid,
      used: paid ? 1000 + index : index % 70,
      credits: index * 10,
    };
  });
  const rows = customers.map(({ id, key, day, paid, used, credits }) =>
    [id, `"Kunde ${id}; Köln"`, `kunde${id}@example.com`, paid ? "PRO PLUS " : "Free", `${day}.3.2026`, key]
      .concat(
        used.toLocaleString("de-DE"),
        credits.toLocaleString("de-DE"),
        paid?.customer ?? "",
        paid?.subscription ?? "",
      )
      .join(";"),
  );
  const header = "External ID;Name;E-Mail;Plan;Created at;API Key;Used;Credits;Stripe Customer;Stripe Subscription";
  const file = Buffer.from(["\ufeffKunden, März", "", header, ...rows, ";;;;;;;;;", ""].join("\r\n"), "utf16le");
  const [before, takenBefore] = [await countAccounts(), stripe.netAmount()];

  const first = await runImport(file, "--dates", "dmy", "--encoding", "utf-16le");
  expect(first).toMatchObject({ code: 0, stdout: "Imported: 8 accounts made, 0 there already.\n" });
  expect(first.stderr).toContain("Wrote 8 of 8");
  expect(first.stderr).not.toContain("a paid plan");
  for (const { key, paid, used, credits } of customers) {
    const { status, headers } = await send(farebox.gatewayUrl, "GET", `/search?apiKey=${key}`);
    expect([status, Number(headers["x-credits-remaining"])]).toEqual([200, (paid ? 5000 : 100) - used + credits - 2]);
  }
  expect((await farebox.seller("GET", "/accounts?external_id=00007")).json.data).toMatchObject([
    { name: "Kunde 00007; Köln", created_at: "2026-03-14T00:00:00Z" },
  ]);
  expect((await runImport(file, "--dates", "dmy", "--encoding", "utf-16le")).stdout).toBe(
    "Imported: 0 accounts made, 8 there already.\n",
  );
  expect([await countAccounts(), stripe.netAmount()]).toEqual([before + 8, takenBefore]);
  await farebox.verify();
});

it("shows a dry run's progress where there is no terminal", async () => {
  const rows = Array.from({ length: 27 }, (_, n) => `dry-${n},Customer ${n},free`);
  const { code, stderr } = await runImport(["external_id,name,plan", ...rows].join("\n"), "--dry-run");
  expect([code, stderr.match(/^Checked .*/gm)]).toEqual([0, [25, 27].map((done) => `Checked ${done} of 27`)]);
});
