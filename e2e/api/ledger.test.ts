import { afterAll, beforeAll, beforeEach, expect, it } from "vitest";
import { createAccount } from "@/lib/accounts";
import { setTestClock } from "@/lib/installation/set-test-clock";
import { createKey, identifyKey, revokeKey, rollKey } from "@/lib/keys";
import { idempotencyOf } from "@/lib/ledger/idempotency";
import { verifyLedger } from "@/lib/ledger/verify";
import { chargeOrder } from "@/lib/metering/charge-order";
import { captureHold, holdOrder, releaseHold } from "@/lib/metering/hold-order";
import type { Runtime } from "@/lib/runtime";
import { MEMBER } from "../support/actors";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const START = Date.parse("2027-03-01T10:00:00Z");
let farebox: TestFarebox;
let runtime: Runtime;

beforeAll(async () => {
  farebox = await startFarebox();
  runtime = farebox.runtime;
});
beforeEach(() => setTestClock(runtime, START));
afterAll(async () => {
  const report = await verifyLedger(runtime).finally(farebox.stop);
  expect(report.problems).toEqual([]);
});

async function newPayer() {
  return runtime.prisma.$transaction(async (tx) => {
    const account = await createAccount(runtime, tx, MEMBER, {
      name: "Test",
      plan: "standard",
      overrides: { rate_limits: {} },
    });
    const { key, secret } = await createKey(account, MEMBER, { name: "First" });
    return { accountId: account.id, keyId: key.id, secret: secret ?? "" };
  });
}

it("shares commits between charges that arrive together, and stops at the balance", async () => {
  const payer = await newPayer();
  const before = runtime.ledger.stats.commits;
  const outcomes = await Promise.allSettled(
    Array.from({ length: 150 }, () => chargeOrder(runtime, payer, { credits: 10 })),
  );
  expect(outcomes.filter(({ status }) => status === "fulfilled")).toHaveLength(100);
  expect(runtime.ledger.stats.commits - before).toBeLessThan(5);
  expect(await runtime.prisma.entry.count({ where: { accountId: payer.accountId } })).toBe(100);
});

it("prices a capture by its outputs, and ends a hold once", async () => {
  const payer = await newPayer();
  const order = { operation: "crime-data", inputs: { include_crime_details: true }, ttlSeconds: 60 };
  const { hold } = await holdOrder(runtime, payer, order);
  expect(hold.units).toBe(30);
  const { entry } = await captureHold(runtime, hold.id, { outputs: { incidents: 11 } });
  expect([entry.credits, entry.remaining]).toEqual([13n, 987n]);
  expect((await captureHold(runtime, hold.id, { outputs: { incidents: 11 } })).entry.id).toBe(entry.id);
  await expect(releaseHold(runtime, hold.id)).rejects.toMatchObject({ code: "hold_ended" });
});

it("lets the repeat of a charge that emptied the balance leave no trace", async () => {
  const payer = await newPayer();
  const idempotency = { ...idempotencyOf(payer.accountId, "all"), answer: () => "stored" };
  await chargeOrder(runtime, payer, { credits: 1000 }, idempotency);
  const repeat = chargeOrder(runtime, payer, { credits: 1000 }, idempotency);
  await expect(repeat).rejects.toMatchObject({ code: "idempotency_conflict" });
  const where = { accountId: payer.accountId };
  expect(await runtime.prisma.refusal.count({ where })).toBe(0);
  expect(await runtime.prisma.alert.count({ where: { ...where, kind: "calls_refused" } })).toBe(0);
});

it("keeps a rolled key working for its overlap and no longer", async () => {
  const old = await newPayer();
  const rolled = await runtime.ledger.transact(old.accountId, (account) => rollKey(account, MEMBER, old.keyId, 3600));
  const fresh = await identifyKey(runtime, rolled.secret ?? "");
  await setTestClock(runtime, START + 3599_000);
  await chargeOrder(runtime, old, { credits: 1 });
  await setTestClock(runtime, START + 3600_000);
  await expect(chargeOrder(runtime, old, { credits: 1 })).rejects.toMatchObject({ code: "invalid_api_key" });
  expect((await chargeOrder(runtime, fresh, { credits: 1 })).entry.remaining).toBe(998n);
  await runtime.ledger.transact(old.accountId, (account) => revokeKey(account, MEMBER, fresh.keyId));
  await expect(chargeOrder(runtime, fresh, { credits: 1 })).rejects.toMatchObject({ code: "invalid_api_key" });
});

it("has the database refuse any change to an entry", async () => {
  await chargeOrder(runtime, await newPayer(), { credits: 1 });
  for (const statement of ["UPDATE entries SET credits = 0", "DELETE FROM entries", "TRUNCATE entries"]) {
    await expect(runtime.db.pool.query(statement)).rejects.toThrow("entries is append-only");
  }
});
