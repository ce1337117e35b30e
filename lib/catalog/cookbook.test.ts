import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { unitsToText } from "@/lib/kit/amounts";
import { EventReader } from "@/lib/metering/requests/event-reader";
import { priceStream } from "@/lib/metering/requests/price-answer";
import { parseCatalog } from "./format/parse-catalog";
import { chargesOn, price } from "./pricing/price";
import { call, catalogOf, many, operationOf, ROOT, refusal } from "./testing/support";

const readDoc = (name) => readFileSync(join(ROOT, "docs", name), "utf8");
const catalogIn = (text) => parseCatalog(/```yaml\n(.*?)```/s.exec(text)[1]);
const codeIn = (cell) => [...cell.matchAll(/`([^`]+)`/g)].map(([, code]) => code);
const rowsIn = (text) =>
  text
    .split("\n")
    .filter((line) => /^\| .*`/.test(line))
    .map((line) => line.split(/(?<!\\)\|/).map((cell) => cell.trim()))
    .map((cells) => cells.slice(1, -1));

/** A body as the page writes it: JSON, or curl's -F fields. */
async function bodyOf(words) {
  if (words[0] !== "-F") return { body: words.join(" ") };
  const form = new FormData();
  for (const [name, value] of words.filter((word) => word !== "-F").map((word) => word.split("="))) {
    form.append(name, value.startsWith("@") ? new File(["bytes"], value.slice(1)) : value);
  }
  const encoded = new Response(form);
  return { type: encoded.headers.get("content-type"), body: new Uint8Array(await encoded.arrayBuffer()) };
}

async function heldAndCharged(catalog, request, answer) {
  const [method, target, ...words] = codeIn(request)[0].split(" ");
  const [kind, status] = answer.split(" ");
  const quoted = codeIn(answer);
  const [header, value] = kind === "header" ? quoted[0].toLowerCase().split(": ") : [];
  const { operation, inputs, held, charged } = await call(catalog, `${method} ${target}`, {
    ...(await bodyOf(words)),
    answer: kind.startsWith("`") ? JSON.parse(quoted[0]) : undefined,
    headers: { [header]: value },
    measured: kind === "measured" ? JSON.parse(quoted[0]) : undefined,
  });
  if (kind === "status" && !chargesOn(operation, Number(status))) return [held, "0"];
  if (kind !== "events") return [held, charged];
  const reader = new EventReader(operation, "sse");
  for (const event of quoted) reader.addEvent(event);
  const { units } = priceStream({ operation, inputs }, { status: 200, headers: {} }, reader, false);
  return [held, unitsToText(units, operation.pool.decimals)];
}

const recipes = readDoc("cookbook.md")
  .split("\n## ")
  .slice(1)
  .map((text) => [text.split("\n", 1)[0], text]);

it("the cookbook has 16 recipes", () => expect(recipes).toHaveLength(16));

describe.each(recipes)("the cookbook: %s", (_, text) => {
  const catalog = catalogIn(text);

  it("publishes with no warning, and shows each operation that has a route", async () => {
    expect(catalog.warnings).toEqual([]);
    const shown = new Set();
    for (const [request] of rowsIn(text).filter((row) => row[3] !== "refused")) {
      const [method, target, ...words] = codeIn(request)[0].split(" ");
      shown.add((await call(catalog, `${method} ${target}`, await bodyOf(words))).operation.id);
    }
    expect([...shown]).toEqual(
      [...catalog.operations.values()].flatMap(({ id, routes }) => (routes.length > 0 ? id : [])),
    );
  });

  it.each(rowsIn(text))("%s, answered with %s", async (request, answer, held, charged) => {
    const run = () => heldAndCharged(catalog, request, answer);
    if (charged === "refused") expect(await refusal(run)).toMatchObject({ code: "invalid_request" });
    else expect(await run()).toEqual([held, charged]);
  });
});

describe("the catalog's reference", () => {
  const page = readDoc("catalog.md");

  it("opens with an example that costs what it says", async () => {
    const outcome = await call(catalogIn(page), "GET /v1/search?limit=50", { answer: { results: many(23, {}) } });
    expect(outcome).toMatchObject({ held: "7", charged: "5" });
    expect(page).toContain(`"${outcome.description}"`);
  });

  it("shows formulas that work", () => {
    const types = { units: "int", rows: "int", deep: "bool", text: "string", path: "string", include: "list" };
    const inputs = Object.fromEntries(Object.entries(types).map(([name, type]) => [name, { type }]));
    const values = { units: 3, rows: 250, deep: true, text: "64x32", path: "a;b;c", include: ["federal", "pro_a"] };
    const formulas = rowsIn(page.split("### Formulas")[1].split("###")[0]).map(([, example]) => codeIn(example)[0]);
    expect(
      formulas.map((formula) => Number(price(operationOf(catalogOf({ inputs, price: formula })), values, {}).units)),
    ).toEqual([20, 3, 5, 1, 2, 2, 1, 64, 1]);
  });
});
