import fc from "fast-check";
import { expect, it } from "vitest";
import { readOutputs } from "@/lib/catalog/pricing/read-outputs";
import { catalogOf, operationOf } from "@/lib/catalog/testing/support";
import { skimForOutputs } from "./skim-json";

const PATHS = ["a", "a.b", "a.0", "b.1.a", "0", "__proto__"];
const operation = operationOf(
  catalogOf({
    outputs: Object.fromEntries(
      PATHS.flatMap((path, n) => ["count", "value", "present"].map((kind) => [`${kind}${n}`, { [kind]: path }])),
    ),
  }),
);

function outputsBy(parse: () => unknown): unknown {
  let json: unknown;
  try {
    json = parse();
  } catch (error) {
    return (error as Error).name;
  }
  return readOutputs(operation, { json, header: () => undefined });
}

const { text } = fc.letrec<{ text: string }>((tie) => ({
  text: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(...'0 7 -0 1.5 2E+1 3e-1 true false null "" "12" "é\\n\\u00e9" "\\\\"'.split(" ")),
    fc.array(tie("text"), { maxLength: 3 }).map((items) => `[${items.join(", ")}]`),
    fc
      .array(fc.tuple(fc.constantFrom("a", "a", "b", "\\u0061", "0", "c", "__proto__"), tie("text")), { maxLength: 3 })
      .map((members) => `{ ${members.map(([name, value]) => `"${name}" :${value}`).join(",\n")}}`),
  ),
}));

it("gives the outputs that JSON.parse gives, and refuses what that refuses", () => {
  const edit = fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom("", "\uFEFF", ...'{}[],:"\\0-.eux \t\0'));
  let refused = 0;
  const property = fc.property(text, fc.option(edit, { freq: 2 }), (sound, change) => {
    const [at, cut, added] = change ? [change[0] % sound.length, change[1], change[2]] : [0, 0, ""];
    const body = Buffer.from(sound.slice(0, at) + added + sound.slice(at + cut));
    const wanted = outputsBy(() => JSON.parse(new TextDecoder().decode(body)));
    expect(outputsBy(() => skimForOutputs(operation, body))).toEqual(wanted);
    if (wanted === "SyntaxError") refused++;
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
  expect(refused).toBeGreaterThan(1000);
});

it("skips a value of any depth", () => {
  const body = Buffer.from(`{"c":${'[{"a":'.repeat(100_000)}0${"}]".repeat(100_000)},"a":5}`);
  expect(skimForOutputs(operation, body)).toMatchObject({ a: 5 });
});
