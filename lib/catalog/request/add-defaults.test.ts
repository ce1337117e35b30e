import { expect, test } from "vitest";
import { parseCatalog } from "../format/parse-catalog";
import { catalogOf, operationOf, refusal, sourceWith } from "../testing/support";
import { bindingOmissions, bodyWithDefaults, queryWithDefaults } from "./add-defaults";
import { readInputs } from "./read-inputs";

const FORM = "application/x-www-form-urlencoded";
const sized = (more = {}, operation = {}) =>
  catalogOf({ inputs: { size: { type: "int", default: 50, ...more } }, price: "size", ...operation });

async function forwarded(catalog, method, query, text?, contentType = "application/json") {
  const operation = operationOf(catalog);
  const request = { method, params: {}, query, contentType, body: text && Buffer.from(text) };
  const all = new Map();
  await readInputs(operation, request, all);
  const omissions = bindingOmissions(operation, all, (name) => catalog.plans.get("free").inputCaps.has(name));
  const body = bodyWithDefaults(operation, request, omissions);
  return { query: queryWithDefaults(query, omissions), body: body?.bytes.toString(), type: body?.contentType };
}

test.each([
  [{}, "", "size=50"],
  [{}, "q=a%20b", "q=a%20b&size=50"],
  [{}, "size=7", "size=7"],
  [{ from: "_limit" }, "q=1", "q=1&_limit=50"],
  [{ forward: false }, "q=1", "q=1"],
])("with %j, the query %j becomes %j", async (more, query, expected) => {
  expect(await forwarded(sized(more), "GET", query)).toEqual({ query: expected });
});

test("a default is forwarded if it is priced, capped or bounds an output, and not if it is only recorded", async () => {
  const int = { type: "int", default: 1 };
  const inputs = { priced: int, by: int, capped: int, bound: int, most: { ...int, max: 9 }, recorded: int };
  const it = {
    routes: ["GET /it"],
    inputs: { ...inputs, mode: { type: "string", default: "a", one_of: ["a"] } },
    outputs: { rows: { count: "rows", at_most: "bound" } },
    price: { base: "priced + rows", multiplier: { by: "by", values: { 1: "1" } } },
  };
  const plans = { free: { price: "0", input_caps: { capped: 5 } } };
  const { query } = await forwarded(parseCatalog(sourceWith({ plans, operations: { it } })), "GET", "");
  expect(query).toBe("priced=1&by=1&capped=1&bound=1&most=1");
});

test.each([
  [{}, '{ "id": 12345678901234567890, "é": 1.0 }\n', '{ "id": 12345678901234567890, "é": 1.0 ,"size":50}\n'],
  [{}, "{}", '{"size":50}'],
  [{}, undefined, '{"size":50}'],
  [{}, '{"s\\u0069ze": null}', '{"s\\u0069ze": 50}'],
  [{}, '{"size":7}', undefined],
  [{ from: "page.size" }, '{"a":"}"}', '{"a":"}","page":{"size":50}}'],
  [{ from: "é.size" }, '{"é":{"n":[2]}}', '{"é":{"n":[2],"size":50}}'],
  [{ from: "page.size" }, '{"page":null}', '{"page":{"size":50}}'],
  [{ from: "params.1" }, '{"params":["a"]}', '{"params":["a",50]}'],
])("with %j, the JSON %j becomes %j", async (more, body, expected) => {
  expect(await forwarded(sized(more), "POST", "", body)).toMatchObject({ query: "", body: expected });
});

test.each([
  [
    "items",
    '{"items":[{},{"size":2},{"a":1},null]}',
    '{"items":[{"size":50},{"size":2},{"a":1,"size":50},{"size":50}]}',
  ],
  ["$", '[{"size":null}, {}]', '[{"size":50}, {"size":50}]'],
  ["$", '{"a":1}', '{"a":1,"size":50}'],
])("each item of the batch %s gets the default", async (each, body, expected) => {
  expect((await forwarded(sized({}, { each }), "POST", "", body)).body).toBe(expected);
});

test("a form gets the default, and UTF-16 is forwarded as UTF-8", async () => {
  expect(await forwarded(sized(), "POST", "", "q=1\n", FORM)).toEqual({ query: "", body: "q=1&size=50", type: FORM });
  const wide = Buffer.from('{"é":1}', "utf16le");
  expect(await forwarded(sized(), "POST", "", wide, "application/json; charset=utf-16le")).toMatchObject({
    body: '{"é":1,"size":50}',
    type: "application/json",
  });
});

test("a request with no place for the default is refused", async () => {
  const parts = '--b\r\nContent-Disposition: form-data; name="q"\r\n\r\n1\r\n--b--\r\n';
  expect(await refusal(() => forwarded(sized(), "POST", "", parts, "multipart/form-data; boundary=b"))).toMatchObject({
    code: "invalid_request",
    parameter: "size",
  });
  expect(await refusal(() => forwarded(sized({ from: "params.2" }), "POST", "", '{"params":[]}'))).toMatchObject({
    parameter: "params.2",
  });
  // Express and PHP would drop the parameter that is added.
  expect((await refusal(() => forwarded(sized(), "GET", `${"a=1&".repeat(999)}a=1`))).code).toBe("too_large");
});
