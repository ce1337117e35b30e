import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { PRESET_NAMES } from "@/lib/catalog/presets";
import { emptyRow, LISTS } from "./operation-fields";
import { applyForm, openOperation, previewOperation } from "./save-operation";

const SOURCE = `format: 1
currency: usd
pools: {api: {name: Credits}}
signup_plan: free
plans:
  free: {price: "0", allowance: {api: 100}}
operations:
  ping: {price: 1,
         routes: [GET /ping]}
  # Our best seller.
  search:
    routes: [GET /search]   # v1 only
    inputs: &paging
      # Callers ask for pages.
      limit: {type: int, default: 20}
    outputs:
      rows: {count: results, at_most: limit} # not "hits"
    price: &by-row {base: 2, variable: rows}
  # Priced like a search.
  nearby:
    routes: [GET /nearby]
    inputs: *paging
    outputs:
      rows: {count: places, at_most: limit}
    price: *by-row
`;

/** Opens the form, lets `change` type into it, and sends it. */
function send(id, change, { source = SOURCE, together = false } = {}) {
  const opened = structuredClone(openOperation(source, id));
  change(opened.form);
  return applyForm(source, { ...opened, together });
}

const row = (list, name, texts) => {
  const empty = emptyRow(LISTS.find(({ path }) => path === list));
  return { ...empty, name, texts: { ...empty.texts, ...texts } };
};
const hold = (source, id) => previewOperation(source, openOperation(source, id), {}).priced.trial.max;

describe("the operation's form", () => {
  test("changes only the lines that were edited", () => {
    const { source } = send("search", (form) => {
      form.texts.routes += "\r\nGET /find/{kind}";
      form.rows.outputs[0].texts = { ...form.rows.outputs[0].texts, kind: "value", source: "meta.total" };
    });
    expect(source).toBe(
      SOURCE.replace("[GET /search]   #", '[ GET /search, "GET /find/{kind}" ] #').replace(
        "{count: results, at_most: limit}",
        "{ value: meta.total, at_most: limit }",
      ),
    );
  });

  test("adds an operation", () => {
    const { source, errors } = send(undefined, (form) => {
      form.id = "geocode";
      form.texts = { name: "Geocode", routes: "GET /geocode", "price.base": "1,000", "price.variable": "2 * hits" };
      form.rows.inputs = [row("inputs", "size", { default: "5" })];
      form.rows.outputs = [row("outputs", "hits", { source: "data.hits", at_most: "size" })];
    });
    expect([...errors]).toEqual([]);
    expect(source).toBe(`${SOURCE}  geocode:
    name: Geocode
    routes: [ GET /geocode ]
    inputs:
      size: { type: int, default: 5 }
    outputs:
      hits: { count: data.hits, at_most: size }
    price: { base: 1000, variable: "2 * hits" }
`);
  });

  test("writes a rate card, matches and lists of paths, and shows them as they were typed", () => {
    const { source, errors } = send("ping", (form) => {
      Object.assign(form.texts, {
        "price.rates": "per: 10, values: { hits: 0.25 }",
        free_when: "ok: false",
        hidden: "true",
      });
      form.rows.outputs = [
        row("outputs", "hits", { source: "hits, data.hits", where: "kind: [a, b]", at_most: "100" }),
      ];
    });
    expect([[...errors], hold(source, "ping")]).toEqual([[], "4"]);
    const { form } = openOperation(source, "ping");
    expect(form.texts).toMatchObject({ free_when: "{ ok: false }", hidden: "true" });
    expect(form.rows.outputs[0].texts).toMatchObject({ source: "hits, data.hits", where: "{ kind: [a, b] }" });
  });

  test("keeps a short price short until it needs more", () => {
    const priceOf = (texts) => send("ping", (form) => Object.assign(form.texts, texts)).source;
    expect(priceOf({ "price.base": "3" })).toContain("price: 3,");
    expect(hold(priceOf({ "price.multiplier": "4" }), "ping")).toBe("4");
    expect(hold(priceOf({ "price.base": "", "price.variable": "7" }), "ping")).toBe("7");
  });

  test("changes the operations that share its values only when asked, and never the one that it borrows from", () => {
    const raise = (form) => {
      form.rows.inputs[0].texts.default = "30";
      form.texts["price.base"] = "5";
    };
    const holds = ({ source }) => ["search", "nearby"].map((id) => hold(source, id));
    expect(openOperation(SOURCE, "search").sharedWith).toEqual(["nearby"]);
    expect(holds(send("search", raise))).toEqual(["35", "22"]);
    expect(holds(send("search", raise, { together: true }))).toEqual(["35", "35"]);
    expect(holds(send("nearby", raise))).toEqual(["22", "35"]);
    for (const comment of SOURCE.match(/#.*/g)) expect(send("search", raise).source).toContain(comment);
  });

  test("renames a row with its comment, and removes one", () => {
    const { source } = send("search", (form) => {
      form.rows.inputs[0].name = "size";
      form.rows.outputs = [];
      form.texts["price.variable"] = "size";
    });
    expect(source).toContain("# Callers ask for pages.\n      size: { type: int, default: 20 }\n    price:");
    expect(parseCatalog(source).operations.get("nearby").inputs[0].name).toBe("limit");
  });

  test("leaves a field that it does not know as it is", () => {
    const source = SOURCE.replace("default: 20}", "default: 20, novel: [1, 2]}").replace(
      "    outputs:",
      "    newer: 1\n$&",
    );
    const edited = send("search", (form) => Object.assign(form.rows.inputs[0].texts, { max: "50" }), { source });
    expect(edited.source).toMatch(/novel: \[ 1, 2 \], max: 50 }\n {4}newer: 1\n/);
  });

  test("reports every mistake at its field, in the form's words", () => {
    const { errors } = send("search", (form) => {
      form.texts.routes = "GET /ping";
      form.texts["price.variable"] = "rows + rwos";
      form.rows.inputs[0].texts.max = "lots";
    });
    expect(Object.fromEntries(errors)).toMatchObject({
      routes: expect.stringContaining("ping"),
      "price.variable": expect.stringContaining("rwos"),
      "inputs[0].max": "Write a whole number, 0 or more.",
    });
    const clash = send(undefined, (form) => {
      Object.assign(form, { id: "SEARCH", texts: { "price.base": "2.000" } });
      form.rows.inputs = [row("inputs", "a"), row("inputs", "a")];
    });
    expect([...clash.errors.keys()]).toEqual(["id", "price.base", "inputs[1]"]);
  });

  test("edits labels and examples, and holds an example to its price", () => {
    const typed = (credits) => (form) => {
      form.rows.inputs[0].texts.label = "Page size";
      form.rows.examples = [row("examples", "", { name: "Seven", outputs: "rows: 7", credits })];
    };
    expect([...send("search", typed("8")).errors.keys()]).toEqual(["examples[0].credits"]);
    const { source } = send("search", typed("9"));
    expect(source).toContain("    examples:\n      - { name: Seven, credits: 9, outputs: { rows: 7 } }\n");
    expect(parseCatalog(source).operations.get("search").inputs[0].label).toBe("Page size");
    expect(send("search", (form) => Object.assign(form.rows, { examples: [] }), { source }).source).not.toContain(
      "Seven",
    );
  });

  test("is refused once someone else has changed the operation", () => {
    const opened = openOperation(SOURCE, "ping");
    expect(() => applyForm(SOURCE.replace("price: 1", "price: 2"), opened)).toThrow("Someone changed");
  });

  test("prices a sample call with the answer that is typed", () => {
    const opened = openOperation(SOURCE, "search");
    expect(previewOperation(SOURCE, opened, {}).priced.trial).toMatchObject({ min: "2", max: "22", charged: null });
    const tried = { request: "GET /search?limit=50", outputs: { rows: 23 } };
    expect(previewOperation(SOURCE, opened, tried).priced.trial).toMatchObject({ max: "52", charged: "25" });
  });

  test("edits a catalog in JSON", () => {
    const source = JSON.stringify({
      format: 1,
      currency: "usd",
      pools: { api: {} },
      signup_plan: "a",
      plans: { a: {} },
    });
    const added = send(undefined, (form) => Object.assign(form, { id: "ping" }), { source }).source;
    expect(JSON.parse(added).operations).toEqual({ ping: { price: { base: 1 } } });
  });

  test.each(PRESET_NAMES)("types each operation of the %s preset anew to the same effect", (name) => {
    const source = readFileSync(`catalogs/${name}.yaml`, "utf8");
    const plain = (operation) =>
      JSON.stringify({ ...operation, id: 0, routes: 0, peers: operation.peers?.length }, (_, value) =>
        typeof value === "bigint" ? `${value}` : value,
      );
    for (const [id, operation] of parseCatalog(source).operations) {
      const { form } = openOperation(source, id);
      const rows = Object.entries(form.rows).map(([list, all]) => [list, all.map((one) => ({ ...one, was: null }))]);
      const routes = form.texts.routes?.replaceAll(" /", " /copy/");
      const copy = { id: "copy", texts: { ...form.texts, routes }, rows: Object.fromEntries(rows) };
      const added = applyForm(source, { form: copy });
      expect([...added.errors]).toEqual([]);
      expect(plain(parseCatalog(added.source).operations.get("copy"))).toBe(plain(operation));
    }
  });
});
