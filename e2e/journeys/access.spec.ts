import { withAccount } from "@/lib/access/account-links";
import { type Answer, expected, send } from "../support/http";
import { querySql } from "../support/postgres";
import { SERVICE_KEY } from "../support/site";
import { builtActions, builtPages, sendAction, sendNavigation } from "./access/build";
import {
  ACTIONS,
  ADMITTED,
  type Audience,
  listed,
  PAGES,
  PORTAL_SESSIONS,
  VISITORS,
  type Visitor,
} from "./access/rules";
import { ADMIN_EMAIL, expect, serveFarebox, signIn, test } from "./support";

const NAME = "Confidential Example";
const EMAILS = {
  outsider: "outsider@example.com",
  member: "member@example.com",
  owner: "owner@example.com",
  admin: ADMIN_EMAIL,
  support: "support@example.com",
  viewer: "viewer@example.com",
};

const farebox = serveFarebox({
  env: { FAREBOX_LOG_LEVEL: "debug", FAREBOX_BRAND_LOGO: `${import.meta.dirname}/support/logo.svg` },
});
const cookies: Partial<Record<Visitor, string>> = {};
const ids = {
  account: "",
  outsiders: "",
  key: "",
  entry: "",
  alert: "",
  member: "",
  invitation: "",
  delivery: "",
};
let apiKey = "";
let usageToken = "";

/** The usage token is sent both as a header and in the place of a session. */
const headersOf = (visitor: Visitor) => ({
  cookie: cookies[visitor],
  authorization: visitor === "usage token" ? `Bearer ${usageToken}` : undefined,
});

const sql = (text: string, values?: unknown[]) => querySql(farebox.env.DATABASE_URL as string, text, values);

function pathOf(page: string): string {
  return page
    .replace("accounts/[id]", `accounts/${ids.account}`)
    .replace(/requests\/\[\w+\]/, `requests/${ids.entry}`)
    .replace("invitations/[id]", `invitations/${ids.invitation}`)
    .replace("webhooks/[id]", `webhooks/${ids.delivery}`)
    .replace("plans/[id]", "plans/standard")
    .replace("operations/[id]", "operations/flood-zone")
    .replace("[version]", "1")
    .replace("[...nextauth]", "session");
}

function act(visitor: Visitor, name: string, fields: Record<string, string> = {}, headers = {}): Promise<Answer> {
  const [, action] = [...builtActions()].find(([known]) => known.endsWith(name)) ?? [];
  if (!action) throw new Error(`The build has no action ${name}`);
  return sendAction(
    farebox.url,
    pathOf(action.page),
    action.id,
    { _account: ids.account, ...fields },
    { ...headersOf(visitor), ...headers },
  );
}

type Verdict = "admitted" | "sent to sign in" | "sent to open an account" | "refused" | "failed";

/** A page that has begun to stream says in its body what it could no longer say by its status. */
function pageVerdict({ status, headers, text }: Answer): Verdict {
  if (headers.location?.startsWith("/sign-in") || /NEXT_REDIRECT;\w+;\/sign-in/.test(text)) return "sent to sign in";
  if (headers.location === "/welcome" || /NEXT_REDIRECT;\w+;\/welcome/.test(text)) return "sent to open an account";
  if (status === 404 || text.includes("NEXT_HTTP_ERROR_FALLBACK;404")) return "refused";
  return status >= 400 || /^\w+:E\{"digest":"\d/m.test(text) ? "failed" : "admitted";
}

function actionVerdict({ status, headers, text }: Answer): Verdict {
  if (String(headers["x-action-redirect"]).startsWith("/sign-in")) return "sent to sign in";
  if (status === 404 || /Only an owner of this account can do that|Your role may not/.test(text)) return "refused";
  return status >= 400 || text.includes("went wrong on our side") ? "failed" : "admitted";
}

const isStaff = (visitor: Visitor): boolean => ADMITTED.staff.includes(visitor);

function due(audience: Audience, visitor: Visitor): Verdict {
  if (ADMITTED[audience].includes(visitor)) return "admitted";
  return ["stranger", "usage token"].includes(visitor) && audience !== "the demo" ? "sent to sign in" : "refused";
}

/** The portal shows each visitor their own account, so only a path with an id in it can ask for another. */
function dueForPage(page: string, audience: Audience, visitor: Visitor): Verdict {
  if (page.startsWith("/dashboard") && isStaff(visitor)) return "sent to open an account";
  if (page.startsWith("/dashboard") && visitor === "outsider" && !page.includes("[")) return "admitted";
  return due(audience, visitor);
}

/** Changes with any row that an action could write. */
async function storedRows(): Promise<unknown> {
  const tables =
    "accounts api_keys entries members invitations alerts alert_addresses audit_records catalog_draft backtests staff service_keys";
  return sql(
    `SELECT ${tables.split(" ").map((table) => `(SELECT md5(string_agg(t::text, '' ORDER BY t::text)) FROM ${table} t) AS ${table}`)}`,
  );
}

test.beforeAll(async ({ browser }) => {
  const page = await browser.newPage();
  const customer = await farebox.customer("standard", {
    name: NAME,
    email: EMAILS.owner,
    members: [{ email: EMAILS.member }],
  });
  const outsiders = await farebox.customer("standard", { email: EMAILS.outsider });
  apiKey = customer.key;
  Object.assign(ids, { account: customer.id, outsiders: outsiders.id, key: customer.keyId });
  ids.entry = expected(201, await customer.charge(900)).id;
  for (const [visitor, email] of Object.entries(EMAILS)) {
    await signIn(page, farebox, email, "/pricing");
    cookies[visitor as Visitor] = (await page.context().cookies())
      .map(({ name, value }) => `${name}=${value}`)
      .join("; ");
    if (visitor !== "admin") continue;
    for (const role of ["support", "viewer"] as const)
      await act("admin", "inviteStaffAction", { email: EMAILS[role], role });
  }
  await page.close();
  const make = async (what: string, body: object) =>
    expected(201, await farebox.seller("POST", `/accounts/${ids.account}/${what}`, body));
  for (const role of ["member", "owner"] as const) {
    const { url } = await make("portal-sessions", { role, email: ADMIN_EMAIL });
    const { headers } = await send(farebox.url, "GET", new URL(url).pathname);
    cookies[`${role}'s portal session`] = headers["set-cookie"]?.map((line) => line.split(";")[0]).join("; ");
  }
  usageToken = (await make("usage-tokens", {})).token;
  cookies["usage token"] = `farebox.session=${usageToken}`;
  await act("owner", "inviteAction", { email: "invited@example.com", role: "member" });
  await act("admin", "addEndpointAction", { url: farebox.upstream.url, events: "account.closed" });
  const idOf = async (rows: string): Promise<string> => (await sql(`SELECT id FROM ${rows}`))[0]?.id;
  ids.invitation = await idOf("invitations WHERE email = 'invited@example.com'");
  ids.member = await idOf(`users WHERE email = '${EMAILS.member}'`);
  ids.alert = await idOf("alerts");
  await act("admin", "sendTestAction", { id: await idOf("webhook_endpoints") });
  ids.delivery = await idOf("webhook_deliveries");
  expect(Object.entries(ids).filter(([, id]) => !id)).toEqual([]);
});

test("the rules name every page, route and action of the build, and no other", () => {
  const names = (rules: typeof ACTIONS): string[] =>
    listed(rules)
      .map(({ name }) => name)
      .sort();
  expect(names(PAGES)).toEqual([...builtPages().keys()].sort());
  expect(names(ACTIONS)).toEqual([...builtActions().keys()].sort());
});

test("every page and route admits only its audience, with or without its layouts", async () => {
  const files = builtPages();
  const bare = await sendNavigation(farebox.url, "/dashboard/keys", "/(portal)/dashboard/keys/page", cookies.owner);
  expect([bare.text.includes(ids.key), bare.text.includes(EMAILS.owner)], "a page, and no layout").toEqual([
    true,
    false,
  ]);
  // Playwright records each `expect` as a step, so thousands of them would cost more than the requests.
  const faults: string[] = [];
  for (const { name, audience } of listed(PAGES)) {
    const [path, file = ""] = [pathOf(name), files.get(name)];
    for (const visitor of VISITORS) {
      const wanted = dueForPage(name, audience, visitor);
      const answers = new Map<string, Answer>();
      const navigates = file.endsWith("/page") && visitor !== "usage token";
      if (navigates) answers.set("without layouts", await sendNavigation(farebox.url, path, file, cookies[visitor]));
      // A layout can only refuse more, so two visitors are enough to show that a refused page's layout gives nothing away.
      if (!navigates || wanted === "admitted" || visitor === "stranger" || visitor === "outsider") {
        answers.set("whole", await send(farebox.url, "GET", path, { headers: headersOf(visitor) }));
      }
      const mayKnowTheAccount =
        ADMITTED.members.includes(visitor) ||
        name === "/invitations/[id]" ||
        (name.startsWith("/admin") && wanted === "admitted");
      for (const [how, answer] of answers) {
        const label = `${name} as ${visitor}, ${how}`;
        if (pageVerdict(answer) !== wanted) faults.push(`${label}: ${pageVerdict(answer)}, not ${wanted}`);
        for (const secret of mayKnowTheAccount ? [] : [NAME, ids.key, EMAILS.owner]) {
          if (answer.text.includes(secret)) faults.push(`${label}: shows ${secret}`);
        }
      }
    }
  }
  expect(faults).toEqual([]);
});

test("the console offers each role only the forms and links that it may use", async () => {
  const actions = builtActions();
  async function offeredTo(visitor: Visitor): Promise<{ name: string; audience: Audience }[]> {
    let text = "";
    for (const { name, audience } of listed(PAGES)) {
      if (!name.startsWith("/admin") || audience === "admins" || !ADMITTED[audience].includes(visitor)) continue;
      text += (await send(farebox.url, "GET", pathOf(name), { headers: { cookie: cookies[visitor] } })).text;
    }
    const linksTo = (page: string) => new RegExp(`href="${pathOf(page)}["?#]`).test(text);
    return [
      ...listed(ACTIONS).filter(({ name }) => text.includes(actions.get(name)?.id ?? name)),
      ...listed(PAGES).filter(({ name }) => name.startsWith("/admin") && linksTo(name)),
    ];
  }
  const audiences = async (visitor: Visitor) =>
    [...new Set((await offeredTo(visitor)).map(({ audience }) => audience))].sort();
  expect(await audiences("admin")).toEqual(["admins", "admins and support", "admins and viewers", "staff"]);
  for (const visitor of ["support", "viewer"] as const) {
    const offered = await offeredTo(visitor);
    expect(
      offered.filter(({ audience }) => !ADMITTED[audience].includes(visitor)),
      visitor,
    ).toEqual([]);
    expect(offered.filter(({ name }) => name.endsWith("Action")).length, visitor).toBe(
      ACTIONS[visitor === "support" ? "admins and support" : "admins and viewers"]?.length,
    );
  }
});

test("pages carry security headers and are not cached", async () => {
  for (const path of ["/pricing", "/sign-in", "/dashboard", "/admin", "/no-such-page"]) {
    const { headers } = await send(farebox.url, "GET", path, { headers: { cookie: cookies.owner } });
    expect(headers, path).toMatchObject({
      "content-security-policy": expect.stringMatching(
        /script-src 'nonce-[^']+' 'strict-dynamic';.*frame-ancestors 'none'/,
      ),
      "x-content-type-options": "nosniff",
      "x-frame-options": "DENY",
      "referrer-policy": "same-origin",
      "cache-control": expect.stringContaining("no-store"),
    });
    expect(headers["x-powered-by"]).toBeUndefined();
  }
});

test("every API route wants its own kind of key, and takes no session", async () => {
  const { paths } = expected(200, await send(farebox.url, "GET", "/api/openapi.json"));
  const routes = Object.entries<object>(paths).flatMap(([path, item]) =>
    Object.keys(item).map((method) => [method.toUpperCase(), path]),
  );
  expect(routes.length).toBeGreaterThan(30);
  for (const [method = "", path = ""] of routes.filter(([, path]) => path !== "/api/health")) {
    expect(path).toMatch(/^\/(api\/v1\/|v2\/usage)/);
    const wrongKey = path.startsWith("/api/") ? apiKey : SERVICE_KEY;
    for (const headers of [
      ...VISITORS.map((visitor) => ({ cookie: cookies[visitor] })),
      ...(path.startsWith("/api/") ? [headersOf("usage token")] : []),
      { authorization: `Bearer ${wrongKey}` },
    ]) {
      const { status } = await send(farebox.url, method, path.replace("{id}", ids.account), { headers });
      expect.soft(status, `${method} ${path}`).toBe(401);
    }
    if (!path.startsWith("/v2/")) continue;
    const { status } = await send(farebox.url, method, path, { headers: headersOf("usage token") });
    expect.soft([200, 400], `${method} ${path} with a usage token`).toContain(status);
  }
  const call = await send(farebox.gatewayUrl, "GET", "/v2/flood-zone", { headers: headersOf("usage token") });
  expect(call.status, "the gateway, with a usage token").toBe(401);
});

test("a portal session opens no other account", async () => {
  for (const visitor of PORTAL_SESSIONS) {
    for (const path of [`/accounts/${ids.outsiders}`, withAccount("/dashboard/keys", ids.outsiders)]) {
      expect(pageVerdict(await send(farebox.url, "GET", path, { headers: headersOf(visitor) })), path).toBe("refused");
    }
    expect(actionVerdict(await act(visitor, "createKeyAction", { _account: ids.outsiders }))).toBe("refused");
  }
});

test("every action turns away all but its audience, and any other origin, and changes nothing", async () => {
  const before = await storedRows();
  for (const { name, audience } of listed(ACTIONS)) {
    for (const visitor of VISITORS.filter((each) => !ADMITTED[audience].includes(each))) {
      expect.soft(actionVerdict(await act(visitor, name)), `${name} as ${visitor}`).toBe(due(audience, visitor));
    }
    // Next lets a request with no Origin through, so this is Farebox's own check.
    const answer = await act(ADMITTED[audience][0] as Visitor, name, {}, { origin: undefined });
    expect.soft(answer.text, `${name} with no origin`).toContain("Changes can only be made from");
  }
  const fromGateway = await act("owner", "renameAccountAction", { name: "Renamed" }, { origin: farebox.gatewayUrl });
  expect(fromGateway.text).not.toContain("The name is saved");
  expect(await storedRows()).toEqual(before);
});

test("an id from another account is a 404 to every action that takes one", async () => {
  const before = await storedRows();
  const attempts = {
    updateKeyAction: { id: ids.key, name: "Taken", expires: "keep" },
    rollKeyAction: { id: ids.key, overlap_hours: "0" },
    revokeKeyAction: { id: ids.key },
    dismissAlertAction: { id: ids.alert },
    changeRoleAction: { id: ids.member, role: "owner" },
    removeMemberAction: { id: ids.member },
    withdrawInvitationAction: { id: ids.invitation },
    answerInvitationAction: { id: ids.invitation, answer: "accept" },
  };
  for (const [name, fields] of Object.entries(attempts)) {
    expect
      .soft(actionVerdict(await act("outsider", name, { ...fields, _account: ids.outsiders })), name)
      .toBe("refused");
  }
  expect(await storedRows()).toEqual(before);
});

test("every action admits its audience", async () => {
  for (const { name, audience } of listed(ACTIONS)) {
    for (const visitor of ADMITTED[audience]) {
      // A portal session has no membership to leave.
      const cannotLeave = name.endsWith("leaveAccountAction") && PORTAL_SESSIONS.some((session) => session === visitor);
      expect
        .soft(actionVerdict(await act(visitor, name)), `${name} as ${visitor}`)
        .toBe(cannotLeave ? "refused" : "admitted");
    }
  }
});

test("the log holds no session and no sign-in token", () => {
  const sessions = Object.values(cookies).map((cookie) => /farebox\.session=([^;]+)/.exec(cookie)?.[1] ?? "");
  expect(sessions.filter((session) => farebox.log.includes(session))).toEqual([]);
  expect(farebox.log).toContain('"path":"/sign-in/confirm"');
  expect(farebox.log).not.toMatch(/link_[0-9a-f]{64}/);
});
