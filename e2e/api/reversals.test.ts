import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { printedMails } from "@/lib/kit/mail/printed";
import { DAY_MS, HOUR_MS, isoTime } from "@/lib/kit/time";
import { addEndpoint, WEBHOOK_EVENTS } from "@/lib/webhooks";
import { eventually } from "../support/eventually";
import { expected } from "../support/http";
import { querySql } from "../support/postgres";
import { spawnFarebox } from "../support/spawn-farebox";
import { startFarebox, type TestFarebox } from "../support/start-farebox";
import { webhookReceiver } from "../support/webhook-receiver";

const CATALOG = `format: 1
currency: usd
pools: { api: { name: API credits }, fine: { name: Fine credits, decimals: 2 } }
signup_plan: basic
plans:
  basic: { name: Basic, price: "0", allowance: { api: 10000, fine: 10 } }
operations:
  search: { name: Search, routes: [GET /search], price: { base: 4 } }
  lookup: { name: Lookup, routes: [GET /lookup], price: { base: 1 } }
`;

let farebox: TestFarebox;
let start = Date.parse("2027-02-01T10:00:00Z");

const got = async (path) => expected(200, await farebox.seller("GET", path));
const charge = async (fields) => expected(201, await farebox.seller("POST", "/charges", fields));
const hour = (fields = {}) => ({
  from: isoTime(start),
  to: isoTime(start + HOUR_MS),
  reason: "Bad answers",
  ...fields,
});
const preview = async (fields) => expected(200, await farebox.seller("POST", "/reversals?preview=true", hour(fields)));
const mailsTo = (address) => printedMails(farebox.runtime).filter(({ to }) => to === address);
const history = async ({ id }) => (await got(`/accounts/${id}/ledger?charges=false`)).data;
async function reverse(fields) {
  const { id } = expected(202, await farebox.seller("POST", "/reversals", hour(fields)));
  await farebox.worker.drain();
  return got(`/reversals/${id}`);
}

beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG });
});
beforeEach(() => {
  start += 40 * DAY_MS;
  return farebox.setClock(start);
});
afterAll(() => farebox.verify().finally(farebox.stop));

describe("a bulk reversal", () => {
  it("reverses the span's charges once, with one line, one mail and one record", async () => {
    const [first, second] = [
      await farebox.customer("basic", { email: "first@example.com" }),
      await farebox.customer("basic"),
    ];
    await farebox.setClock(start - 1);
    await first.charge(100);
    await farebox.setClock(start);
    for (const credits of [1, 2, 3, 0]) await first.charge(credits);
    await farebox.seller("POST", `/charges/${(await first.charge(50)).json.id}/reverse`);
    await charge({ account: second.id, pool: "fine", credits: 0.25 });
    await second.charge(7);
    await farebox.setClock(start + HOUR_MS);
    await first.charge(200);

    const counts = { accounts: 2, charges: 5, credits: { api: 13, fine: 0.25 } };
    expect([await preview(), (await first.usage()).credits_used]).toEqual([counts, 306]);
    const twice = await Promise.all([reverse(), reverse()]);
    expect(twice.sort((a, b) => b.charges - a.charges)).toMatchObject([
      { status: "done", ...counts },
      { status: "done", accounts: 0, charges: 0 },
    ]);
    expect([(await first.usage()).credits_used, (await second.usage()).credits_used]).toEqual([300, 0]);
    expect(await history(first)).toMatchObject([
      {
        kind: "reversal",
        credits: -6,
        charges: 3,
        reversal: twice[0].id,
        reason: "Bad answers",
        returned: { credits: 6 },
      },
      { kind: "reversal", credits: -50 },
    ]);
    const later = await got(`/accounts/${first.id}/ledger?from=${isoTime(start + HOUR_MS)}`);
    expect(later.data.map(({ credits }) => credits)).toEqual([-3, -2, -1, 200]);
    const earlier = await got(`/accounts/${first.id}/ledger?to=${isoTime(start)}`);
    expect(earlier.data.map(({ credits }) => credits)).toEqual([100]);
    expect(mailsTo("first@example.com").map(({ text }) => text)).toEqual([
      expect.stringMatching(/^We have reversed 3 charges.*Bad answers.*API credits back in your balance: 6\n/s),
    ]);
    const { data } = await got(`/audit?area=credits&from=${isoTime(start + HOUR_MS)}`);
    expect(data.map((record) => record.data.reversal_id).sort()).toEqual(twice.map(({ id }) => id).sort());
  });

  it("can be limited to an account, a key or an operation", async () => {
    const [first, second] = [await farebox.customer("basic", { external_id: "c-1" }), await farebox.customer("basic")];
    for (const { id, key } of [first, second]) {
      await charge({ api_key: key, operation: "search" });
      await charge({ account: id, operation: "lookup" });
    }
    expect(await preview({ account: "external:c-1" })).toEqual({ accounts: 1, charges: 2, credits: { api: 5 } });
    expect(await preview({ operation: "lookup" })).toEqual({ accounts: 2, charges: 2, credits: { api: 2 } });
    expect(await reverse({ key_id: second.keyId })).toMatchObject({ accounts: 1, charges: 1, credits: { api: 4 } });
    expect([(await first.usage()).credits_used, (await second.usage()).credits_used]).toEqual([5, 1]);
  });

  it("gives one gift for the credits whose cycle has ended, if asked, and none to a closed account", async () => {
    const [kept, gifted, closed] = [
      await farebox.customer("basic"),
      await farebox.customer("basic"),
      await farebox.customer("basic"),
    ];
    for (const customer of [kept, gifted, gifted, closed]) await customer.charge(30);
    await farebox.setClock(start + 35 * DAY_MS);
    await farebox.seller("POST", `/accounts/${closed.id}/close`);
    await reverse({ account: kept.id });
    expect(await reverse({ regrant: true })).toMatchObject({ status: "done", accounts: 2, charges: 3 });
    expect(await history(gifted)).toMatchObject([
      { kind: "grant", credits: 60, remaining: 10_060 },
      { charges: 2, returned: { credits: 0, ended: 60, regranted: 60 } },
    ]);
    for (const customer of [kept, closed])
      expect(await history(customer)).toMatchObject([{ returned: { ended: 30, regranted: 0 } }]);
  });

  it("counts a debt and its payment with their charge", async () => {
    const { id, usage } = await farebox.customer("basic", { overrides: { allowance: { api: 10 } } });
    const hold = expected(201, await farebox.seller("POST", "/holds", { account: id, credits: 5 }));
    await farebox.seller("POST", `/holds/${hold.id}/capture`, { credits: 25 });
    await farebox.seller("POST", `/accounts/${id}/grants`, { credits: 6, reason: "Gift" });
    const counts = { charges: 1, credits: { api: 25 } };
    expect([await preview(), await reverse()]).toMatchObject([counts, counts]);
    expect([(await history({ id }))[0], await usage()]).toMatchObject([
      { credits: -16, debt: -9 },
      { credits_remaining: 16 },
    ]);
  });

  it("refuses a span that ends before it starts and names that are unknown, and changes nothing", async () => {
    const [{ id }, { keyId }] = [await farebox.customer("basic"), await farebox.customer("basic")];
    const before = await farebox.runtime.prisma.reversal.count();
    for (const [fields, refusal] of [
      [{ to: isoTime(start - 1) }, /^400 to must be after the start/],
      [{ to: isoTime(start) }, /^400 to must be after the start/],
      [{ reason: " " }, /^400 reason cannot be empty/],
      [{ operation: "serch" }, /^400 There is no operation "serch".*search/],
      [{ key_id: "key_unknown" }, /^404 There is no such key/],
      [{ account: "" }, /^404 There is no such account/],
      [{ account: id, key_id: keyId }, /^400 This is another account's key/],
    ]) {
      const { status, json } = await farebox.seller("POST", "/reversals", hour(fields));
      expect(`${status} ${json.message}`).toMatch(refusal);
    }
    expect(await farebox.runtime.prisma.reversal.count()).toBe(before);
    for (const list of [`/accounts/${id}/ledger`, "/audit"])
      expect((await farebox.seller("GET", `${list}?from=2027-03-02&to=2027-03-01`)).status).toBe(400);
  });

  it("serves the account's calls meanwhile, and goes on after a kill", async () => {
    const server = await spawnFarebox({ catalog: CATALOG });
    try {
      await server.setClock(start);
      const customer = await server.customer("basic", { email: "killed@example.com" });
      const charges = Array.from({ length: 250 }, (_, n) => ({ id: `${n}`, account: customer.id, credits: 2 }));
      expected(200, await server.seller("POST", "/charges/batch", { charges }));
      await server.setClock(start + HOUR_MS);
      const { id } = expected(202, await server.seller("POST", "/reversals", hour()));
      const progress = async () => expected(200, await server.seller("GET", `/reversals/${id}`));
      await eventually(async () => (await progress()).charges > 0);
      expected(201, await customer.charge(9));
      expect((await progress()).status).toBe("running");
      await server.kill();
      // The dead worker's lease would otherwise last 15 s.
      await querySql(server.env.DATABASE_URL, "UPDATE jobs SET leased_until = NULL");
      await server.start();
      await eventually(async () => (await progress()).status === "done");
      expect([await progress(), await customer.usage()]).toMatchObject([{ charges: 250 }, { credits_used: 9 }]);
      await eventually(() => server.log.includes("Subject: We have reversed 250 charges"));
      expect(server.log.match(/Subject: We have reversed/g)).toHaveLength(1);
      await server.verify();
    } finally {
      await server.stop();
    }
  });
});

it("closing an account erases its keys' names everywhere, and the audit log allows no other change", async () => {
  const { runtime, seller, worker } = farebox;
  const receiver = await webhookReceiver();
  await addEndpoint(
    runtime,
    { kind: "admin", name: "admin@example.com" },
    { url: receiver.url, events: Object.keys(WEBHOOK_EVENTS), enabled: true },
  );
  const [{ id }, other] = [await farebox.customer("basic"), await farebox.customer("basic")];
  const name = 'Zelda "Z" \\ laptop';
  const key = expected(
    201,
    await seller("POST", `/accounts/${id}/keys`, { name, budget: 1 }, { "idempotency-key": "z" }),
  );
  await seller("POST", "/charges", { api_key: key.key, credits: 1 });
  await seller("POST", "/charges", { api_key: key.key, credits: 1 });
  await seller("PATCH", `/keys/${key.id}`, { name: "Zelda's phone" });
  await seller("POST", `/keys/${key.id}/roll`, {}, { "idempotency-key": "roll" });
  async function tablesWithName() {
    await worker.drain();
    const query = (text) => runtime.db.pool.query(text).then(({ rows }) => rows);
    const found = [];
    for (const { tablename } of await query("SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1"))
      if ((await query(`SELECT FROM ${tablename} t WHERE t::text LIKE '%Zelda%'`)).length > 0) found.push(tablename);
    return found;
  }
  expect(await tablesWithName()).toEqual([
    "alerts",
    "api_keys",
    "audit_records",
    "idempotency_keys",
    "key_changes",
    "webhook_deliveries",
  ]);
  expected(200, await seller("POST", `/accounts/${id}/close`));
  expect(await tablesWithName().finally(receiver.stop)).toEqual([]);
  expect((await got(`/audit?account=${id}&area=key`)).data.at(-1).summary).toBe("Added a key");
  expect((await got(`/accounts/${other.id}/keys`)).data[0].name).toBe("First key");
  for (const change of ["summary = 'Nothing'", "actor = 'Nobody'"])
    await expect(runtime.db.pool.query(`UPDATE audit_records SET ${change}`)).rejects.toThrow("append-only");
});
