import { once } from "node:events";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { afterAll, beforeAll, type TestContext, test } from "vitest";
import { eventually } from "@/e2e/support/eventually";
import { gate } from "@/e2e/support/gateway";
import { expected, send } from "@/e2e/support/http";
import { freePort } from "@/e2e/support/ports";
import { startFarebox, type TestFarebox } from "@/e2e/support/start-farebox";
import { webhookReceiver } from "@/e2e/support/webhook-receiver";
import { sendSignInLink } from "@/lib/access";
import { adminActor } from "@/lib/audit";
import { bufferBudgetOf } from "@/lib/http";
import { identifyKey } from "@/lib/keys";
import { queueMail } from "@/lib/kit/mail";
import { HOUR_MS, MINUTE_MS } from "@/lib/kit/time";
import { addEndpoint, sendTestEvent } from "@/lib/webhooks";
import { CATALOG } from "./support/catalog";

// What all callers share, and how much of it one account, endpoint or source can take.

const KIB = 1024;
const BUFFER_BYTES = 1024 * KIB;

let farebox: TestFarebox;

beforeAll(async () => {
  const limits = { BUFFER: BUFFER_BYTES, REQUEST: 256 * KIB, RESPONSE: 256 * KIB };
  const env = Object.fromEntries(
    Object.entries(limits).map(([name, bytes]) => [`FAREBOX_MAX_${name}_BYTES`, `${bytes}`]),
  );
  farebox = await startFarebox({ catalog: CATALOG, env: { ...env, FAREBOX_DATABASE_CONNECTIONS: "2" } });
});

afterAll(() => farebox.verify().finally(farebox.stop));

/** Sends all but the last byte of 200 KiB, and gives the answer's status. */
function stallUpload({ onTestFinished }: TestContext, url: string, headers = {}): Promise<number> {
  const length = { "content-type": "application/json", "content-length": 200 * KIB + 1 };
  const outgoing = request(url, { method: "POST", agent: false, headers: { ...headers, ...length } });
  onTestFinished(() => void outgoing.destroy());
  outgoing.on("error", () => undefined).write(Buffer.alloc(200 * KIB, " "));
  return once(outgoing, "response").then(([{ statusCode }]) => statusCode);
}

test.concurrent("uploads that stall take a bounded share of the buffers, with a key or without, and are cut", async (t) => {
  const [staller, other] = [await farebox.customer("small"), await farebox.customer("large")];
  expected(201, await staller.charge(100));
  const budget = bufferBudgetOf(farebox.runtime);
  const answers: number[] = [];
  const stall = async (url: string, headers?: object): Promise<void> => {
    const before = [budget.usedBytes, answers.length];
    void stallUpload(t, url, headers).then((status) => answers.push(status));
    await eventually(() => budget.usedBytes === before[0] + 200 * KIB || answers.length > before[1]);
  };
  for (let n = 0; n < 6; n++) await stall(`${farebox.gatewayUrl}/list`, { "x-api-key": staller.key });
  t.expect([budget.usedBytes, answers]).toEqual([400 * KIB, [503, 503, 503, 503]]);
  for (let n = 0; n < 2; n++) await stall(`${farebox.url}/api/stripe/webhook`);
  t.expect([budget.usedBytes, answers.length]).toEqual([600 * KIB, 5]);

  const call = async (bytes: number) => (await other.call("POST", "/list", { body: "{}".padEnd(bytes) })).status;
  t.expect(await call(200 * KIB)).toBe(200);
  budget.add("others", BUFFER_BYTES - budget.usedBytes);
  t.expect([await call(200 * KIB), await call(10 * KIB)]).toEqual([503, 200]);
  budget.add("others", 600 * KIB - BUFFER_BYTES);

  await eventually(() => budget.usedBytes === 0 && answers.length === 8);
  t.expect(answers.slice(5).filter((status) => status !== 400 && status !== 408)).toEqual([]);
  t.expect([(await staller.usage()).credits_used, (await other.usage()).credits_used]).toEqual([100, 2]);
});

test.concurrent("thousands of unknown keys take one connection, and a key's first use among them is served", async (t) => {
  const newcomer = await farebox.customer("large");
  const guess = (n: number) => Promise.resolve(identifyKey(farebox.runtime, `unknown-${n}`)).catch(({ code }) => code);
  const guesses = Promise.all(Array.from({ length: 3000 }, (_, n) => guess(n)));
  const { pool, ledgerPool } = farebox.runtime.db;
  t.expect(pool.waitingCount + ledgerPool.waitingCount).toBeLessThan(20);
  const [charge, health] = await Promise.all([
    farebox.seller("POST", "/charges", { api_key: newcomer.key, credits: 1 }),
    send(farebox.url, "GET", "/api/health"),
  ]);
  t.expect([charge.status, health.status, new Set(await guesses)]).toEqual([201, 200, new Set(["invalid_api_key"])]);
});

test.concurrent("a webhook endpoint that hangs holds up none of another's deliveries", async (t) => {
  let hanging = 0;
  const silent = createServer(() => hanging++);
  const healthy = await webhookReceiver();
  await Promise.all([once(silent.listen(0, "127.0.0.1"), "listening"), healthy.start()]);
  t.onTestFinished(() => healthy.stop().finally(() => silent.close().closeAllConnections()));
  const admin = adminActor({ email: "admin@example.com" });
  const silentUrl = `http://127.0.0.1:${(silent.address() as AddressInfo).port}/`;
  for (const [url, events] of [
    [silentUrl, 40],
    [healthy.url, 10],
  ] as const) {
    const { id } = await addEndpoint(farebox.runtime, admin, { url, events: ["account.closed"], enabled: true });
    for (let n = 0; n < events; n++) await sendTestEvent(farebox.runtime, admin, id);
  }
  await eventually(() => healthy.received.length === 10);
  // In one queue, the healthy endpoint's turn would come only after every one of these had been tried.
  t.expect(hanging).toBeLessThan(40);
});

/** A Farebox whose mail server takes mail to `alert…` only after `alerts.open()`. */
async function startWithMail({ onTestFinished }: TestContext, env = {}) {
  const mail = { alerts: gate(), taken: [] as string[], connections: 0 };
  const server = new SMTPServer({
    ...{ authOptional: true, disabledCommands: ["STARTTLS"], disableReverseLookup: true, closeTimeout: 100 },
    onConnect: (_session, done) => done(void mail.connections++),
    async onData(stream, { envelope }, done) {
      const [{ address }] = envelope.rcptTo;
      await Promise.all([text(stream), address.startsWith("alert") && mail.alerts.opened]);
      mail.taken.push(address);
      done();
    },
  });
  const port = await freePort();
  await once(server.listen(port, "127.0.0.1"), "listening");
  const own = await startFarebox({ catalog: CATALOG, env: { SMTP_URL: `smtp://127.0.0.1:${port}`, ...env } });
  onTestFinished(() => own.stop().finally(() => server.close()));
  return { own, mail };
}

test.concurrent("a sign-in link and a payment's mail go past waiting alerts, and mails share connections", async (t) => {
  const { own, mail } = await startWithMail(t);
  const { runtime } = own;
  const { id } = await own.customer("small", { email: "payer@example.com" });
  const to = Array.from({ length: 30 }, (_, n) => `alert${n}@example.com`);
  await queueMail(runtime, runtime.prisma, { to, subject: "80% is used", paragraphs: [] });
  await sendSignInLink(runtime, "visitor@example.com", null);
  const alert = { kind: "billing_problem", data: { title: "A payment failed", message: "Check your card." } };
  await runtime.ledger.transact(id, (account) => account.apply({ type: "alert", alert }));
  await eventually(() => mail.taken.length === 2).finally(mail.alerts.open);
  t.expect(mail.taken.slice(0, 2).sort()).toEqual(["payer@example.com", "visitor@example.com"]);
  await eventually(() => mail.taken.length === 32);
  t.expect(mail.connections).toBeLessThanOrEqual(6);
});

test.concurrent("sign-in mails are limited for a mailbox, for a source and for the installation", async (t) => {
  const { own } = await startWithMail(t, { FAREBOX_SIGN_INS_PER_MINUTE: "70" });
  const start = Date.now();
  await own.setClock(start);
  const sent = async (count: number, asker: (n: number) => [string, string]): Promise<number> => {
    const asks = Array.from({ length: count }, (_, n) => asker(n));
    const ask = ([to, source]) => sendSignInLink(own.runtime, to, null, source);
    const outcomes = [];
    while (asks.length > 0) outcomes.push(...(await Promise.allSettled(asks.splice(0, 7).map(ask))));
    for (const { reason } of outcomes) if (reason) t.expect(reason.code).toBe("rate_limited");
    return outcomes.filter(({ status }) => status === "fulfilled").length;
  };
  t.expect(await sent(7, (n) => [`name+${n}@example.com`, `192.0.2.${n}`])).toBe(5);
  t.expect(await sent(62, (n) => [`one${n}@example.com`, "198.51.100.1"])).toBe(60);
  t.expect(await sent(7, (n) => [`many${n}@example.com`, `203.0.113.${n}`])).toBe(5);
  const oneOfEach = () => sent(2, (n) => [`late${n}@example.com`, `198.51.100.${n}`]);
  await own.setClock(start + MINUTE_MS);
  t.expect(await oneOfEach()).toBe(1);
  await own.setClock(start + HOUR_MS);
  t.expect(await oneOfEach()).toBe(2);
});
