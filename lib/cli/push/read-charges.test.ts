import { describe, expect, it } from "vitest";
import { loadCatalog } from "@/lib/catalog/format/parse-catalog";
import { describeProblem } from "../import/bad-cell";
import { readText } from "../import/read-sheet";
import { readCsv } from "./read-csv";
import { looksLikeJson, readNdjson } from "./read-ndjson";

const catalog = loadCatalog(
  `format: 1
currency: usd
pools: { api: { name: API credits }, fine: { name: Fine credits, decimals: 2 } }
signup_plan: free
plans: { free: { price: "0" } }
operations:
  search:
    name: Property search
    inputs: { limit: { type: int, default: 10 }, deep: { type: bool, default: false } }
    outputs: { rows: { count: items, at_most: limit } }
    price: "rows + (deep ? 5 : 0)"
  ping: { price: { base: 1 } }
`,
  1,
);

function read(content: string, options = {}) {
  const text = readText(Buffer.from(content));
  const file = looksLikeJson(text) ? readNdjson(text, options) : readCsv(text, catalog, options);
  const rows = [...file.rows].map((row) => ("item" in row ? row.item : describeProblem(row)));
  expect(rows).toHaveLength(file.count);
  return rows;
}

describe("CSV", () => {
  const search = { operation: "search", inputs: { limit: 1500, deep: true }, outputs: { rows: 3 } };
  const item = { id: "007", account: "acc_1", ...search, occurred_at: "2027-03-25T14:30:00Z" };

  it.each([
    "id,account,operation,limit,deep,rows,occurred_at\n007,acc_1,search,1500,true,3,2027-03-25T14:30:00Z",
    '\uFEFFUsage, March\r\n\r\nID,Account ID,Operation,Limit,Deep,Rows,Occurred At\r\n="007",acc_1,Property Search,"1,500",TRUE,3,3/25/2027 2:30 PM\r\n,,,,,,\r\n',
    "sep=;\nid;account;operation;inputs.limit;inputs.deep;outputs.rows;occurred_at\n007;acc_1;SEARCH;1.500;yes;3;25.03.2027 14:30",
    'id\taccount\toperation\tinputs\toutputs\tpool\toccurred_at\n007\tacc_1\tsearch\t{"limit":1500,"deep":true}\t{"rows":3}\t\\N\t2027-03-25 15:30:00+01',
  ])("reads one charge however it was saved: %#", (content) => {
    expect(read(content)).toEqual([item]);
  });

  it("reads credits in their pool's decimals, skips a repeated header, and skips an input that the operation lacks", () => {
    const header = "id;api_key;credits;pool;operation;limit\n";
    expect(read(`${header}a;k;0,25;Fine credits;;\n${header}b;k;;;ping;5`)).toEqual([
      { id: "a", api_key: "k", credits: 0.25, pool: "fine" },
      { id: "b", api_key: "k", operation: "ping" },
    ]);
  });

  it.each(["\n", "\r\n"])("names each bad row, and loses none of the others", (end) => {
    const rows = ["a,x,1,", 'b,x,1,"open', "c,x,2,é", "d,x,1,500,", 'e,x,3,"two, words"', "f,x,ten,", "1.2E+11,x,1,"];
    const found = read(["id,account,credits,description", ...rows, 'g,x,1,"never', "h,x,4,"].join(end));
    expect(found.map((row) => (typeof row === "string" ? row.split(":")[0] : row.id))).toEqual([
      ...["a", "Row 3", "c", "Row 5", "e", "Row 7, credits", "Row 8, id", "Row 9", "h"],
    ]);
  });

  it("does not guess at a date, an amount that may have spilled, or rows inside quotes", () => {
    expect(read("id,account,credits,occurred_at\na,x,1,03/04/2027")[0]).toMatch(/Row 2, occurred_at: .* --dates/);
    expect(read("id,account,credits,note\na,x,1,500\nb,x,2")[0]).toMatch(/Row 2: 1,500 may be one amount/);
    expect(read('id,account,credits,note\na,x,1,"one\nb,x,2,two"')[0]).toMatch(/Row 2: A quoted cell runs over/);
  });

  it.each([
    ["account,credits\nx,1", "Row 1: the column id is missing"],
    ["id,credits\na,1", "the column account or api_key is missing"],
    ["id,account,operation,limt\na,x,search,1", 'the column "limt" is not known. Name it limit'],
    ["id,account,credits\n", "There are no charges"],
    ["a,b\n1,2", "No row names the columns"],
  ])("refuses a header that would lose something: %#", (content, message) => {
    expect(() => read(content)).toThrow(message);
  });
});

describe("NDJSON", () => {
  it("names each bad line by its number, and keeps long numbers exact", () => {
    const lines = ['dits":1}', '{"id":7,"credits":90071992547409.91,"occurred_at":1804672800}', "", "[1]", '{"id":"b'];
    expect(read(`\uFEFF${lines.join("\r\n")}`)).toEqual([
      expect.stringMatching(/^Row 1: This line must be JSON/),
      { id: "7", credits: "90071992547409.91", occurred_at: "2027-03-10T10:00:00Z" },
      expect.stringMatching(/^Row 4: This line must be a JSON object/),
      expect.stringMatching(/^Row 5: This line must be JSON/),
    ]);
  });

  it.each(['[{"id":"a"}]', '{\n  "id": "a"\n}'])("says what to do with JSON that is not a charge a line", (content) => {
    expect(() => read(content)).toThrow("Put one charge on each line");
  });
});
