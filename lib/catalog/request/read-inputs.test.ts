import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { call, catalogOf, many, operationOf, refusal } from "../testing/support";
import { checkInputs } from "./check-inputs";
import { needsBody, readInputs } from "./read-inputs";

const FORM = "application/x-www-form-urlencoded";
const catalog = catalogOf({
  inputs: {
    num_comps: { type: "int", default: 5, max: 1000 },
    deep: { type: "bool", default: false },
    mode: { type: "string", default: "fast" },
    include: { type: "list", default: [] },
    ids: { type: "count", default: 0 },
    state: { type: "present" },
    zoom: { type: "int", default: 0, from: "options.zoom" },
  },
  price: { base: "num_comps", variable: '("federal" in include ? 2 : 0) + (mode == "slow" ? 9 : 0)' },
});
const DEFAULTS = { num_comps: 5, deep: false, mode: "fast", include: [], ids: 0, state: false, zoom: 0 };
const inputsOf = async (line, options?) => (await call(catalog, line, options)).inputs;

async function multipart(fields) {
  const form = new FormData();
  for (const [name, value] of fields) form.append(name, value);
  const request = new Response(form);
  return { type: request.headers.get("content-type"), body: new Uint8Array(await request.arrayBuffer()) };
}

describe("a query or form as clients write it", () => {
  it.each([
    ["", {}],
    ["q=a;b&unpriced=1&unpriced=2&x=%zz", {}],
    ["num_comps=0", { num_comps: 0 }],
    ["num_comps=07", { num_comps: 7 }],
    ["num_comps=10.0", { num_comps: 10 }],
    ["num%5Fcomps=%31%32", { num_comps: 12 }],
    ["num_comps=9&num_comps=9", { num_comps: 9 }],
    ["deep=True", { deep: true }],
    ["deep=False", { deep: false }],
    ["deep=1&deep=TRUE", { deep: true }],
    ["mode=two+words%21", { mode: "two words!" }],
    ["mode=", {}],
    ["include=a,%20b,&include=federal", { include: ["a", "b", "federal"] }],
    ["include%5B%5D=a&include%5B%5D=b", { include: ["a", "b"] }],
    ["include[0]=a&ids[0]=7&include[1]=federal", { include: ["a", "federal"], ids: 1 }],
    ["ids=1%2C2&ids=2", { ids: 3 }],
    ["state=FL", { state: true }],
    ["state=", { state: false }],
    ["options.zoom=3", { zoom: 3 }],
    ["options[zoom]=3", { zoom: 3 }],
  ])("reads %s", async (text, expected) => {
    expect(await inputsOf(`GET /it?${text}`)).toEqual({ ...DEFAULTS, ...expected });
    expect(await inputsOf("POST /it", { body: text, type: `${FORM}; charset=UTF-8` })).toEqual({
      ...DEFAULTS,
      ...expected,
    });
  });

  it.each([
    ...[
      "-1",
      "1e3",
      "0x10",
      "010",
      "1.5",
      "%2B5",
      "+5",
      "5%20",
      "5abc",
      "1,000",
      "",
      "NaN",
      "%D9%A5",
      "1001",
      "9007199254740993",
    ].map((value) => [`num_comps=${value}`, "num_comps"]),
    ...[
      "num_comps=1&num_comps=15",
      "NUM_COMPS=15",
      "numComps=15",
      "num.comps=15",
      "num+comps=15",
      "%20num_comps=15",
      "num_comps%00x=15",
      "num_comps[]=15",
      "num_comps[0]=15",
      "num_comps=1&Num_Comps=15",
      "x=1;num_comps=15",
      "x=1;num%5Fcomps=15",
    ].map((text) => [text, "num_comps"]),
    ...["deep", "deep=yes", "deep=2", "deep=true&deep=false"].map((text) => [text, "deep"]),
    ...["mode=SLOW", "mode=slow%20", "mode=slow;x", "mode=a&mode=slow"].map((text) => [text, "mode"]),
    ...[
      "include=Federal",
      "include=a+federal",
      "include=a|federal",
      "include=[%22federal%22]",
      "include=a&include[]=federal",
      "include[1]=federal",
      "include[0]=a&include[0]=federal",
      "include[0]=a&include[2]=federal",
      "include[0]=a&include[]=federal",
      "include=a&include[1]=federal",
      "include[]=a&include[1]=federal",
      "include[0][0]=federal",
    ].map((text) => [text, "include"]),
    ["state=%20", "state"],
    ["state=FL&state=", "state"],
    ["options.zoom=1&options[zoom]=9", "options.zoom"],
    ["_method=DELETE", "_method"],
  ])("refuses %s", async (text, parameter) => {
    expect(await refusal(() => inputsOf(`GET /it?${text}`))).toMatchObject({ code: "invalid_request", parameter });
    expect(await refusal(() => inputsOf("POST /it", { body: text, type: FORM }))).toMatchObject({
      code: "invalid_request",
      parameter,
    });
  });

  it("does not price what follows a # or a second ?", async () => {
    expect(await refusal(() => inputsOf("GET /it?a=1#&num_comps=0"))).toMatchObject({ parameter: "query" });
    expect(await inputsOf("GET /it??num_comps=0")).toEqual(DEFAULTS);
  });

  it("refuses _method where there are no inputs too", async () => {
    expect(await refusal(() => call(catalogOf({}), "POST /it?%5Fmethod=PUT"))).toMatchObject({ parameter: "_method" });
  });

  it("refuses brackets where an upstream that ignored them would use a dearer default", async () => {
    const sources = catalogOf({
      inputs: { sources: { type: "list", default: ["a", "b", "c"] } },
      price: "size(sources)",
    });
    expect(await refusal(() => call(sources, "GET /it?sources[]=a"))).toMatchObject({ parameter: "sources" });
    expect((await call(sources, "GET /it?sources=")).charged).toBe("3");
  });

  it("reads 10,000 items between commas, and no more", async () => {
    expect((await inputsOf(`GET /it?ids=${many(10_000, "1")}`)).ids).toBe(10_000);
    expect(await refusal(() => inputsOf(`GET /it?ids=${many(10_000, "1")}&ids=1`))).toMatchObject({ parameter: "ids" });
  });

  it("reads 1,000 parameters, and no more", async () => {
    expect((await inputsOf(`GET /it?${many(1000, "ids=1").join("&")}`)).ids).toBe(1000);
    expect(await refusal(() => inputsOf(`GET /it?${many(1001, "ids=1").join("&")}`))).toMatchObject({
      code: "too_large",
      limit: 1000,
    });
  });
});

describe("a JSON body", () => {
  it.each([
    ["", {}],
    ['\uFEFF{"num_comps": "12", "deep": "False"}', { num_comps: 12 }],
    ['{"num_comps": 12.0, "deep": 1}', { num_comps: 12, deep: true }],
    ['{"num_comps": null, "options": null, "state": null}', {}],
    ['{"num\\u005fcomps": 9}', { num_comps: 9 }],
    ['{"include": ["Main St, Miami", 7], "ids": [{}, null, []]}', { include: ["Main St, Miami", "7"], ids: 3 }],
    ['{"include": "a,b", "ids": "1,2", "state": 6}', { include: ["a", "b"], ids: 2, state: true }],
    ['{"state": [], "options": {"zoom": 4}}', { zoom: 4 }],
    [
      '{"a": {"num_comps": 1}, "b": {"num_comps": 2}, "c": "\\"num_comps\\": \\\\", "num_comps": 3, "z": 1, "z": 2}',
      { num_comps: 3 },
    ],
  ])("reads %s", async (body, expected) => {
    expect(await inputsOf("POST /it", { body })).toEqual({ ...DEFAULTS, ...expected });
  });

  it.each([
    ['{"num_comps": 15, "num_comps": 1}', "num_comps"],
    ['{"num_comps": 15, "x": [{}], "num\\u005fcomps": 1}', "num_comps"],
    ['{"options": {"zoom": 9}, "options": {}}', "options"],
    ['{"Num_Comps": 15}', "num_comps"],
    ['{"num_comps": 1, "num_compſ": 15}', "num_comps"],
    ['{"Options": {"zoom": 9}}', "options.zoom"],
    ['{"options": "{\\"zoom\\": 9}"}', "options.zoom"],
    ['{"__proto__": {"num_comps": 15}}', "body"],
    ...['"1e3"', "1.5", "-1", "1e400", "[15]", "{}", "true"].map((value) => [`{"num_comps": ${value}}`, "num_comps"]),
    ['{"ids": 6}', "ids"],
    ['{"ids": {"0": 1, "1": 1}}', "ids"],
    ['{"include": [["federal"]]}', "include"],
    ['{"include": ["a,federal"]}', "include"],
    ['[{"num_comps": 15}]', "num_comps"],
    ...[
      '{"num_comps": 1,}',
      '{"num_comps": 1}{"num_comps": 15}',
      "{'num_comps': 15}",
      "num_comps=15",
      '{"a',
      '{"\\x": 1}',
    ].map((body) => [body, "body"]),
  ])("refuses %s", async (body, parameter) => {
    expect(await refusal(() => inputsOf("POST /it", { body }))).toMatchObject({ code: "invalid_request", parameter });
  });

  it.each([
    ["Application/JSON; Charset=UTF-8", "utf8"],
    ['application/vnd.api+json;charset="utf-8"', "utf8"],
    ["application/json; charset=ISO-8859-1", "latin1"],
    ["application/json; charset=utf-16", "utf16le"],
  ])("reads %s", async (type, encoding) => {
    expect((await inputsOf("POST /it", { type, body: Buffer.from('{"mode":"é"}', encoding) })).mode).toBe("é");
  });

  it.each([
    "",
    "text/plain",
    "json",
    "application/json; charset=shift_jis",
    "application/json; charset=utf-8; charset=utf-16",
    `application/json, ${FORM}`,
  ])("refuses the type %j", async (type) => {
    expect(await refusal(() => inputsOf("POST /it", { type, body: { num_comps: 15 } }))).toMatchObject({
      parameter: "content-type",
    });
  });

  it("refuses JSON that curl sends as a form", async () => {
    expect((await refusal(() => inputsOf("POST /it", { type: FORM, body: { num_comps: 15 } }))).message).toMatch(
      /Send Content-Type: application\/json/,
    );
  });

  it("refuses a compressed body, declared or not", async () => {
    const request = { method: "POST", params: {}, query: "", contentType: FORM, body: gzipSync("num_comps=15") };
    expect(await refusal(() => readInputs(operationOf(catalog), request))).toMatchObject({ parameter: "body" });
    expect(
      await refusal(() => readInputs(operationOf(catalog), { ...request, contentEncoding: "gzip" })),
    ).toMatchObject({ parameter: "content-encoding" });
  });

  it("reads 64 levels, and no more", async () => {
    const nested = (depth) => ({ body: `{"x":${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}}` });
    expect(await inputsOf("POST /it", nested(64))).toEqual(DEFAULTS);
    for (const depth of [65, 1_000_000])
      expect(await refusal(() => inputsOf("POST /it", nested(depth)))).toMatchObject({ code: "too_large", limit: 64 });
  });

  it("reads a list of 10,000 and a text of a million characters, and no more", async () => {
    expect((await inputsOf("POST /it", { body: { include: many(10_000, "a") } })).include).toHaveLength(10_000);
    expect(await refusal(() => inputsOf("POST /it", { body: { include: many(10_001, "a") } }))).toMatchObject({
      parameter: "include",
    });
    expect((await inputsOf("POST /it", { body: { mode: "a".repeat(1e6) } })).mode).toHaveLength(1e6);
    expect(await refusal(() => inputsOf("POST /it", { body: { mode: "a".repeat(1e6 + 1) } }))).toMatchObject({
      parameter: "mode",
    });
  });
});

describe("a multipart body", () => {
  const file = new File([Uint8Array.of(0, 255, 13, 10)], "name=é.png");
  const written = (...parts) => ({
    type: "multipart/form-data; boundary=B",
    body: `${parts.map((part) => `--B\r\n${part}\r\n`).join("")}--B--\r\n`,
  });
  const part = (parameters, value, headers = "") =>
    `Content-Disposition: form-data; ${parameters}${headers}\r\n\r\n${value}`;

  it("reads text fields, and counts files", async () => {
    const sent = await multipart([
      ["upload", file],
      ["num_comps", "12"],
      ["mode", "é"],
      ["ids", file],
      ["ids", file],
      ["state", file],
    ]);
    expect(await inputsOf("POST /it", sent)).toEqual({ ...DEFAULTS, num_comps: 12, mode: "é", ids: 2, state: true });
  });

  it("reads an unquoted name and a part's own type", async () => {
    expect(
      (
        await inputsOf(
          "POST /it",
          written(
            part(
              "name=num_comps",
              "9",
              "\r\nContent-Type: text/plain; charset=utf-8\r\nContent-Transfer-Encoding: 8bit",
            ),
          ),
        )
      ).num_comps,
    ).toBe(9);
  });

  it("refuses a repeated value, and a value sent as a file", async () => {
    for (const fields of [
      [
        ["num_comps", "1"],
        ["num_comps", "15"],
      ],
      [["num_comps", file]],
    ]) {
      expect(await refusal(async () => inputsOf("POST /it", await multipart(fields)))).toMatchObject({
        parameter: "num_comps",
      });
    }
  });

  it.each(
    Object.entries({
      "two names": written(part('name="x"; name="num_comps"', "15")),
      "an encoded name": written(part("name=\"x\"; name*=utf-8''num_comps", "15")),
      "two dispositions": written(part('name="x"', "15", '\r\nContent-Disposition: form-data; name="num_comps"')),
      "a transfer encoding": written(part('name="mode"', "=73low", "\r\nContent-Transfer-Encoding: quoted-printable")),
      "another charset": written(part('name="mode"', "slow", "\r\nContent-Type: text/plain; charset=utf-16")),
      "a part that is not form-data": written('Content-Disposition: attachment; name="num_comps"\r\n\r\n15'),
      "a part hidden behind a bare line feed": written(part('name="x"', `1\n--B\r\n${part('name="num_comps"', "15")}`)),
      "a part after the end": {
        ...written(),
        body: written(part('name="x"', "1")).body + written(part('name="num_comps"', "15")).body,
      },
      "no end": { ...written(), body: `--B\r\n${part('name="num_comps"', "15")}` },
      "a file with no end": { ...written(), body: `--B\r\n${part('name="f"; filename="f"', "15")}` },
      "no boundary": { type: "multipart/form-data", body: "x" },
      "JSON in it": { ...written(), body: '{"num_comps":15}' },
    }),
  )("refuses one with %s", async (_, sent) => {
    expect(await refusal(() => inputsOf("POST /it", sent))).toMatchObject({
      code: "invalid_request",
      parameter: "body",
    });
  });
});

describe("where an input is read", () => {
  it("refuses another value in the place where it is not read", async () => {
    for (const [line, body] of [
      ["POST /it?num_comps=15", undefined],
      ["POST /it?num_comps=15", { num_comps: 1 }],
      ["GET /it", { num_comps: 15 }],
    ]) {
      expect(await refusal(() => inputsOf(line, { body }))).toMatchObject({
        parameter: "num_comps",
        message: expect.stringMatching(/Give it only in the/),
      });
    }
  });

  it("takes the same value in both places", async () => {
    expect(
      await inputsOf("POST /it?num_comps=15&include=a,b", { body: { num_comps: 15, include: ["a", "b"] } }),
    ).toMatchObject({ num_comps: 15 });
  });

  it("prefers the route's parameter, and follows `in`", async () => {
    const placed = catalogOf({
      routes: ["POST /it/{size}"],
      inputs: { size: { type: "int" }, n: { type: "int", in: "query" } },
      price: "size * n",
    });
    expect((await call(placed, "POST /it/4?n=3", { type: "audio/wav", body: "RIFF" })).charged).toBe("12");
    expect(await refusal(() => call(placed, "POST /it/4?n=3&size=9"))).toMatchObject({ parameter: "size" });
    expect(await refusal(() => call(placed, "POST /it/4"))).toMatchObject({
      parameter: "n",
      message: expect.stringMatching(/is required/),
    });
    expect(needsBody(operationOf(placed), "POST")).toBe(false);
  });

  it("needs a body only where an input could be in it", () => {
    expect([
      needsBody(operationOf(catalog), "POST"),
      needsBody(operationOf(catalog), "GET"),
      needsBody(operationOf(catalogOf({})), "POST"),
    ]).toEqual([true, true, false]);
  });
});

describe("each", () => {
  const batch = catalogOf({ each: "items", inputs: { n: { type: "int", default: 1 } }, price: "n" });
  const charged = async (body, line = "POST /it") => (await call(batch, line, { body })).charged;

  it("reads 10,000 items, and no more", async () => {
    expect(await charged({ items: many(10_000, { n: 2 }) })).toBe("20000");
    expect(await refusal(() => charged({ items: many(10_001, {}) }))).toMatchObject({
      code: "too_large",
      limit: 10_000,
    });
  });

  it.each([
    undefined,
    {},
    { items: [] },
    { items: { 0: {} } },
    { items: "[{}]" },
    { items: [{}], Items: [{}, {}] },
    '{"items":[{},{}],"items":[{}]}',
  ])("refuses %j", async (body) => {
    expect(await refusal(() => charged(body))).toMatchObject({ code: "invalid_request", parameter: "items" });
  });

  it("says which item is wrong", async () => {
    expect(await refusal(() => charged({ items: [{}, { n: -1 }] }))).toMatchObject({
      parameter: "n",
      item: 1,
      message: expect.stringMatching(/^In item 2 of items: n must/),
    });
  });

  it("refuses a value beside the items that an upstream could apply to them all", async () => {
    expect(await refusal(() => charged({ n: 9, items: [{}] }))).toMatchObject({ parameter: "n" });
    expect(await refusal(() => charged({ items: [{}] }, "POST /it?n=9"))).toMatchObject({ parameter: "n" });
    expect(await refusal(() => charged({ items: [{}] }, "POST /it?items[]=a"))).toMatchObject({ parameter: "items" });
  });

  it("takes the body as the array or as one item, with $", async () => {
    const whole = catalogOf({ each: "$", inputs: { n: { type: "int" } }, price: "n" });
    expect((await call(whole, "POST /it", { body: { n: 3 } })).charged).toBe("3");
    expect((await call(whole, "POST /it", { body: [{ n: 3 }, { n: 4 }] })).charged).toBe("7");
  });

  it("prices items that are plain strings", async () => {
    const texts = catalogOf({ each: "texts", inputs: { text: { type: "string", from: "$" } }, price: "size(text)" });
    expect((await call(texts, "POST /it", { body: { texts: ["ab", "cde"] } })).charged).toBe("5");
    expect(checkInputs(operationOf(texts), ["ab", { text: "c" }])).toEqual([{ text: "ab" }, { text: "c" }]);
  });
});

describe("the seller API's inputs", () => {
  const operation = operationOf(catalog);

  it("go by name, and take a count as a number or a list", () => {
    expect(checkInputs(operation, undefined)).toEqual(DEFAULTS);
    expect(checkInputs(operation, { num_comps: "7", ids: 4, state: false, zoom: 2 })).toEqual({
      ...DEFAULTS,
      num_comps: 7,
      ids: 4,
      zoom: 2,
    });
    expect(checkInputs(operation, { ids: ["a", "b"], state: "FL", options: { zoom: 2 } })).toEqual({
      ...DEFAULTS,
      ids: 2,
      state: true,
      zoom: 2,
    });
  });

  it.each([
    [{ num_comp: 7 }, "num_comp"],
    [{ num_comps: 1.5 }, "num_comps"],
    [{ ids: -1 }, "ids"],
    [[], "inputs"],
    ["x", "inputs"],
  ])("refuse %j", async (raw, parameter) => {
    expect(await refusal(() => checkInputs(operation, raw))).toMatchObject({ code: "invalid_request", parameter });
  });

  it("take a batch as an array or as the body has it, with the caller's other fields", async () => {
    const batch = operationOf(catalogOf({ each: "items", inputs: { n: { type: "int", default: 1 } } }));
    expect(checkInputs(batch, [{ n: 2 }, { q: "x" }])).toEqual([{ n: 2 }, { n: 1 }]);
    expect(checkInputs(batch, { items: [{ n: 2 }] })).toEqual([{ n: 2 }]);
    expect(await refusal(() => checkInputs(batch, { items: [{ N: 2 }] }))).toMatchObject({ parameter: "N" });
    expect(await refusal(() => checkInputs(batch, undefined))).toMatchObject({ parameter: "items" });
  });
});
