import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { changeRole, inviteMember, listMembers, removeMember, sendSignInLink, withdrawInvitation } from "@/lib/access";
import { sellerSignInUrl } from "@/lib/access/portal-pages";
import { findWayBack, spendPortalLink } from "@/lib/access/portal-sessions";
import { endSession, findSession } from "@/lib/access/sessions";
import { portalActor } from "@/lib/audit";
import { setInvoiceDetails, turnOffAutoTopUp } from "@/lib/billing";
import { createKey } from "@/lib/keys";
import { HOUR_MS, MINUTE_MS } from "@/lib/kit/time";
import { Farebox } from "@/sdk/src/index";
import { type MailServer, startMailServer } from "../journeys/support/mail-server";
import { MEMBER } from "../support/actors";
import { expected, send } from "../support/http";
import { SHOP_CATALOG } from "../support/shop-catalog";
import { SERVICE_KEY } from "../support/site";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const START = Date.parse("2027-03-01T10:00:00Z");
const ADMIN = "admin@example.com";
let farebox: TestFarebox;
let mail: MailServer;

beforeAll(async () => {
  mail = await startMailServer();
  farebox = await startFarebox({ catalog: SHOP_CATALOG, env: { FAREBOX_ADMIN_EMAILS: ADMIN, SMTP_URL: mail.url } });
});
beforeEach(() => farebox.setClock(START));
afterAll(() => farebox.verify().finally(farebox.stop).finally(mail.close));

const ask = (id, body) => farebox.seller("POST", `/accounts/${id}/portal-sessions`, body);
const spend = (url) => spendPortalLink(farebox.runtime, url.split("/").at(-1));
const enter = async (id, body) => (await spend(expected(201, await ask(id, body)).url))?.cookie ?? "";
const visitorOf = (cookie) => findSession(farebox.runtime, cookie);

describe("a portal link", () => {
  test("works once, for 10 minutes, and its session lasts 12 hours", async () => {
    const { id } = await farebox.customer("free");
    const link = expected(201, await ask(id, { role: "owner", page: "billing" }));
    const late = expected(201, await ask(id, { role: "owner" }));
    expect(link.expires_at).toBe("2027-03-01T10:10:00Z");
    const opened = START + 10 * MINUTE_MS - 1;
    await farebox.setClock(opened);
    const sessions = (await Promise.all([spend(link.url), spend(link.url)])).filter((one) => one !== null);
    expect(sessions).toMatchObject([{ path: `/dashboard/billing?account=${id}` }]);
    await farebox.setClock(opened + 1);
    expect(await spend(late.url)).toBeNull();

    await farebox.setClock(opened + 12 * HOUR_MS - 1);
    expect(await visitorOf(sessions[0].cookie)).not.toBeNull();
    await farebox.setClock(opened + 12 * HOUR_MS);
    expect(await visitorOf(sessions[0].cookie)).toBeNull();
  });

  test("opens its own account in its own role, whoever its address is", async () => {
    await farebox.customer("free", { email: ADMIN });
    const { id } = await farebox.customer("free", { name: "Handed over", email: ADMIN });
    expect(await visitorOf(await enter(id, { role: "member", email: "Admin@Example.com" }))).toMatchObject({
      user: { id: "", email: ADMIN, staffRole: null },
      memberships: [{ accountId: id, accountName: "Handed over", role: "member" }],
    });
  });

  test("outlasts a suspension, and ends with a sign-out or with its account", async () => {
    const { id } = await farebox.customer("free");
    const [first, second] = [await enter(id, { role: "owner" }), await enter(id, { role: "owner" })];
    const unused = expected(201, await ask(id, { role: "owner" }));
    await farebox.seller("PATCH", `/accounts/${id}`, { suspended: true });
    await endSession(farebox.runtime, first);
    expect([await visitorOf(first), await visitorOf(second)]).toEqual([null, expect.anything()]);
    await farebox.seller("POST", `/accounts/${id}/close`);
    expect([await visitorOf(second), await spend(unused.url)]).toEqual([null, null]);
  });

  test("is ended by the seller, for one address or for the whole account", async () => {
    const client = new Farebox({ url: farebox.url, serviceKey: SERVICE_KEY });
    const [{ id }, other] = [await farebox.customer("free"), await farebox.customer("free")];
    const leaver = { role: "owner", email: "leaver@example.com", return_url: "https://app.example.com/" };
    const cookies = [await enter(id, leaver), await enter(id, { role: "member" }), await enter(other.id, leaver)];
    const unused = expected(201, await ask(id, leaver));
    const live = () => Promise.all(cookies.map(async (cookie) => (await visitorOf(cookie)) !== null));

    expect(await client.endPortalSessions(id, { email: "Leaver@Example.com" })).toEqual({ ended: 2 });
    expect([await live(), await spend(unused.url)]).toEqual([[false, true, true], null]);
    expect(await findWayBack(farebox.runtime, cookies[0])).toBe(leaver.return_url);
    expect(await client.endPortalSessions(id)).toEqual({ ended: 1 });
    expect(await live()).toEqual([false, false, true]);
  });

  test.each([
    [{ role: "admin" }, "role"],
    [{ email: "nobody" }, "email"],
    [{ page: "/admin" }, "page"],
    [{ page: "//example.com" }, "page"],
    [{ role: "member", page: "billing" }, "page"],
    ...[
      "http://app.example.com",
      "http://localhost.example.com",
      "http://127.0.0.1@example.com",
      "https://name:secret@example.com",
      "javascript:alert(1)",
      "//example.com",
      "/back",
    ].map((return_url) => [{ return_url }, "return_url"]),
  ])("is refused for %j", async (fields, parameter) => {
    const { id } = await farebox.customer("free");
    expect(expected(400, await ask(id, { role: "owner", ...fields })).parameter).toBe(parameter);
  });

  test("keeps an https: or loopback return_url", async () => {
    const { id } = await farebox.customer("free");
    for (const url of ["https://app.example.com/a?b=c#d", "http://localhost:4000/", "http://[::1]/"]) {
      const cookie = await enter(id, { role: "member", page: "/dashboard/keys", return_url: url });
      expect((await visitorOf(cookie))?.portalSession).toEqual({ returnUrl: url });
    }
  });
});

test("a portal session's changes are audited under its address, and an ordinary member's are not", async () => {
  const { runtime } = farebox;
  const { id: accountId } = await farebox.customer("free", { email: "a@example.com", members: ["b@example.com"] });
  const { userId } = (await listMembers(runtime.prisma, accountId)).find(({ role }) => role === "member");
  const actor = portalActor({ email: "finance@example.com" });
  const address = { line1: "", line2: "", city: "", state: "", postalCode: "", country: "", taxId: "" };
  await runtime.ledger.transact(accountId, (account) => createKey(account, actor, { name: "Mine" }));
  const invitation = await inviteMember(runtime, actor, { accountId, email: "c@example.com", role: "member" });
  await withdrawInvitation(runtime, actor, accountId, invitation);
  await changeRole(runtime, actor, accountId, userId, "owner");
  await removeMember(runtime, actor, accountId, userId);
  await setInvoiceDetails(runtime, actor, accountId, { name: "Example Maps", ...address });
  for (const each of [actor, MEMBER]) await turnOffAutoTopUp(runtime, each, accountId);
  const where = { accountId, actorKind: { not: "service_key" } };
  const records = await runtime.prisma.auditRecord.findMany({ where, orderBy: { id: "asc" } });
  expect(records.map(({ actorKind, actor, action }) => `${actorKind} ${actor} ${action}`)).toEqual(
    [
      ...["key.created", "account.member_invited", "account.invitation_withdrawn", "account.role_changed"],
      ...["account.member_removed", "payment.invoice_details_set", "payment.auto_top_up_off"],
    ].map((action) => `portal_session finance@example.com ${action}`),
  );
});

describe("with FAREBOX_SIGN_IN_URL", () => {
  const url = "https://app.example.com/login?from=billing";

  test("only staff are mailed a link, and nobody is invited", async ({ onTestFinished }) => {
    const { runtime } = farebox;
    const { id: accountId } = await farebox.customer("free", { email: "customer@example.com" });
    runtime.settings.signInUrl = url;
    onTestFinished(() => void Object.assign(runtime.settings, { signInUrl: null }));
    for (const email of ["customer@example.com", ADMIN]) await sendSignInLink(runtime, email, null);
    await farebox.worker.drain();
    await mail.next(ADMIN, /^Sign in/);
    expect(mail.sentTo("customer@example.com")).toEqual([]);
    const invitation = { accountId, email: "new@example.com", role: "member" } as const;
    await expect(inviteMember(runtime, MEMBER, invitation)).rejects.toMatchObject({ code: "conflict" });
  });

  test.each([
    ["/", ""],
    ["/dashboard?account=acc_1", ""],
    ["/dashboard/requests/ent_1", "&page=requests"],
    ["/accounts/acc_1?page=billing", "&page=billing"],
  ])("the seller's app is told the page of %s", (wanted, added) => {
    expect(sellerSignInUrl(url, wanted)).toBe(url + added);
  });
});

describe("a usage token", () => {
  const tokenFor = async (id, body?) =>
    expected(201, await farebox.seller("POST", `/accounts/${id}/usage-tokens`, body));
  const read = (token, path = "/v2/usage", origin = farebox.url) =>
    send(origin, "GET", path, { headers: { authorization: `Bearer ${token}`, origin: "https://app.example.com" } });

  test("opens its account's usage from any origin on both ports, and nothing else", async () => {
    const customer = await farebox.customer("starter");
    await customer.charge(30);
    const { token, expires_at } = await tokenFor(customer.id);
    expect(expires_at).toBe("2027-03-01T11:00:00Z");
    const wish = { "access-control-request-method": "GET", "access-control-request-headers": "authorization" };
    const open = { "access-control-allow-origin": "*" };
    for (const origin of [farebox.url, farebox.gatewayUrl]) {
      expect(await read(token, "/v2/usage", origin)).toMatchObject({ headers: open, json: { credits_used: 30 } });
      for (const path of ["/v2/usage", "/v2/usage/daily", "/v2/usage/requests"]) {
        expect((await read(token, path, origin)).status).toBe(200);
        expect(
          await send(origin, "OPTIONS", path, { headers: { origin: "https://app.example.com", ...wish } }),
        ).toMatchObject({
          status: 204,
          headers: { ...open, "access-control-allow-headers": "authorization" },
        });
      }
    }
    const elsewhere = [
      await read(token, `/api/v1/accounts/${customer.id}/usage`),
      await read(token, "/v1/lookup", farebox.gatewayUrl),
      await farebox.seller("POST", "/charges", { api_key: token, credits: 1 }),
    ];
    expect(elsewhere.map(({ status }) => status)).toEqual([401, 401, 401]);
    expect(elsewhere[0].headers).not.toHaveProperty("access-control-allow-origin");
  });

  test("says why it no longer works", async () => {
    const { id } = await farebox.customer("free");
    const [short, long] = [await tokenFor(id, { ttl_seconds: 60 }), await tokenFor(id, { ttl_seconds: 86_400 })];
    const refusal = async (token) => expected(401, await read(token)).message;
    for (const ttl_seconds of [0, 86_401, 1.5])
      expected(400, await farebox.seller("POST", `/accounts/${id}/usage-tokens`, { ttl_seconds }));
    for (const token of [long.token.slice(0, -2), `${long.token}x`])
      expect(await refusal(token)).toContain("not known");
    await farebox.setClock(START + MINUTE_MS);
    expect(await refusal(short.token)).toContain("expired at 2027-03-01T10:01:00Z");
    expected(200, await read(long.token));
    await farebox.seller("POST", `/accounts/${id}/close`);
    expect(await refusal(long.token)).toContain("closed");
  });
});

describe("external:YOUR_ID", () => {
  test.each(["crm-7", "org/42 é?#%41", "a:b", ".."])(
    "names the account %s in a path, a body and a batch",
    async (external_id) => {
      const client = new Farebox({ url: farebox.url, serviceKey: SERVICE_KEY });
      const { id } = await farebox.customer("starter", { external_id });
      const account = `external:${external_id}`;
      expect((await client.getAccount(account)).id).toBe(id);
      await client.createGrant(account, { credits: 100, reason: "Welcome" });
      await client.createCharge({ account, credits: 1 });
      await client.captureHold((await client.createHold({ account, credits: 2 })).id);
      const names = [account, id, "external:nobody", "external:", "external:a\u001fb", account];
      const charges = names.map((name, n) => ({ id: `${id}-${n}`, account: name, credits: 10 }));
      const { results } = await client.createCharges({ charges });
      expect(results.map((one) => one.error ?? one.remaining)).toEqual([287, 277, ...Array(3).fill("not_found"), 267]);
    },
  );

  test("follows the id to another account at once, and ranks an unknown one before a malformed body", async () => {
    const [first, second] = [await farebox.customer("free", { external_id: "moves" }), await farebox.customer("free")];
    const grant = (body) => farebox.seller("POST", "/accounts/external:moves/grants", body);
    expect((await farebox.seller("GET", "/accounts/external:moves")).json.id).toBe(first.id);
    expect((await grant("{")).status).toBe(400);
    await farebox.seller("PATCH", "/accounts/external:moves", { external_id: null });
    expect((await grant("{")).status).toBe(404);
    await farebox.seller("PATCH", `/accounts/${second.id}`, { external_id: "moves" });
    expect((await farebox.seller("GET", "/accounts/external:moves")).json.id).toBe(second.id);
  });
});
