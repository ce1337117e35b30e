import { describe, expect, it } from "vitest";
import { parseCatalog } from "../format/parse-catalog";
import { sourceWith } from "../testing/support";
import { matchRoute } from "./match-route";

function routed(operations, publicRoutes = []) {
  const entries = Object.entries(operations).map(([id, routes]) => [
    id,
    Array.isArray(routes) ? { routes, price: 1 } : routes,
  ]);
  const catalog = parseCatalog(sourceWith({ operations: Object.fromEntries(entries), public_routes: publicRoutes }));
  const target = (path, method = "GET") => {
    const match = matchRoute(catalog, method, path);
    return match?.kind === "operation" ? match.operation.id : (match?.kind ?? "refused");
  };
  return { catalog, target };
}

describe("the most literal route wins", () => {
  const { catalog, target } = routed({
    rest: ["GET /files/**"],
    one: ["GET /files/{name}"],
    csv: ["GET /files/{name}.csv"],
    index: ["GET /files/index"],
    meta: ["GET /files/{name}/meta"],
    right: ["GET /{kind}/b/c"],
    left: ["GET /a/{kind}/c"],
    root: ["GET /"],
    slash: ["POST /orders/"],
  });

  it.each(
    Object.entries({
      "/files": "rest",
      "/files/a": "one",
      "/files/a.csv": "csv",
      "/files/index": "index",
      "/files/index?x=/y": "index",
      "/files/a/meta": "meta",
      "/files/a/b/c": "rest",
      "/a/b/c": "left",
      "/z/b/c": "right",
      "/": "root",
      "/other": "refused",
      "": "refused",
      "*": "refused",
      "http://example.com/files": "refused",
    }),
  )("%s is %s", (path, id) => {
    expect(target(path)).toBe(id);
  });

  it("goes by the method", () => {
    expect([
      target("/orders/", "POST"),
      target("/orders", "POST"),
      target("/orders/"),
      target("/files", "TRACE"),
    ]).toEqual(["slash", "slash", "refused", "refused"]);
  });

  it("gives decoded parameters", () => {
    expect(matchRoute(catalog, "GET", "/files/caf%C3%A9%20menu.csv").params).toEqual({ name: "café menu" });
  });
});

describe("other spellings of a priced path", () => {
  const CHARGED = ["/v1/report/", "/v1/r%65port", "/%761/report"];
  const REFUSED = [
    "//v1/report",
    "/v1//report",
    "/v1/report//",
    "/v1/./report",
    "/v1/x/../report",
    "/v1/x/%2e%2e/report",
    "/v1/x/..;/report",
    "/v1/report/.",
    "/v1%2Freport",
    "/v1%2freport",
    "/v1/x%2F..%2Freport",
    "/v1%5Creport",
    "/v1;x%2Freport",
    "/v1%252F%5C",
    "/v1\\report",
    "/v1/report;x",
    "/v1;x=1/report",
    "/v1/report%3Bx",
    "/V1/REPORT",
    "/v1/Report/",
    "/v1/r%2565port",
    "/v1%252Freport",
    "/v1/report%20",
    "/v1/report%00",
    "/v1/report%0a",
    "/v1/report#x",
    "/v1/report%3Fx",
    "/v1/report.json",
    "/v1/report.",
    "/v1/%EF%BD%92eport",
    "/v1/report%",
    "/v1/report%ff",
    "/v1/%u0072eport",
  ];

  describe.each([
    ["alone", {}, []],
    ["beside a public /**", {}, ["GET /**"]],
    ["beside a public {name}", {}, ["GET /v1/{page}", "GET /{a}"]],
  ])("%s", (_, others, publicRoutes) => {
    const { target } = routed({ report: ["GET /v1/report"], ...others }, publicRoutes);
    it.each(CHARGED)("charges %s in full", (path) => expect(target(path)).toBe("report"));
    it.each(REFUSED)("refuses %s", (path) => expect(target(path)).toBe("refused"));
  });

  it("refuses them all beside another operation, since either could be the dearer", () => {
    const { target } = routed({ report: ["GET /v1/report"], any: ["GET /**"] });
    expect([...CHARGED, ...REFUSED].filter((path) => target(path) !== "refused")).toEqual([]);
  });

  it("does not let a public path's spelling reach an operation for nothing", () => {
    const { target } = routed({ any: ["GET /v1/**"] }, ["GET /v1/health"]);
    expect(["/v1/health", "/v1/h%65alth", "/v1/health/", "/v1/HEALTH"].map((path) => target(path))).toEqual([
      "public",
      "refused",
      "refused",
      "any",
    ]);
  });

  it("does not let an escaped slash reach a path that is not listed", () => {
    expect(routed({ one: ["GET /entity/{id}"] }).target("/entity/7%2Fowners")).toBe("refused");
  });

  it("takes the paths that real APIs have", () => {
    const { target } = routed(
      { route: ["GET /route/{points}"], doi: ["GET /works/**"], mail: ["GET /people/{address}"] },
      ["GET /docs/**"],
    );
    expect(target("/route/13.38,52.51;13.39,52.52")).toBe("route");
    expect(target("/works/10.1000%2F182")).toBe("doi");
    expect(target("/people/Sales%40example.com")).toBe("mail");
    expect(target("/people/100%25")).toBe("mail");
    expect(target("/docs/Guide/index.html")).toBe("public");
  });
});

describe("HEAD", () => {
  const outputs = { rows: { count: "rows", at_most: 5 } };
  const { target } = routed(
    {
      fixed: ["GET /fixed"],
      probed: ["GET /probed"],
      rows: { routes: ["GET /rows"], outputs, price: { variable: "rows" } },
    },
    ["GET /**", "HEAD /probed"],
  );

  it("is the GET's operation, since upstreams run the same handler", () =>
    expect(target("/fixed", "HEAD")).toBe("fixed"));
  it("is public where the GET is", () => expect(target("/health", "HEAD")).toBe("public"));
  it("follows a route of its own", () =>
    expect([target("/probed", "HEAD"), target("/probed")]).toEqual(["public", "probed"]));
  it("is refused where the price needs the answer's body", () => expect(target("/rows", "HEAD")).toBe("refused"));
});
