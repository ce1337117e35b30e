// Each run's charge is worked out here by other means, and must be exactly Farebox's.
import fc from "fast-check";
import { expect, it } from "vitest";
import { parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { readOutputs } from "@/lib/catalog/pricing/read-outputs";
import { call, catalogOf, operationOf, sourceWith } from "@/lib/catalog/testing/support";
import { isFareboxError } from "@/lib/kit/errors";
import { EventPicker } from "@/sdk/src/metering/event-picker";
import { ERROR_EVENT, EventReader } from "./event-reader";
import { priceStream } from "./price-answer";
import { skimForOutputs } from "./skim-json";

const runs = (numRuns) => ({
  seed: Number(process.env.FUZZ_SEED ?? 20_270_301),
  numRuns: numRuns * Number(process.env.FUZZ_SCALE ?? 1),
});

/** Runs `check` on each accepted request, and fails unless many were accepted and many refused. */
async function fuzzRequests(arbitrary, send, check) {
  const counts = { accepted: 0, refused: 0 };
  const property = fc.asyncProperty(arbitrary, async (request) => {
    const outcome = await send(request).catch((error) => {
      if (!isFareboxError(error, "invalid_request")) throw error;
    });
    counts[outcome ? "accepted" : "refused"]++;
    if (outcome) check(request, Number(outcome.charged));
  });
  await fc.assert(property, runs(1500));
  expect(Math.min(counts.accepted, counts.refused)).toBeGreaterThan(150);
}

// A member is the JSON text of its name and its value. Most are plain, so that whole requests are often accepted.
const mostly = (plain, odd) => fc.oneof({ weight: 5, arbitrary: fc.constantFrom(...plain) }, fc.constantFrom(...odd));
const names = mostly(['"kind"', '"id"'], ['"Kind"', '"\\u006bind"', '"KIND"', '"\\u212aind"', '"kind "']);
const values = mostly(
  ['"dear"', '"cheap"', '"other"'],
  ['"Dear"', '" dear"', '"d\\u0065ar"', '["dear"]', '"dear\\u0000"', '"ｄear"', '"x,dear"', "null", "1", '""'],
);
const members = fc.array(fc.tuple(names, values), { maxLength: 2 });
const objectOf = (pairs) => `{${pairs.map((pair) => pair.join(":")).join(",")}}`;

/** Whether the most lenient of servers could find "dear" under "kind", whichever member it took. */
function couldBeDear(pairs) {
  const loosely = (text) =>
    String(JSON.parse(text))
      .normalize("NFKC")
      .toLowerCase()
      .split(/[,\0]/)
      .map((part) => part.trim());
  return pairs.some(([name, value]) => loosely(name).includes("kind") && loosely(value).includes("dear"));
}

it("when: no spelling of a call or a batch reaches the cheaper operation", async () => {
  const routes = ["POST /it"];
  const catalog = parseCatalog(
    sourceWith({
      operations: { dear: { routes, when: { kind: "dear" }, price: 100 }, rest: { routes, each: "$", price: 1 } },
    }),
  );
  const query = mostly([""], ["?kind=dear", "?Kind=dear", "?kind[]=dear", "?a=1;kind=dear"]);
  await fuzzRequests(
    fc.record({ items: fc.array(members, { minLength: 1, maxLength: 3 }), alone: fc.boolean(), query }),
    ({ items, alone, query }) =>
      call(catalog, `POST /it${query}`, {
        body: alone && items.length === 1 ? objectOf(items[0]) : `[${items.map(objectOf)}]`,
      }),
    ({ items, query }, charged) =>
      expect(charged).toBe(items.reduce((sum, item) => sum + (query || couldBeDear(item) ? 100 : 1), 0)),
  );
});

it("where: no spelling hides an item that counts", async () => {
  const catalog = catalogOf({ inputs: { parts: { type: "count", where: { kind: "dear" } } }, price: "parts" });
  await fuzzRequests(
    fc.array(members, { maxLength: 3 }),
    (items) => call(catalog, "POST /it", { body: `{"parts":[${items.map(objectOf)}]}` }),
    (items, charged) => expect(charged).toBe(items.filter(couldBeDear).length),
  );
});

it("a rate card: no spelling reaches the default row, and the sum is rounded once", async () => {
  const rates = { by: "kind", per: 1000, values: { dear: { a: "2.5", b: "0.075" } }, default: { a: "0.15", b: "0" } };
  const outputs = { a: { value: "a", minus: "b", at_most: 9 }, b: { value: "b", at_most: 9 } };
  const inputs = { kind: { type: "string", default: "other" } };
  const catalog = catalogOf({ inputs, outputs, price: { base: 1, rates, multiplier: "1.1" } });
  await fuzzRequests(
    fc.record({ pairs: members, a: fc.nat(1e6), b: fc.nat(1e6) }),
    ({ pairs, a, b }) => call(catalog, "POST /it", { body: objectOf(pairs), answer: { a, b } }),
    ({ pairs, a, b }, charged) => {
      const [rateA, rateB] = couldBeDear(pairs) ? [2500, 75] : [150, 0];
      expect(charged).toBe(Math.ceil(((1e6 + Math.max(0, a - b) * rateA + b * rateB) * 11) / 1e7));
    },
  );
});

it("a large answer, which is skimmed, has the same sums and matches", () => {
  const outputs = {
    n: { sum: "items", of: "size", where: { ok: true } },
    m: { count: ["none", "items"], where: { size: { present: true } } },
  };
  const operation = operationOf(catalogOf({ outputs, free_when: { "items.0.ok": "no" } }));
  const item = fc.record({
    ok: fc.constantFrom(true, false, "no"),
    size: fc.option(fc.nat(99)),
    more: fc.jsonValue({ maxDepth: 1 }),
  });
  const property = fc.property(fc.array(item), (items) => {
    const read = readOutputs(operation, {
      json: skimForOutputs(operation, Buffer.from(JSON.stringify({ items }))),
      header: () => undefined,
    });
    expect([read.outputs, Boolean(read.free)]).toEqual([
      {
        n: items.reduce((sum, { ok, size }) => sum + (ok === true ? size : 0), 0),
        m: items.filter(({ size }) => size !== null).length,
      },
      items[0]?.ok === "no",
    ]);
  });
  fc.assert(property, runs(200));
});

it("a stream that is split anywhere, and cut at any byte, costs what its whole events say", () => {
  const outputs = {
    input: { value: ["usage.input", "message.usage.input"], minus: "cached", at_most: 500, partial: 100 },
    cached: { value: "usage.cached", default: 0, at_most: 500 },
    output: { value: "usage.output", at_most: 50, partial: "events" },
  };
  const price = { rates: { values: { input: "1000", cached: "1", output: "1000000" } } };
  const operation = operationOf(catalogOf({ outputs, price, free_when: { status: "none" } }));
  const usage = fc.record(
    { input: fc.option(fc.nat(500)), cached: fc.nat(500), output: fc.nat(50) },
    { requiredKeys: [] },
  );
  const event = fc.oneof(
    fc.constantFrom({ text: "é😀\n" }, { status: "none" }),
    fc.record({ usage }),
    fc.record({ message: fc.record({ usage: fc.record({ input: fc.nat(500) }) }) }),
  );
  const stream = fc.record({
    events: fc.array(event, { maxLength: 5 }),
    newline: fc.constantFrom("\n", "\r\n", "\r"),
    size: fc.integer({ min: 1, max: 40 }),
  });
  const expected = (seen, cutOff) => {
    if (seen.length === 0 || (!cutOff && seen.at(-1).status)) return 0;
    const last = (read) => seen.map(read).findLast((value) => typeof value === "number");
    const input = last((each) => each.usage?.input ?? each.message?.usage.input) ?? 100;
    const [cached = 0, output] = [last((each) => each.usage?.cached), last((each) => each.usage?.output)];
    const made = output === undefined ? seen.length : cutOff ? Math.max(output, seen.length) : output;
    return Math.max(0, input - cached) * 1000 + cached + made * 1e6;
  };
  const paths = [...operation.outputs.flatMap((output) => output.paths.map(({ steps }) => steps)), []];
  const costOf = (reader, cutOff) =>
    Number(priceStream({ operation, inputs: {} }, { status: 200, headers: {} }, reader, cutOff).units);

  const property = fc.property(stream, ({ events, newline, size }) => {
    const lines = events.map((each) => `: ping${newline}data: ${JSON.stringify(each)}`);
    const bytes = Buffer.from(lines.map((line) => line + newline + newline).join(""));
    const ends = lines.map((_, index) => Buffer.byteLength(lines.slice(0, index + 1).join(newline + newline)));
    // One past the last byte stands for a stream that ended well.
    for (let cut = 0; cut <= bytes.length + 1; cut++) {
      const cutOff = cut <= bytes.length;
      const [gateway, server] = [new EventReader(operation, "sse"), new EventReader(operation, "ndjson")];
      const middleware = new EventPicker({ format: "sse", paths, error: ERROR_EVENT, max_bytes: 9999 });
      for (const reader of [gateway, middleware]) {
        for (let at = 0; at < cut; at += size) reader.add(bytes.subarray(at, Math.min(cut, at + size)));
        reader.finish({ cutOff });
      }
      for (const data of middleware.kept()) server.addEvent(data);
      Object.assign(server.tally, middleware.tally);
      const wanted = expected(
        events.filter((_, index) => ends[index] <= cut),
        cutOff,
      );
      expect([cut, costOf(gateway, cutOff), costOf(server, cutOff)]).toEqual([cut, wanted, wanted]);
    }
  });
  fc.assert(property, runs(30));
});
