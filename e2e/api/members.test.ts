import { createRequire } from "node:module";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import * as members from "@/lib/access";
import { listRemovals } from "@/lib/access/members";
import { findSession, pruneAccess } from "@/lib/access/sessions";
import { ensureUser } from "@/lib/access/users";
import { closeAccount, createAccount, openOwnAccount, signInUser } from "@/lib/accounts";
import { memberActor } from "@/lib/audit";
import { authOptions } from "@/lib/auth/auth-options";
import { signInAsSample } from "@/lib/auth/sign-in-as-sample";
import { rollKey, updateKey } from "@/lib/keys";
import { newSecret } from "@/lib/kit/ids";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/kit/time";
import { type MailServer, startMailServer } from "../journeys/support/mail-server";
import { MEMBER } from "../support/actors";
import { type OAuthProvider, startOAuthProvider } from "../support/oauth-provider";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const NextAuth = createRequire(import.meta.url)("next-auth").default;

let farebox: TestFarebox;
let runtime: TestFarebox["runtime"];
let provider: OAuthProvider;
let mail: MailServer;

beforeAll(async () => {
  const clients = ["GITHUB_CLIENT_ID", "GITHUB_CLIENT_SECRET", "GOOGLE_CLIENT_ID", "GOOGLE_CLIENT_SECRET"];
  const env = Object.fromEntries(clients.map((name) => [name, "farebox"]));
  mail = await startMailServer();
  farebox = await startFarebox({
    catalog: "company-records",
    env: { ...env, SMTP_URL: mail.url, FAREBOX_TERMS_URL: "https://example.com/terms" },
  });
  runtime = farebox.runtime;
  provider = await startOAuthProvider("farebox");
  vi.stubEnv("NEXTAUTH_URL", farebox.url);
  await farebox.setClock("2027-03-01T00:00:00Z");
});
afterAll(async () => {
  await farebox.stop();
  await Promise.all([provider.close(), mail.close()]);
});

const wait = (ms) => farebox.setClock(runtime.clock.now() + ms);
const outcomes = async (work) => (await Promise.allSettled(work)).map((one) => one.reason?.code ?? "ok").sort();
const allowanceOf = async (accountId) => (await runtime.ledger.read(accountId)).balances.get("api").allowance;

async function signIn(email) {
  const token = newSecret("session");
  await signInUser(runtime, await ensureUser(runtime.prisma, email), token);
  const { user, memberships } = await findSession(runtime, token);
  return { ...user, token, memberships, accountId: memberships[0]?.accountId };
}

function accountOf(list, fields = {}) {
  return runtime.prisma.$transaction(async (tx) => {
    const { id } = await createAccount(runtime, tx, MEMBER, { name: "Example Co", plan: "business", ...fields });
    await members.addMembers(tx, id, list);
    return id;
  });
}

const invite = (accountId, email, role = "member") =>
  members.inviteMember(runtime, memberActor({ email: "owner@example.com" }), { accountId, email, role });

/** next-auth's routes as one browser meets them, with both providers at the stand-in. */
function browser() {
  const cookies = {};
  function optionsFor(path) {
    const options = authOptions(runtime, path.split("/")[0], (name) => cookies[name]);
    const [, github, google] = options.providers;
    github.options.token = `${provider.url}/token`;
    github.options.userinfo.url = `${provider.url}/user`;
    google.options.wellKnown = `${provider.url}/.well-known/openid-configuration`;
    return options;
  }
  async function visit(method, path, { query = {}, body = {} } = {}) {
    const answer = { headers: {}, body: null };
    const response = {
      status: () => response,
      getHeader: (name) => answer.headers[name],
      setHeader: (name, value) => Object.assign(answer.headers, { [name]: value }),
      send: (sent) => Object.assign(answer, { body: sent }),
      end() {},
    };
    const request = { method, body, cookies, headers: {}, query: { ...query, nextauth: path.split("/") } };
    await NextAuth(request, response, optionsFor(path));
    for (const cookie of answer.headers["Set-Cookie"] ?? []) {
      const [, name, value] = /^(.*?)=(.*?);/.exec(cookie);
      cookies[name] = decodeURIComponent(value);
    }
    return { location: answer.headers.Location, body: answer.body };
  }
  const start = async (id, body) =>
    visit("POST", `signin/${id}`, { body: { ...(await visit("GET", "csrf")).body, ...body } });
  return { cookies, visit, start, session: () => findSession(runtime, cookies["farebox.session"] ?? "") };
}

describe("sign-in links", () => {
  async function tokenFor(email) {
    await members.sendSignInLink(runtime, email, null);
    return new URL((await mail.next(email)).link).searchParams.get("token");
  }
  async function follow(token, callbackUrl = "/") {
    const { visit, session } = browser();
    const { location } = await visit("POST", "callback/email", { query: { token, callbackUrl } });
    return { location, email: (await session())?.user.email };
  }

  test("last 15 minutes", async () => {
    const [early, late] = [await tokenFor("early@example.com"), await tokenFor("late@example.com")];
    await wait(15 * MINUTE_MS - 1);
    expect((await follow(early)).email).toBe("early@example.com");
    await wait(1);
    expect(await follow(late)).toEqual({ location: expect.stringContaining("error=Verification"), email: undefined });
  });

  test("sign in one of five who use them at once", async () => {
    const token = await tokenFor("race@example.com");
    const results = await Promise.all(Array.from({ length: 5 }, () => follow(token)));
    expect(results.flatMap(({ email }) => email ?? [])).toEqual(["race@example.com"]);
  });

  test("lead only to this site", async () => {
    expect((await follow(await tokenFor("away@example.com"), `${farebox.gatewayUrl}/page`)).location).toBe(
      `${farebox.url}/`,
    );
  });

  test("are sent 5 times an hour, however the address is spelt", async () => {
    const ask = (email) => members.sendSignInLink(runtime, email, null);
    const spellings = ["many@example.com", " MANY@example.com"].flatMap((email) => Array(3).fill(email));
    expect(await outcomes(spellings.map(ask))).toEqual([...Array(5).fill("ok"), "rate_limited"]);
    await wait(HOUR_MS);
    await ask("many@example.com");
  });

  test.each(["", "two@example.com, three@example.com", "a b@example.com"])("are not sent to %j", async (email) => {
    await expect(members.sendSignInLink(runtime, email, null)).rejects.toMatchObject({ code: "invalid_request" });
    expect((await browser().start("email", { email: ` @${email}` })).location).toContain("error=EmailSignin");
  });
});

describe("OAuth", () => {
  async function comeBack(id, user, query = {}, { start, visit, session } = browser()) {
    provider.user = user;
    const state = new URL((await start(id)).location).searchParams.get("state");
    const { location } = await visit("GET", `callback/${id}`, { query: { code: "the-code", state, ...query } });
    return (await session()) ?? new URL(location).searchParams.get("error");
  }

  test("Google counts with a verified address, and reaches the user of that address", async () => {
    const known = await signIn("known@example.com");
    const claims = { email: "Known@example.com", email_verified: true, hd: "example.com" };
    expect(await comeBack("google", { claims: { ...claims, email_verified: false } })).toBe("AccessDenied");
    expect(await comeBack("google", { claims }, { state: "another" })).toBe("OAuthCallback");
    expect(await comeBack("google", { claims })).toMatchObject({ user: { id: known.id } });
  });

  test("signs in only staff where customers have the seller's own login", async ({ onTestFinished }) => {
    const { signInUrl, adminEmails } = runtime.settings;
    onTestFinished(() => void Object.assign(runtime.settings, { signInUrl, adminEmails }));
    Object.assign(runtime.settings, { signInUrl: "https://app.example.com/", adminEmails: ["staff@example.com"] });
    const comeAs = (email) => comeBack("google", { claims: { email, email_verified: true, hd: "example.com" } });
    expect(await comeAs("outsider@example.com")).toBe("StaffOnly");
    expect(await comeAs("Staff@example.com")).toMatchObject({ user: { staffRole: "admin" } });
  });

  test("Google without hd is confirmed by a mailed link once, in the browser that asked", async () => {
    const user = (sub) => ({ claims: { email: "nohd@example.com", email_verified: true, sub } });
    const openLink = async (tab) => {
      const token = new URL((await mail.next("nohd@example.com")).link).searchParams.get("token");
      await tab.visit("GET", "csrf");
      await tab.visit("GET", "callback/email", { query: { token } });
      return tab.session();
    };
    const signedIn = { user: { email: "nohd@example.com" } };
    expect(await comeBack("google", user("former"))).toBeNull();
    expect(await openLink(browser())).toMatchObject(signedIn);

    const tab = browser();
    expect(await comeBack("google", user("holder"), {}, tab)).toBeNull();
    expect(await openLink(tab)).toMatchObject(signedIn);
    expect(await comeBack("google", user("holder"))).toMatchObject(signedIn);
    expect(await comeBack("google", user("former"))).toBeNull();
    expect(await comeBack("google", { claims: { email: "someone@gmail.com", email_verified: true } })).toHaveProperty(
      "user",
    );
  });

  test("GitHub's list of addresses counts, and the profile's own address does not", async () => {
    const profile = { id: 1, login: "example", name: "Example Desk", email: "known@example.com" };
    const unverified = { email: "known@example.com", primary: true, verified: false };
    expect(await comeBack("github", { profile, emails: [unverified] })).toBe("AccessDenied");
    const emails = [unverified, { email: "code@example.com", primary: false, verified: true }];
    expect(await comeBack("github", { profile, emails })).toMatchObject({
      user: { email: "code@example.com", name: "Example Desk" },
      memberships: [{ role: "owner" }],
    });
  });

  const gitHubUser = (email) => ({
    profile: { id: 2, login: "x" },
    emails: [{ email, primary: true, verified: true }],
  });

  test("signing in as another user ends the first one's session", async () => {
    const [first, tab] = [await signIn("first@example.com"), browser()];
    tab.cookies["farebox.session"] = first.token;
    expect((await tab.visit("GET", "session")).body.user.email).toBe("first@example.com");
    const second = await comeBack("github", gitHubUser("second@example.com"), {}, tab);
    expect([second.user.email, await findSession(runtime, first.token)]).toEqual(["second@example.com", null]);
  });

  test("a slow GitHub is waited for, and one that is down is not taken for an unverified address", async () => {
    provider.troubles = { "/user/emails": { status: 503 } };
    expect(await comeBack("github", gitHubUser("slow@example.com"))).toBe("OAuthCallback");
    // Just past next-auth's own limit.
    provider.troubles = { "/user": { delayMs: 3600 } };
    expect(await comeBack("github", gitHubUser("slow@example.com"))).toHaveProperty("user.email", "slow@example.com");
    provider.troubles = {};
  });
});

test("outside the demo, the sample sign-in is a 404 and makes no user", async () => {
  await expect(signInAsSample(runtime, "admin")).rejects.toMatchObject({ digest: expect.stringContaining("404") });
  expect(await runtime.prisma.user.count({ where: { email: members.SAMPLE_USERS.admin } })).toBe(0);
});

test("a member can tighten the limits that the seller gave a key, and only the seller can loosen them", async () => {
  const { id, keyId } = await farebox.customer("business");
  const end = runtime.clock.now() + 10 * DAY_MS;
  const edit = (key, fields) => runtime.ledger.transact(id, (account) => updateKey(account, MEMBER, key, fields));
  await farebox.seller("PATCH", `/keys/${keyId}`, { budget: 100, expires_at: new Date(end).toISOString() });
  const { key } = await runtime.ledger.transact(id, (account) => rollKey(account, MEMBER, keyId, 3600));
  for (const each of [keyId, key.id]) {
    for (const fields of [{ budget: null }, { budget: "101" }, { expiresAt: null }, { expiresAt: end + 1 }]) {
      await expect(edit(each, fields)).rejects.toMatchObject({ code: "forbidden" });
    }
  }
  expect(await edit(key.id, { budget: "20", expiresAt: end - DAY_MS })).toMatchObject({ budget: "20" });
  expect(await edit(key.id, { name: "Renamed", budget: "100", expiresAt: end })).toMatchObject({ budget: "100" });
  await farebox.seller("PATCH", `/keys/${key.id}`, { budget: null });
  await edit(key.id, { budget: "500" });
  expect(await edit(key.id, { budget: null })).toMatchObject({ budget: null, expiresAt: new Date(end) });
});

describe("signing up", () => {
  test("an address at an international domain is one member, however it is spelt", async () => {
    const made = await farebox.seller("POST", "/accounts", {
      name: "Ken",
      plan: "business",
      email: "ken@例え.example",
    });
    expect(made.status).toBe(201);
    expect((await signIn("ken@xn--r8jz45g.example")).memberships).toMatchObject([{ accountId: made.json.id }]);
  });

  test("first sign-ins at once make one account", async () => {
    await Promise.all([1, 2, 3].map(() => signIn("eager@example.com")));
    expect((await signIn("eager@example.com")).memberships).toHaveLength(1);
  });

  test("a mailbox has one free allowance, and a paid plan's in full", async () => {
    const users = await Promise.all(["box@example.com", "box+2@example.com", "box+3@example.com"].map(signIn));
    const allowances = await Promise.all(users.map(({ accountId }) => allowanceOf(accountId)));
    expect(allowances.toSorted()).toEqual([0n, 0n, 100n]);
    const { accountId } = users[allowances.indexOf(0n)];
    await farebox.seller("PATCH", `/accounts/${accountId}`, { plan: "developer" });
    expect(await allowanceOf(accountId)).toBe(1000n);
  });

  test("a free account that the seller made is that address's free allowance", async () => {
    const id = await accountOf([{ email: "given@example.com" }], { plan: "free", email: "Given@example.com" });
    expect((await signIn("given@example.com")).accountId).toBe(id);
    await runtime.ledger.transact(id, (account) => closeAccount(account, MEMBER));
    expect(await allowanceOf((await signIn("given@example.com")).accountId)).toBe(0n);
  });

  test("an invited user gets no account unasked, and one if they ask twice", async () => {
    await invite(await accountOf([{ email: "owner@example.com" }]), "guest@example.com");
    const guest = await signIn("guest@example.com");
    expect(guest.memberships).toEqual([]);
    const asked = [1, 2].map(() => openOwnAccount(runtime, guest, "Own"));
    expect(await outcomes(asked)).toEqual(["conflict", "ok"]);
    expect(await allowanceOf((await signIn("guest@example.com")).accountId)).toBe(100n);
  });
});

describe("members", () => {
  test("an invitation is for one address, 7 days and one use", async () => {
    const accountId = await accountOf([{ email: "owner@example.com" }]);
    const [first, second] = [
      await invite(accountId, "A@example.com", "owner"),
      await invite(accountId, "b@example.com"),
    ];
    const [a, b] = [await signIn("a@example.com"), await signIn("b@example.com")];
    const accept = (user, id) => outcomes([members.acceptInvitation(runtime, user, id)]);
    expect(await accept(b, first)).toEqual(["not_found"]);
    await wait(7 * DAY_MS - 1);
    expect(await accept(a, first)).toEqual(["ok"]);
    expect((await findSession(runtime, a.token)).memberships).toMatchObject([{ accountId, role: "owner" }]);
    await members.removeMember(runtime, MEMBER, accountId, a.id);
    expect(await accept(a, first)).toEqual(["not_found"]);
    await wait(1);
    expect(await accept(b, second)).toEqual(["not_found"]);
  });

  test("an account sends 20 invitations a day, withdrawn ones included", async () => {
    const accountId = await accountOf([{ email: "owner@example.com" }]);
    await members.withdrawInvitation(runtime, MEMBER, accountId, await invite(accountId, "gone@example.com"));
    const sent = Array.from({ length: 20 }, (_, index) => invite(accountId, `day${index}@example.com`));
    expect(await outcomes(sent)).toEqual([...Array(19).fill("ok"), "rate_limited"]);
    await wait(DAY_MS);
    await invite(accountId, "tomorrow@example.com");
  });

  test("an account has 100 members, open invitations included", async () => {
    const list = Array.from({ length: 101 }, (_, index) => ({ email: `staff${index}@example.com` }));
    await expect(accountOf(list)).rejects.toMatchObject({ code: "limit_reached" });
    const accountId = await accountOf(list.slice(0, 99));
    const sent = list.slice(99).map(({ email }) => invite(accountId, email));
    expect(await outcomes(sent)).toEqual(["limit_reached", "ok"]);
  });

  test("two owners who step down at once leave one", async () => {
    const accountId = await accountOf(["x@example.com", "y@example.com"].map((email) => ({ email, role: "owner" })));
    const [x, y] = await members.listMembers(runtime.prisma, accountId);
    const steps = [
      members.removeMember(runtime, MEMBER, accountId, x.userId),
      members.changeRole(runtime, MEMBER, accountId, y.userId, "member"),
    ];
    expect(await outcomes(steps)).toEqual(["conflict", "ok"]);
    expect(await members.listOwnerEmails(runtime.prisma, accountId)).toHaveLength(1);
  });

  test("another account's member or invitation does not exist", async () => {
    const [mine, theirs] = [await signIn("mine@example.com"), await signIn("theirs@example.com")];
    const invitation = await invite(theirs.accountId, "c@example.com");
    const tries = [
      members.removeMember(runtime, MEMBER, mine.accountId, theirs.id),
      members.changeRole(runtime, MEMBER, mine.accountId, theirs.id, "member"),
      members.withdrawInvitation(runtime, MEMBER, mine.accountId, invitation),
      members.declineInvitation(runtime, mine, invitation),
    ];
    expect(await outcomes(tries)).toEqual(Array(4).fill("not_found"));
  });

  test("closing erases whoever has no other account", async () => {
    const [only, both] = [await signIn("only@example.com"), await signIn("both@example.com")];
    await members.acceptInvitation(runtime, both, await invite(only.accountId, both.email));
    await runtime.ledger.transact(only.accountId, (account) => closeAccount(account, MEMBER));
    expect(await runtime.prisma.user.count({ where: { id: only.id } })).toBe(0);
    expect(await runtime.prisma.account.findUnique({ where: { id: only.accountId } })).toMatchObject({
      name: "Closed account",
      email: null,
    });
    expect((await findSession(runtime, both.token)).memberships).toMatchObject([{ accountId: both.accountId }]);
  });
});

test("ended sessions, links and invitations are pruned, and live ones stay", async () => {
  const { prisma } = runtime;
  await wait(7 * DAY_MS);
  await prisma.session.updateMany({ data: { expiresAt: new Date(0) } });
  await invite((await signIn("live@example.com")).accountId, "d@example.com");
  await members.sendSignInLink(runtime, "live@example.com", null);
  await pruneAccess(runtime);
  expect([await prisma.session.count(), await prisma.signInLink.count(), await prisma.invitation.count()]).toEqual([
    1, 1, 1,
  ]);
});

test("a removed member's alerts and invitations end, and the removal is kept to tell them", async () => {
  const accountId = await accountOf(["stays", "goes"].map((name) => ({ email: `${name}@example.com`, role: "owner" })));
  const { id } = await signIn("goes@example.com");
  await runtime.prisma.alertAddress.createMany({
    data: ["goes", "desk"].map((name) => ({ accountId, email: `${name}@example.com` })),
  });
  for (const by of ["goes", "stays"])
    await members.inviteMember(runtime, memberActor({ email: `${by}@example.com` }), {
      accountId,
      email: `by-${by}@example.com`,
      role: "owner",
    });
  await members.removeMember(runtime, MEMBER, accountId, id);
  expect(await runtime.prisma.alertAddress.findMany({ where: { accountId } })).toMatchObject([
    { email: "desk@example.com" },
  ]);
  expect(await members.findInvitations(runtime.prisma, runtime.clock.date(), { accountId })).toMatchObject([
    { email: "by-stays@example.com" },
  ]);
  expect(await listRemovals(runtime.prisma, id)).toMatchObject([{ accountName: "Example Co" }]);
  await runtime.prisma.$transaction((tx) => members.addMembers(tx, accountId, [{ email: "goes@example.com" }]));
  expect(await listRemovals(runtime.prisma, id)).toEqual([]);
});

test("the first sign-in under the terms is kept, and mails link to them", async () => {
  const { id } = await signIn("terms@example.com");
  expect(await runtime.prisma.user.findUnique({ where: { id } })).toMatchObject({
    termsAcceptedAt: runtime.clock.date(),
  });
  await members.sendSignInLink(runtime, "terms@example.com", null);
  expect((await mail.next("terms@example.com")).text).toContain("Terms: https://example.com/terms");
});
