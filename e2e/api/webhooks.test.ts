import { Webhook } from "standardwebhooks";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { adminActor } from "@/lib/audit";
import { DAY_MS, HOUR_MS, SECOND_MS } from "@/lib/kit/time";
import {
  addEndpoint,
  listDeliveries,
  listEndpoints,
  queueDeliveries,
  removeEndpoint,
  resendDelivery,
  rollEndpointSecret,
  sendTestEvent,
  updateEndpoint,
  WEBHOOK_EVENTS,
} from "@/lib/webhooks";
import { type MailServer, startMailServer } from "../journeys/support/mail-server";
import { startFarebox, type TestFarebox } from "../support/start-farebox";
import { webhookReceiver } from "../support/webhook-receiver";

const admin = adminActor({ email: "admin@example.com" });
const events = Object.keys(WEBHOOK_EVENTS);

let farebox: TestFarebox;
let mail: MailServer;
let receiver: Awaited<ReturnType<typeof webhookReceiver>>;
let endpoint: { id: string; secret: string };

beforeAll(async () => {
  mail = await startMailServer();
  farebox = await startFarebox({ env: { SMTP_URL: mail.url, FAREBOX_ADMIN_EMAILS: "admin@example.com" } });
  await farebox.setClock("2031-03-01T10:00:00Z");
});
afterAll(() => farebox.stop().then(mail.close));
beforeEach(async () => {
  receiver = await webhookReceiver();
  endpoint = await addEndpoint(farebox.runtime, admin, { url: receiver.url, events, enabled: true });
});
afterEach(async () => {
  await removeEndpoint(farebox.runtime, admin, endpoint.id);
  await receiver.stop();
});

const verified = (secret = endpoint.secret) =>
  receiver.received.map(
    ({ body, headers }) => new Webhook(secret).verify(body, headers) as { id: string; type: string },
  );

/** What the admins were told of this test's endpoint. */
const reports = () =>
  mail
    .sentTo("admin@example.com")
    .flatMap(({ subject }) => subject.split(`${new URL(receiver.url).origin} is `)[1] ?? []);

/** With no key, so that it is one event. */
const makeAccount = () => farebox.seller("POST", "/accounts", { name: "Example Maps", plan: "free" });

async function after(ms: number) {
  await farebox.setClock(farebox.runtime.clock.now() + ms);
  await farebox.worker.drain();
  return (await listDeliveries(farebox.runtime, { limit: 1 }))[0];
}

test("each event of an account arrives once, and the library verifies it", async () => {
  await receiver.start();
  const { id, keyId, charge } = await farebox.customer("standard", { name: "Example Maps", external_id: "crm-7" });
  await charge(800);
  await farebox.runtime.ledger.transact(id, (account) =>
    account.apply({ type: "grant", kind: "top_up", pool: "api", units: 500n, reason: "Bought", expiresAt: null }),
  );
  await farebox.seller("PATCH", `/accounts/${id}`, { plan: "professional" });
  await farebox.seller("POST", `/accounts/${id}/close`);
  await after(0);

  const account = { id, external_id: "crm-7", name: "Example Maps" };
  const timestamp = "2031-03-01T10:00:00Z";
  expect(verified().sort((a, b) => a.type.localeCompare(b.type))).toMatchObject([
    { type: "account.closed", timestamp, data: { account } },
    { type: "account.created", data: { account, plan: "standard" } },
    { type: "account.plan_changed", data: { account, from: "standard", to: "professional" } },
    { type: "alert.raised", data: { account, kind: "threshold", pool: "api", percent: 80 } },
    { type: "key.created", data: { account, key_id: keyId, name: "First key", expires_at: null } },
    { type: "key.ended", data: { account, key_id: keyId, reason: "revoked", replaced_by: null } },
    { type: "top_up.granted", data: { account, pool: "api", credits: "500", expires_at: null } },
  ]);
  expect(() => verified("whsec_b3RoZXI=")).toThrow("signature");
});

test("a receiver that was down gets the event later, under the same id", async () => {
  await makeAccount();
  const first = await after(0);
  expect(first).toMatchObject({
    status: "pending",
    attempts: [{ status: null, problem: expect.stringContaining("ECONNREFUSED") }],
  });
  await receiver.start();
  expect((await after(3 * SECOND_MS))?.attempts).toHaveLength(1);
  expect(await after(2 * SECOND_MS)).toMatchObject({
    status: "delivered",
    attempts: [{ status: 204 }, { status: null }],
  });
  expect(verified()).toMatchObject([{ id: first?.eventId, type: "account.created" }]);
  expect(receiver.received[0]?.headers["webhook-id"]).toBe(first?.eventId);
});

test("a redirect is not followed; the waits grow, end, and start again on a resend", async () => {
  receiver.answer = { status: 307, headers: { location: "/elsewhere" } };
  await receiver.start();
  await sendTestEvent(farebox.runtime, admin, endpoint.id);
  const waits: number[] = [];
  let delivery = await after(0);
  while (delivery?.nextAttemptAt) {
    waits.push(delivery.nextAttemptAt.getTime() - farebox.runtime.clock.now());
    delivery = await after(waits.at(-1) ?? 0);
  }
  const longest = [5, 60, 300, 1800, 7200, 18_000, 36_000, 50_400, 72_000, 86_400];
  const shares = longest.map((seconds, index) => waits[index] / (seconds * SECOND_MS));
  expect(shares.filter((share) => share >= 0.8 && share <= 1)).toHaveLength(10);
  expect(new Set(shares).size).toBeGreaterThan(5);
  expect(reports()).toEqual(["failing"]);
  expect(delivery?.status).toBe("failed");
  expect(delivery?.attempts[0]?.problem).toContain("Redirects are not followed");
  expect(receiver.received.map(({ path }) => path)).toEqual(Array(11).fill("/hook"));

  receiver.answer = { status: 200 };
  receiver.received.length = 0;
  const { secret } = await rollEndpointSecret(farebox.runtime, admin, endpoint.id);
  await resendDelivery(farebox.runtime, admin, delivery?.id ?? "");
  expect((await after(0))?.status).toBe("delivered");
  expect(verified(secret)).toMatchObject([{ type: "webhook.test" }]);
});

test("410 switches the endpoint off, and the admins are told once", async () => {
  receiver.answer = { status: 410 };
  await receiver.start();
  await sendTestEvent(farebox.runtime, admin, endpoint.id);
  expect(await after(0)).toMatchObject({ status: "failed", nextAttemptAt: null });
  await makeAccount();
  await after(DAY_MS);
  expect(await listEndpoints(farebox.runtime)).toMatchObject([{ enabled: false }]);
  expect([receiver.received.length, reports()]).toEqual([1, ["switched off"]]);
});

test("Retry-After holds back every delivery to the endpoint", async () => {
  receiver.answer = { status: 429, headers: { "retry-after": "3600" } };
  await receiver.start();
  await makeAccount();
  await after(0);
  receiver.answer = { status: 204 };
  await makeAccount();
  expect(await after(HOUR_MS - SECOND_MS)).toMatchObject({ status: "pending", failures: 0 });
  expect(receiver.received).toHaveLength(1);
  await after(SECOND_MS);
  expect(await listDeliveries(farebox.runtime, { status: "delivered", limit: 9 })).toHaveLength(2);
});

test("the old secret signs too for a day after a roll", async () => {
  await receiver.start();
  const { secret } = await rollEndpointSecret(farebox.runtime, admin, endpoint.id);
  await after(DAY_MS - SECOND_MS);
  await sendTestEvent(farebox.runtime, admin, endpoint.id);
  await after(0);
  expect([verified().length, verified(secret).length]).toEqual([1, 1]);
  await after(SECOND_MS);
  await sendTestEvent(farebox.runtime, admin, endpoint.id);
  await after(0);
  expect(verified(secret)).toHaveLength(2);
  expect(() => verified()).toThrow("signature");
});

test("a resend replaces the retry that was waiting, and old deliveries are pruned", async () => {
  await sendTestEvent(farebox.runtime, admin, endpoint.id);
  const waiting = await after(0);
  await receiver.start();
  await resendDelivery(farebox.runtime, admin, waiting?.id ?? "");
  await after(29 * DAY_MS);
  await farebox.worker.tasks.run("prune_webhook_deliveries");
  expect(receiver.received).toHaveLength(1);
  expect(await after(0)).toBeDefined();
  await after(2 * DAY_MS);
  await farebox.worker.tasks.run("prune_webhook_deliveries");
  expect(await after(0)).toBeUndefined();
});

test("the database does not hold the secret, and one stored under another FAREBOX_SECRET asks to be rolled", async () => {
  const { runtime } = farebox;
  const stored = async () => (await runtime.prisma.webhookEndpoint.findFirstOrThrow()).secret;
  expect(await stored()).not.toContain(endpoint.secret.slice("whsec_".length));
  await receiver.start();
  const before = { ...runtime, settings: { ...runtime.settings, secret: "an earlier secret".repeat(2) } };
  await rollEndpointSecret(before, admin, endpoint.id);
  await sendTestEvent(runtime, admin, endpoint.id);
  expect((await after(0))?.attempts[0]?.problem).toContain("another FAREBOX_SECRET. Roll the secret");
  expect(receiver.received).toEqual([]);

  const { secret } = await rollEndpointSecret(runtime, admin, endpoint.id);
  expect(await stored()).not.toContain(secret.slice("whsec_".length));
  expect((await after(5 * SECOND_MS))?.status).toBe("delivered");
  expect(verified(secret)).toMatchObject([{ type: "webhook.test" }]);
});

test("an endpoint gets only its events, and an event that is handled twice goes out once", async () => {
  await receiver.start();
  await updateEndpoint(farebox.runtime, admin, endpoint.id, {
    url: receiver.url,
    events: ["account.closed"],
    enabled: true,
  });
  const { id: accountId } = (await makeAccount()).json;
  const event = { id: "evt_twice", type: "account.closed", accountId, at: 0, data: {} } as const;
  await queueDeliveries(farebox.runtime, event);
  await queueDeliveries(farebox.runtime, event);
  await after(0);
  expect(verified()).toMatchObject([{ id: "evt_twice" }]);
});

test.each([
  ["url", { url: "example.com/hook" }],
  ["url", { url: "ftp://127.0.0.1/hook" }],
  ["url", { url: "http://user:word@127.0.0.1/hook" }],
  ["events", { events: [] }],
  ["events", { events: ["account.created", "account.made"] }],
])("an endpoint with a wrong %s is refused: %j", async (parameter, wrong) => {
  const adding = addEndpoint(farebox.runtime, admin, { url: receiver.url, events, enabled: true, ...wrong });
  await expect(adding).rejects.toMatchObject({ code: "invalid_request", details: { parameter } });
});
