import { once } from "node:events";
import { createServer } from "node:http";
import { expect, test } from "vitest";
import { call } from "../testing/support";
import { draftCatalog, readOpenApi } from "./from-openapi";
import { parseCatalog } from "./parse-catalog";

const read = (document) => readOpenApi(Buffer.from(typeof document === "string" ? document : JSON.stringify(document)));

test("a document in YAML becomes a catalog that can be published", async () => {
  const draft = await read(`\uFEFF
openapi: 3.0
servers: [{ url: "https://{host}/{version}/", variables: { host: { default: example.com }, version: { default: v2 } } }]
paths:
  x-internal: true
  /pets/{pet.id}:
    get: { operationId: getPet, summary: "Find a pet: any", description: "Two\\nlines", responses: { $ref: "#/gone" } }
    delete: { operationId: GETPET }
  /pets/{name}: { get: {} }
  /usage: { $ref: "#/components/pathItems/usage" }
  /files/*: { get: {} }
  /status: { servers: [{ url: / }], post: { operationId: constructor } }
components:
  pathItems: { usage: { get: {} } }
  securitySchemes:
    a: { type: apiKey, in: header, name: X-Pet-Key }
    b: { type: apiKey, in: query, name: key }
    c: { $ref: "#/components/securitySchemes/b" }
    d: { type: http, scheme: basic }
    e: { type: http, scheme: bearer }
    f: { type: http, scheme: Token }
    g: { type: apiKey, in: cookie, name: session }
`);
  const catalog = parseCatalog(draftCatalog(draft));
  expect([...catalog.operations.values()]).toMatchObject([
    { id: "getPet", name: "Find a pet: any", description: "Two lines", routes: [{ path: "/v2/pets/{pet_id}" }] },
    { id: "GETPET-2", routes: [{ method: "DELETE" }] },
    { id: "get-usage", name: "GET /v2/usage" },
    { id: "constructor-2", routes: [{ path: "/status" }] },
  ]);
  expect((await call(catalog, "GET /v2/pets/7")).charged).toBe("1");
  expect(catalog.apiKeyFrom).toEqual([
    ...[{ header: "x-pet-key" }, { query: "key" }, { basic: "username" }, { basic: "password" }, { scheme: "Token" }],
  ]);
  expect(draft.notes.map((note) => note.split(":")[0])).toEqual([
    ...["Left out GET /v2/pets/{name}", "Left out GET /files/*", 'Left out the security scheme "g"'],
  ]);
});

test("a reference to an address or a file is not followed", async () => {
  let asked = 0;
  const server = createServer((_, response) => response.end(`{"get":{"summary":"${++asked}"}}`));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const paths = {
    "/own": { get: {} },
    "/remote": { $ref: `http://127.0.0.1:${server.address().port}/path.json` },
    "/file": { $ref: "./package.json" },
  };
  const { operations, notes } = await read({ openapi: "3.1.0", paths }).finally(() => server.close());
  expect([asked, operations.length, notes]).toEqual([0, 1, Array(2).fill(expect.stringContaining("is not read"))]);
});

test.each([
  ['{"swagger":"2.0"}', "Convert it to OpenAPI 3.0"],
  ["format: 1", "not OpenAPI 3.0 or 3.1"],
  ["", "not OpenAPI 3.0 or 3.1"],
  ['{"openapi":', "not valid JSON or YAML"],
  ["openapi: 3.1.0\npaths: []", "paths"],
  ["openapi: 3.1.0", "no operation"],
  ['openapi: 3.1.0\npaths: { /a: { $ref: "#/gone" } }', "leads nowhere"],
])("%j is refused", (text, message) => expect(read(text)).rejects.toThrow(message));
