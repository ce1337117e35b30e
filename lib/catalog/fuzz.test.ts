import { posix } from "node:path";
import { parse as parseQuery } from "node:querystring";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { parse as parseYaml } from "yaml";
import { isFareboxError } from "@/lib/kit/errors";
import { calculateMonth } from "./describing/calculate-month";
import { describePrice } from "./describing/describe-operation";
import { sampleQuote, sampleRequest } from "./describing/sample-request";
import { checkCatalog, parseCatalog } from "./format/parse-catalog";
import { checkOverrides, resolveTerms } from "./overrides";
import { PRESET_NAMES, readCatalogSource } from "./presets";
import { price, quote } from "./pricing/price";
import { recordInputs, repriceCall } from "./pricing/recorded-inputs";
import { checkInputs } from "./request/check-inputs";
import { matchRoute } from "./request/match-route";
import { NEGOTIABLE_KEYS } from "./terms";
import { call, catalogOf, operationOf, preset, ROOT, sourceWith } from "./testing/support";

const runs = (numRuns) => ({
  seed: Number(process.env.FUZZ_SEED ?? 20_270_301),
  numRuns: numRuns * Number(process.env.FUZZ_SCALE ?? 1),
});
const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(""));

/** The result, or null for a coded refusal. Any other error fails the test. */
async function orRefused(action) {
  try {
    return await action();
  } catch (error) {
    if (!isFareboxError(error, "invalid_request") && !isFareboxError(error, "too_large")) throw error;
    return null;
  }
}

/** Counts how each run ended, so that a generator that only ever reaches one ending fails. */
function tally() {
  const counts = { accepted: 0, refused: 0 };
  return {
    add: (accepted) => counts[accepted ? "accepted" : "refused"]++,
    expectBoth: () =>
      expect(Math.min(counts.accepted, counts.refused)).toBeGreaterThan((counts.accepted + counts.refused) / 50),
  };
}

describe("a damaged catalog gives mistakes with lines, or works", () => {
  const sources = PRESET_NAMES.map((name) => readCatalogSource(name, ROOT));
  // A formula may fail on the sample call, which then has no quote. That must be the exception.
  let samples: { quoted: number; unquoted: number };
  beforeEach(() => {
    samples = { quoted: 0, unquoted: 0 };
  });
  afterEach(() => expect(samples.quoted).toBeGreaterThan(samples.unquoted));

  async function check(source) {
    const { catalog, mistakes } = checkCatalog(source);
    expect(mistakes.length === 0).toBe(catalog !== null);
    for (const { line, column, message } of mistakes) {
      expect([line >= 1 && line <= source.split(/\r\n?|\n/).length, column >= 1, /[.?]$/.test(message)]).toEqual([
        true,
        true,
        true,
      ]);
    }
    for (const operation of catalog?.operations.values() ?? []) {
      expect(describePrice(operation)).not.toMatch(/undefined|\[object/);
      sampleRequest(operation);
      const quoted = sampleQuote(operation);
      samples[quoted ? "quoted" : "unquoted"]++;
      if (quoted) expect([quoted.min >= 0n, quoted.min <= quoted.max]).toEqual([true, true]);
      await orRefused(() => calculateMonth(catalog, [{ operation: operation.id, calls: 1000 }]));
    }
    return catalog !== null;
  }

  it("with its text cut and spliced", async () => {
    const endings = tally();
    const insert = fc.oneof(
      joined([..."{}[]:,-#&*!|>'\"%@ \t\n\r0.", "<<: ", "? ", "---"], 3),
      fc.string({ unit: "binary", maxLength: 3 }),
    );
    const damage = fc.asyncProperty(
      fc.constantFrom(...sources),
      fc.noBias(fc.nat()),
      fc.nat(12),
      insert,
      async (source, place, cut, text) => {
        const at = place % source.length;
        endings.add(await check(source.slice(0, at) + text + source.slice(at + cut)));
      },
    );
    await fc.assert(damage, runs(300));
    endings.expectBoth();
  });

  it("with any value in any place", async () => {
    const endings = tally();
    const placesIn = (node) =>
      node && typeof node === "object" ? Object.keys(node).flatMap((key) => [[node, key], ...placesIn(node[key])]) : [];
    const value = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom(0, 1, -1, 0.5, 2 ** 53, "unlimited", "$", "", "api", "__proto__", undefined),
    );
    const damage = fc.asyncProperty(
      fc.constantFrom(...sources.map((source) => JSON.stringify(parseYaml(source)))),
      fc.noBias(fc.nat()),
      value,
      async (json, place, next) => {
        const document = JSON.parse(json);
        const places = placesIn(document);
        const [parent, key] = places[place % places.length];
        parent[key] = next;
        endings.add(await check(JSON.stringify(document, null, 1)));
      },
    );
    await fc.assert(damage, runs(300));
    endings.expectBoth();
  });

  it("with any formula", async () => {
    const endings = tally();
    const atom = fc.constantFrom(
      "n",
      "n",
      "2",
      "0",
      "on",
      "text",
      "tags",
      '"a"',
      "1.5",
      "null",
      "[]",
      "{}",
      "nope",
      "9223372036854775807",
    );
    const shapes = [
      "A + B",
      "A * B",
      "A / B",
      "-A",
      "(A)",
      "A ? B : 1",
      "A in B ? 1 : 0",
      "size(A)",
      "min(A, B)",
      "ceilDiv(A, B)",
      "A[B]",
      "[A, B]",
      "{A: B}",
      "A.split(B)",
      "int(A)",
      "size(A.filter(x, x == B))",
      "A.exists(n, B) ? 1 : 2",
      "A B",
    ];
    const { formula } = fc.letrec((tie) => ({
      formula: fc.oneof(
        { maxDepth: 3 },
        atom,
        fc
          .tuple(fc.constantFrom(...shapes), tie("formula"), tie("formula"))
          .map(([shape, a, b]) => shape.replace(/[AB]/g, (hole) => (hole === "A" ? a : b))),
      ),
    }));
    const inputs = { n: { type: "int" }, on: { type: "bool" }, text: { type: "string" }, tags: { type: "list" } };
    await fc.assert(
      fc.asyncProperty(
        formula,
        async (price) => void endings.add(await check(sourceWith({ operations: { it: { inputs, price } } }))),
      ),
      runs(1000),
    );
    endings.expectBoth();
  });
});

describe("a request is priced as an upstream would read it, or refused", () => {
  const catalog = preset("property-data");

  it("whatever the path", () => {
    const open = parseCatalog(
      sourceWith({
        public_routes: ["GET /**"],
        operations: {
          dear: { routes: ["GET /a/b", "GET /b/{id}"], price: 9 },
          cheap: { routes: ["GET /a/{id}"], price: 1 },
        },
      }),
    );
    const decode = (path) => path.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
    const habits = [
      decode,
      decode,
      (path) => path.replace(/;[^/]*/g, ""),
      (path) => path.replaceAll("\\", "/"),
      posix.normalize,
      (path) => path.replace(/\/$/, ""),
      (path) => path.toLowerCase(),
    ];
    const endings = tally();
    const segment = fc.oneof(
      fc.constantFrom("a", "b"),
      joined(
        ["a", "b", "A", "B", "%61", "%62", "%2562", ".", "..", "%2e", ";", ";x", "%3B", "%2F", "%252F", "\\", "%5C"],
        3,
      ),
    );
    const path = fc.array(segment, { minLength: 1, maxLength: 3 }).map((segments) => `/${segments.join("/")}`);
    const property = fc.property(path, (raw) => {
      const match = matchRoute(open, "GET", raw);
      endings.add(match?.kind === "operation");
      if (!match) return;
      const charged = match.kind === "public" ? 0n : quote(match.operation, {}).max;
      // Each upstream has some of the habits.
      const readings = new Set([raw]);
      for (const habit of habits) for (const reading of [...readings]) readings.add(habit(reading));
      for (const served of readings) {
        const owed = /^\/(a\/b|b\/[^/]+)$/.test(served) ? 9n : /^\/a\/[^/]+$/.test(served) ? 1n : 0n;
        if (charged < owed) throw new Error(`${raw} costs ${charged}, and could be served as ${served}`);
      }
    });
    fc.assert(property, runs(10_000));
    endings.expectBoth();
  });

  it("whatever the query or form", async () => {
    const endings = tally();
    const name = fc.constantFrom(
      "num_comps",
      "num_comps",
      "num%5Fcomps",
      "NUM_COMPS",
      "num_comps[]",
      "num.comps",
      "lat",
      "",
    );
    const value = fc.oneof(fc.nat(20).map(String), joined(["1", "0", "e", ".", "-", "+", "%31", "%", ",", "x"], 3));
    const query = fc
      .array(fc.tuple(name, value, fc.constantFrom("&", "&", "&", ";")), { maxLength: 3 })
      .map((pairs) => pairs.map(([key, text, next]) => `${key}=${text}${next}`).join(""));
    const property = fc.asyncProperty(query, fc.boolean(), async (text, form) => {
      const outcome = await orRefused(() =>
        form
          ? call(catalog, "POST /v1/avm/property", { body: text, type: "application/x-www-form-urlencoded" })
          : call(catalog, `GET /v1/avm/property?${text}`),
      );
      endings.add(outcome);
      if (!outcome) return;
      for (const parsed of [parseQuery(text), parseQuery(text.replaceAll(";", "&"))]) {
        const given = Object.entries(parsed).flatMap(([key, each]) => (/^num.comps(\[\])?$/i.test(key) ? each : []));
        for (const each of given.length > 0 ? given : ["5"]) {
          expect([Number(each), Number.parseInt(each, 10)]).toEqual([
            Number(outcome.charged) - 40,
            Number(outcome.charged) - 40,
          ]);
        }
      }
    });
    await fc.assert(property, runs(3000));
    endings.expectBoth();
  });

  it("whatever the JSON", async () => {
    const endings = tally();
    const key = fc.constantFrom('"num_comps"', '"num_comps"', '"num\\u005fcomps"', '"Num_Comps"', '"other"');
    const value = fc.oneof(fc.nat(20), fc.nat(20).map(String), fc.jsonValue({ maxDepth: 2 }));
    const property = fc.asyncProperty(
      fc.array(fc.array(fc.tuple(key, value), { maxLength: 2 }), { maxLength: 3 }),
      async (items) => {
        const texts = items.map((pairs) => `{${pairs.map(([name, json]) => `${name}:${JSON.stringify(json)}`)}}`);
        const outcome = await orRefused(() =>
          call(catalog, "POST /v1/avm/batch/property", { body: `{"properties":[${texts}]}` }),
        );
        endings.add(outcome);
        if (!outcome) return;
        for (const pick of [0, -1]) {
          const comps = items.map((pairs) => Number(pairs.filter(([name]) => name !== '"other"').at(pick)?.[1] ?? 5));
          expect(BigInt(outcome.charged)).toBe(comps.reduce((sum, count) => sum + 40n + BigInt(count), 0n));
        }
      },
    );
    await fc.assert(property, runs(3000));
    endings.expectBoth();
  });

  it("whatever the bytes", async () => {
    const endings = tally();
    const bodies = Object.entries({
      "application/json": '{"num_comps": 15, "a": ["\\"", {"b": null}]}',
      "application/x-www-form-urlencoded": "a=%C3%A9&num_comps=15",
      "multipart/form-data; boundary=B":
        '--B\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\nx\r\n--B\r\nContent-Disposition: form-data; name="num_comps"\r\n\r\n15\r\n--B--\r\n',
    });
    const property = fc.asyncProperty(
      fc.constantFrom(...bodies),
      fc.noBias(fc.nat()),
      fc.nat(6),
      fc.uint8Array({ maxLength: 2 }),
      async ([type, text], place, cut, bytes) => {
        const at = place % text.length;
        const body = Buffer.concat([Buffer.from(text.slice(0, at)), bytes, Buffer.from(text.slice(at + cut))]);
        const outcome = await orRefused(() => call(catalog, "POST /v1/avm/property", { type, body }));
        endings.add(outcome);
        if (outcome) expect(Number(outcome.charged)).toBeGreaterThanOrEqual(40);
      },
    );
    await fc.assert(property, runs(2000));
    endings.expectBoth();
  });
});

describe("prices", () => {
  it("are the least whole units that cover the exact product", () => {
    const property = fc.property(fc.nat(1e6), fc.nat(99_999), fc.nat(4), (base, thousandths, decimals) => {
      const multiplier = `${Math.floor(thousandths / 1000)}.${String(thousandths % 1000).padStart(3, "0")}`;
      const { units } = price(operationOf(catalogOf({ price: { base, multiplier } }, decimals)), {}, {});
      const exact = BigInt(base) * BigInt(thousandths) * 10n ** BigInt(decimals);
      expect([units * 1000n >= exact, (units - 1n) * 1000n < exact]).toEqual([true, true]);
    });
    fc.assert(property, runs(300));
  });

  it("stay within the quote, and come out the same from what is recorded", () => {
    const operation = operationOf(
      catalogOf({
        inputs: { text: { type: "string" }, tags: { type: "list" }, limit: { type: "int" } },
        outputs: { rows: { count: "$", at_most: "limit" } },
        price: {
          base: 'size(text) + size(text.split("||")) + ("a" in tags ? 7 : size(tags))',
          variable: "ceilDiv(rows, 3)",
          multiplier: "0.7",
        },
      }),
    );
    const text = fc.tuple(joined(["|", "x", "😀", "\0"], 12), fc.nat(80)).map(([part, times]) => part.repeat(times));
    const property = fc.property(
      text,
      fc.array(fc.constantFrom("a", "b", "long".repeat(30))),
      fc.nat(500),
      fc.nat(),
      (text, tags, limit, seed) => {
        const [inputs, outputs] = [{ text, tags, limit }, { rows: seed % (limit + 1) }];
        const [{ min, max }, { units }] = [quote(operation, inputs), price(operation, inputs, outputs)];
        expect(min <= units && units <= max).toBe(true);
        expect(
          repriceCall(operation, JSON.parse(JSON.stringify({ inputs: recordInputs(inputs, operation), outputs }))),
        ).toMatchObject({ units });
      },
    );
    fc.assert(property, runs(1000));
  });
});

describe("any JSON from the seller API is used or refused", () => {
  const catalog = preset("property-data");
  const keyed = (keys, value) =>
    fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 2 }));

  it("as inputs", async () => {
    const endings = tally();
    const set = keyed(["num_comps", "units", "geography", "limit"], fc.oneof(fc.nat(), fc.jsonValue({ maxDepth: 1 })));
    const property = fc.asyncProperty(
      fc.constantFrom(...catalog.operations.values()),
      fc.oneof(set, fc.array(set, { maxLength: 2 })),
      async (operation, raw) => {
        const quoted = await orRefused(() => quote(operation, checkInputs(operation, raw)));
        endings.add(quoted);
        if (quoted) expect(quoted.min).toBeGreaterThan(0n);
      },
    );
    await fc.assert(property, runs(2000));
    endings.expectBoth();
  });

  it("as overrides, which then resolve on any plan", async () => {
    const endings = tally();
    const later = preset("permit-search");
    const property = fc.asyncProperty(
      keyed(NEGOTIABLE_KEYS, keyed(["api", "report", "second"], keyed(["max", "rate"], fc.nat()))),
      async (raw) => {
        const stored = await orRefused(() => checkOverrides(catalog, "standard", raw));
        endings.add(stored);
        if (stored)
          expect(resolveTerms(later.plans.get("growth"), stored, later.pools).allowance.has("report")).toBe(false);
      },
    );
    await fc.assert(property, runs(2000));
    endings.expectBoth();
  });
});
