import { tmpdir } from "node:os";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { SCOPES } from "@/lib/access";
import { SELLER_API } from "@/lib/api/seller/api";
import { expected, send } from "../support/http";
import { runFarebox } from "../support/run-command";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

// What each scope opens, written apart from the routes' own declarations so that a wrong one fails here.
// Every GET is `read`. A route whose scope depends on its body is listed under each scope that some body needs.
const WRITES = {
  meter: `createCharge createCharges createHold captureHold releaseHold
    beginCall endCall extendCall releaseCall cancelCall`,
  accounts: `createAccount checkAccount findAccounts importToAccount updateAccount closeAccount setClock
    createKey findKey updateKey rollKey revokeKey createPortalSession endPortalSessions createUsageToken`,
  billing: `createAccount checkAccount importToAccount updateAccount moveAccount startTrial extendTrial
    createGrant takeBackCredits forgiveDebt reverseCharge createReversal
    createCheckout updateSubscription createPortalSession
    createInvoice settleInvoice setInvoicing endInvoicing`,
  catalog: "publishCatalog callOffCatalog previewCatalog",
};

function scopesOf({ name, method }) {
  if (name === "createServiceKey") return [...SCOPES];
  if (method === "GET") return ["read"];
  return Object.keys(WRITES).filter((scope) => WRITES[scope].split(/\s+/).includes(name));
}

let farebox: TestFarebox;
const keys = new Map<string, string>();

async function keyWith(scopes: string[]) {
  const name = scopes.join(" ");
  if (!keys.has(name))
    keys.set(name, expected(201, await farebox.seller("POST", "/service-keys", { name, scopes })).key);
  return keys.get(name);
}

async function callWith(scopes: string[], method, path, body?, headers?) {
  return farebox.seller(method, path, body, { authorization: `Bearer ${await keyWith(scopes)}`, ...headers });
}

const allBut = (...scopes: string[]) => SCOPES.filter((scope) => !scopes.includes(scope));
const outcome = ({ status, json }) => (json?.error === "scope_missing" ? `${status} ${json.scope}` : status);

beforeAll(async () => {
  farebox = await startFarebox();
});
afterAll(() => farebox.stop());

it("opens each route to its own scopes alone, and OpenAPI names them", async () => {
  const { paths } = expected(200, await send(farebox.url, "GET", "/api/openapi.json"));
  for (const route of SELLER_API.routes) {
    const wanted = scopesOf(route);
    const described = paths[SELLER_API.prefix + route.path][route.method.toLowerCase()];
    expect.soft([described["x-scope"]].flat(), route.name).toEqual(wanted);
    expect.soft(described.security, route.name).toEqual([{ serviceKey: wanted }]);
    for (const scope of SCOPES) {
      // The body is malformed, so a key that is let in changes nothing.
      const body = route.method === "GET" ? undefined : "{";
      const { status, json } = await callWith([scope], route.method, route.path.replace("{id}", "unknown"), body);
      const refused = status === 403 && json.error === "scope_missing";
      expect.soft(refused, `${route.name} with ${scope}`).toBe(!wanted.includes(scope));
    }
  }
});

it("checks a charge on the path that passes the router by, and gives no stored answer without the scope", async () => {
  const { id, usage } = await farebox.customer("standard");
  const charge = (scopes, path = "/charges") =>
    callWith(scopes, "POST", path, { account: id, credits: 7 }, { "idempotency-key": "once" });
  expect(outcome(await charge(allBut("meter")))).toBe("403 meter");
  expect((await usage()).credits_used).toBe(0);
  expect(outcome(await charge(["meter"]))).toBe(201);
  expect([outcome(await charge(allBut("meter"))), outcome(await charge(["read"], "/charges/"))]).toEqual([
    "403 meter",
    "403 meter",
  ]);
});

describe("an account's details and its terms", () => {
  it.each([
    [{ overrides: { allowance: { api: 1_000_000 } } }],
    [{ grants: [{ credits: 5, reason: "Side door" }] }],
    [{ overage_without_card: true }],
    [{ used: { api: 1 } }],
    [{ stripe_customer: "cus_other" }],
  ])("a new account with %j needs billing", async (terms) => {
    for (const path of ["/accounts", "/accounts/check"]) {
      const answer = await callWith(allBut("billing"), "POST", path, { name: "Sample", plan: "standard", ...terms });
      expect(outcome(answer)).toBe("403 billing");
    }
  });

  it("a plain new account needs accounts, and its stored answer is kept from a key that could not have made it", async () => {
    const plain = { name: "Sample", plan: "standard", email: "owner@example.com", overrides: null };
    expect(outcome(await callWith(["accounts"], "POST", "/accounts", plain))).toBe(201);
    expect(outcome(await callWith(["billing"], "POST", "/accounts", plain))).toBe("403 accounts");
    const gifted = { ...plain, grants: [{ credits: 5, reason: "Welcome" }] };
    const open = (scopes) => callWith(scopes, "POST", "/accounts", gifted, { "idempotency-key": "gifted" });
    const first = expected(201, await open(["accounts", "billing"]));
    expect(outcome(await open(["accounts"]))).toBe("403 billing");
    expect(expected(201, await open(["accounts", "billing"]))).toEqual(first);
  });

  it.each([
    [{ name: "Renamed", suspended: true }, "accounts"],
    [{ email: null }, "accounts"],
    [{ members: ["owner@example.com", "dev@example.com"] }, "accounts"],
    [{ plan: "free" }, "billing"],
    [{ overrides: null }, "billing"],
    [{ overage_without_card: false }, "billing"],
    [{ name: "Renamed", plan: "free" }, "accounts billing"],
    [{ members: [{ email: "intruder@example.com", role: "owner" }] }, "accounts billing"],
    [{ members: ["intruder@example.com"] }, "accounts billing"],
  ])("the change %j needs %s", async (body, needed) => {
    const path = `/accounts/${(await farebox.customer("standard", { email: "owner@example.com" })).id}`;
    const read = async () => [
      (await farebox.seller("GET", path)).json,
      (await farebox.seller("GET", `${path}/members`)).json,
    ];
    const before = await read();
    for (const scope of needed.split(" "))
      expect(outcome(await callWith(allBut(scope), "PATCH", path, body))).toBe(`403 ${scope}`);
    expect(await read()).toEqual(before);
    expect(outcome(await callWith(needed.split(" "), "PATCH", path, body))).toBe(200);
  });
});

it.each([
  ["owner", "billing"],
  ["member", "accounts"],
])("a portal session for the role %s needs %s", async (role, scope) => {
  const path = `/accounts/${(await farebox.customer("standard")).id}/portal-sessions`;
  expect(outcome(await callWith(allBut(scope), "POST", path, { role }))).toBe(`403 ${scope}`);
  expect(outcome(await callWith([scope], "POST", path, { role }))).toBe(201);
});

describe("a new service key", () => {
  const wanted = { name: "Worker", scopes: ["meter"] };

  it("needs every scope", async () => {
    for (const scope of SCOPES)
      expect(outcome(await callWith(allBut(scope), "POST", "/service-keys", wanted))).toBe(`403 ${scope}`);
    expect(outcome(await callWith([...SCOPES], "POST", "/service-keys", wanted))).toBe(201);
  });

  it.each([[undefined], [null], [[]], [["admin"]], ["meter"]])("is refused with the scopes %j", async (scopes) => {
    const { status, json } = await farebox.seller("POST", "/service-keys", { name: "Worker", scopes });
    expect([status, json.parameter.split(".")[0]]).toEqual([400, "scopes"]);
  });

  it("is made once under an Idempotency-Key, which does not store its secret", async () => {
    const make = async () =>
      expected(201, await farebox.seller("POST", "/service-keys", wanted, { "idempotency-key": "new-key" }));
    const { id, key } = await make();
    expect(key).toMatch(/^fbs_[0-9a-f]{64}$/);
    expect(await make()).toEqual({ id });
  });
});

it("the command line names the scope that its key lacks", async () => {
  const env = { FAREBOX_URL: farebox.url, FAREBOX_SERVICE_KEY: await keyWith(["meter"]) };
  const { code, stderr } = await runFarebox(tmpdir(), ["verify"], env);
  expect([code, stderr]).toEqual([3, expect.stringContaining('needs a service key with the scope "read"')]);
});
