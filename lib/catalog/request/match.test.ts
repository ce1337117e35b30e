import { describe, expect, it } from "vitest";
import { describeConditions } from "../describing/describe-terms";
import { sampleRequest } from "../describing/sample-request";
import { parseCatalog } from "../format/parse-catalog";
import { changedMatches } from "../pricing/across-versions";
import { estimateOperation, estimateRequest } from "../pricing/estimate";
import { readOutputs } from "../pricing/read-outputs";
import { recordInputs, repriceCall } from "../pricing/recorded-inputs";
import { call, catalogOf, mistakesIn, operationOf, refusal, sourceWith } from "../testing/support";
import { bindingOmissions, bodyWithDefaults } from "./add-defaults";
import { matchRoute } from "./match-route";
import { readChoice, readInputs } from "./read-inputs";

describe("where", () => {
  const items = [
    { s: "valid", e: "a" },
    { s: "Valid" },
    { s: "unknown", e: "" },
    { s: 200, e: false },
    { s: null },
    {},
    "x",
  ];
  it.each([
    [{ s: "valid" }, 1],
    [{ s: "200" }, 1],
    [{ s: ["valid", 200] }, 2],
    [{ s: { not: ["unknown"] } }, 3],
    [{ e: { present: true } }, 1],
    [{ e: { present: false } }, 6],
    [{ s: "unknown", e: { present: true } }, 0],
    [[{ s: "unknown" }, { $: "x" }], 2],
  ])("%j counts %i of an answer's items", async (where, count) => {
    const catalog = catalogOf({ outputs: { n: { count: "items", where, at_most: 9 } }, price: "n" });
    expect((await call(catalog, "GET /it", { answer: { items } })).charged).toBe(String(count));
  });

  it("adds up a sum exactly, and rounds once", () => {
    const outputs = { n: { sum: "pages", of: "stats.s", where: { ok: true }, scale: 10, at_most: 9 } };
    const read = (pages) =>
      readOutputs(operationOf(catalogOf({ outputs, price: "n" })), { json: { pages }, header: () => undefined });
    const page = (s, ok = true) => ({ ok, stats: { s } });
    expect(read([page(0.1), page(0.2), page("0.01"), page(0.01), page(5, false), { ok: true }]).outputs).toEqual({
      n: 4,
    });
    expect(read([])).toMatchObject({ outputs: { n: 0 }, gaps: [] });
    expect(read([{ ok: true }]).gaps[0].message).toMatch(/lacks stats.s in the items of pages/);
  });

  const images = catalogOf({
    inputs: { parts: { type: "count", where: { type: "image" }, default: 3 } },
    price: "parts",
  });
  it("counts a request's items, even none of them", async () => {
    const charged = async (parts) => (await call(images, "POST /it", { body: { parts } })).charged;
    expect([await charged([{ type: "image" }, "hi", { type: "text" }]), await charged([{ type: "text" }])]).toEqual([
      "1",
      "0",
    ]);
  });
  it.each([
    '{"type":"IMAGE"}',
    '{"Type":"image"}',
    '{"type":["image"]}',
    '[{"type":"image"}]',
    '{"type":"image","type":"text"}',
  ])("refuses the item %s", async (item) =>
    expect((await refusal(() => call(images, "POST /it", { body: `{"parts":[${item}]}` }))).code).toBe(
      "invalid_request",
    ),
  );
});

describe("a nested count", () => {
  const catalog = catalogOf({
    inputs: { parts: { type: "count", where: { type: "image" }, nested: true } },
    price: "parts",
  });
  it.each([
    ["image", "0"],
    [[{ content: "image" }, { content: [{ type: "text" }] }], "0"],
    [[{ content: [{ type: "image" }, { type: "result", content: [{ type: "image" }] }] }], "2"],
    [[{ type: "IMAGE" }, { Type: "image" }, [{ type: ["image"] }]], "3"],
  ])("of %j is %s", async (parts, count) =>
    expect((await call(catalog, "POST /it", { body: { parts } })).charged).toBe(count),
  );
});

it.each([[[7, 8]], [["a", [7, 8]]]])("refuses the tokens %j where characters are priced", async (text) => {
  const catalog = catalogOf({ inputs: { text: { type: "characters" } }, price: "text" });
  expect((await refusal(() => call(catalog, "POST /it", { body: { text } }))).message).toMatch(/list of numbers/);
});

describe("free_when", () => {
  it("makes a call free, and says why", async () => {
    const catalog = catalogOf({ free_when: { status: "none" }, price: 5 });
    expect(await call(catalog, "GET /it", { answer: { status: "none" } })).toMatchObject({
      held: "5",
      charged: "0",
      description: "It: no charge as status is none",
    });
    expect(estimateRequest(catalog, { method: "GET", path: "/it" }).quote).toMatchObject({ min: 0n, max: 5n });
    expect(describeConditions(catalog, "it")).toEqual(["Free if, in the answer, status is none."]);
  });

  it("holds for a batch only if it holds for every item", async () => {
    const catalog = catalogOf({ each: "$", free_when: { result: { present: false } }, price: 5 });
    const charged = async (answer) => (await call(catalog, "POST /it", { body: [{}, {}], answer })).charged;
    expect([await charged([{ result: 1 }, {}]), await charged([{}, {}])]).toEqual(["10", "0"]);
  });
});

describe("when", () => {
  const routes = ["POST /rpc"];
  const operations = {
    trace: { name: "Trace", routes, when: { method: ["trace", "debug"] }, price: 50 },
    tool: {
      routes,
      when: { method: "tool", "params.name": "search" },
      inputs: { n: { type: "int", default: 3 } },
      price: "n",
    },
    logs: { routes, when: { method: "logs" }, outputs: { n: { count: "result", at_most: 9 } }, price: "n" },
    rpc: { name: "RPC", routes, each: "$", price: 1 },
  };
  const catalog = parseCatalog(sourceWith({ operations }));
  const post = (body, target = "/rpc") => call(catalog, `POST ${target}`, { body });
  const tool = { method: "tool", params: { name: "search" } };

  it("takes the first that holds, else the one with none, else 404", async () => {
    const ids = await Promise.all(
      [{ method: "debug" }, tool, { method: "call", params: ["a"] }].map(
        async (body) => (await post(body)).operation.id,
      ),
    );
    expect(ids).toEqual(["trace", "tool", "rpc"]);
    const strict = parseCatalog(sourceWith({ operations: { trace: operations.trace } }));
    expect((await refusal(() => call(strict, "POST /rpc", { body: { method: "call" } }))).code).toBe("unknown_route");
    expect((await refusal(() => call(strict, "POST /rpc", { body: [{ method: "trace" }] }))).message).toMatch(
      /not an array/,
    );
  });

  it("prices each item of a batch as it would be priced alone, everywhere", async () => {
    const body = [{ method: "trace" }, { method: "call" }, tool, { ...tool, n: 10 }];
    const { operation, inputs, charged, description } = await post(body);
    expect([charged, description]).toEqual(["64", "RPC, 4 items: 1 × Trace, 1 × RPC and 2 × tool"]);
    expect(estimateOperation(catalog, "rpc", body).quote.max).toBe(64n);
    expect(repriceCall(operation, { inputs: recordInputs(inputs, operation), outputs: {} })).toMatchObject({
      units: 64n,
    });
    expect((await refusal(() => post([{ method: "logs" }]))).message).toMatch(/item 1.*call of its own/);
  });

  it("makes a batch free only if each item would be free alone", async () => {
    const free_when = { error: { present: true } };
    const lenient = { ...operations, tool: { ...operations.tool, free_when }, rpc: { ...operations.rpc, free_when } };
    const shared = parseCatalog(sourceWith({ operations: lenient }));
    const charged = async (item) => (await call(shared, "POST /rpc", { body: [item], answer: [{ error: 1 }] })).charged;
    expect([await charged({ method: "trace" }), await charged(tool), await charged({})]).toEqual(["50", "0", "0"]);
  });

  it("forwards a default only in the items whose operation has it", () => {
    const sent = {
      method: "POST",
      params: {},
      query: "",
      contentType: "application/json",
      body: Buffer.from(JSON.stringify([{ method: "call" }, tool])),
    };
    const chosen = readChoice(matchRoute(catalog, "POST", "/rpc").choice, sent);
    const omissions = new Map();
    const inputs = readInputs(chosen.operation, { ...sent, chosen }, omissions);
    const { bytes } = bodyWithDefaults(
      chosen.operation,
      sent,
      bindingOmissions(chosen.operation, omissions, () => false),
      inputs,
    );
    expect(JSON.parse(bytes)).toEqual([{ method: "call" }, { ...tool, n: 3 }]);
  });

  it("reads a GET's query and a route's parameter", async () => {
    const get = ["GET /q/{kind}"];
    const shared = parseCatalog(
      sourceWith({
        operations: {
          deep: { routes: get, when: [{ deep: true }, { kind: "all" }], price: 9 },
          plain: { routes: get, price: 1 },
        },
      }),
    );
    const charged = async (target) => (await call(shared, `GET ${target}`)).charged;
    expect([await charged("/q/a?deep=true"), await charged("/q/all"), await charged("/q/a?deep=false")]).toEqual([
      "9",
      "9",
      "1",
    ]);
    for (const target of ["/q/ALL", "/q/a?deep=1", "/q/a?Deep=true", "/q/a?x=1;deep=true", "/q/a?deep=false&deep=true"])
      expect((await refusal(() => charged(target))).code).toBe("invalid_request");
  });

  it.each([
    [{ method: "debug_*" }, /no wildcard/],
    [{ plan: "pro" }, /caller chooses it/],
  ])("warns that %j does not do what it seems to", (when, message) => {
    const { warnings } = parseCatalog(sourceWith({ operations: { a: { routes, when, price: 1 } } }));
    expect(warnings).toMatchObject([{ message: expect.stringMatching(message) }]);
  });

  it("gives each operation a sample that reaches it", () => {
    for (const operation of catalog.operations.values())
      expect(estimateRequest(catalog, sampleRequest(operation)).operation.id).toBe(operation.id);
  });

  it("tells a backtest which calls a new when may have moved", () => {
    const draft = parseCatalog(
      sourceWith({ operations: { ...operations, logs: { ...operations.logs, when: { method: "get" } } } }),
    );
    const changed = (id) => changedMatches(operationOf(draft, id), operationOf(catalog, id));
    expect([changed("trace"), changed("logs"), changed("rpc")]).toEqual([[], ["when"], ["when"]]);
  });

  it.each([
    [{ a: { routes, price: 1 }, b: { routes, price: 2 } }, /b.routes.*apart with when/],
    [{ a: operations.trace, b: operations.trace }, /b.routes.*already a route/],
    [{ a: { routes, price: 1, when: { operationName: "cheap" } } }, /a.when: .*free to choose/],
    [{ a: { routes, inputs: { operationName: { type: "string" } }, price: "size(operationName)" } }, /free to choose/],
    [{ a: { routes, price: 1, when: { params: { name: "x" } } } }, /when.params: .*dotted path/],
    [{ a: { routes, price: 1, free_when: { error: null } } }, /free_when.error: .*present: false/],
    [{ a: { routes, price: 1, free_when: {} } }, /holds for everything/],
    [{ a: { outputs: { n: { value: "n", where: { a: 1 } } }, price: 1 } }, /needs count or sum/],
  ])("refuses %j", (written, message) => expect(mistakesIn(written)).toEqual([expect.stringMatching(message)]));
});

describe("routes", () => {
  const operations = {
    tile: { routes: ["GET /tiles/{y}@{scale}x.{format}"], price: 1 },
    work: { routes: ["GET /works/{doi}"], encoded_slashes: true, price: 1 },
    full: { routes: ["GET /works/{doi}/full"], price: 9 },
  };
  const catalog = parseCatalog(sourceWith({ operations }));
  it.each([
    ["/tiles/3@2x.tar.gz", { y: "3", scale: "2", format: "tar.gz" }],
    ["/tiles/@2x.png", undefined],
    ["/tiles/3@2x.", undefined],
    ["/works/10.1%2Fabc", { doi: "10.1/abc" }],
    ["/works/10.1%2Ffull", undefined],
    ["/works/10.1%2Fabc%2Ffull", undefined],
    ["/works/10.1%2Ffull%2Fabc", { doi: "10.1/full/abc" }],
    ["/works/a%2F..%2Fb", undefined],
    ["/works/a%2Fb/full", undefined],
  ])("%s has %j", (path, params) => expect(matchRoute(catalog, "GET", path)?.params).toEqual(params));
});
