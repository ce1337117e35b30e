import { describe, expect, it } from "vitest";
import { describeProblem } from "./bad-cell";
import { readCustomers } from "./read-customers";
import { readTable } from "./read-table";

const plans = [
  { id: "free", name: "Free" },
  { id: "pro_plus", name: "Growth Plan", stripePrices: ["price_growth"] },
  { id: "team", name: "Team" },
  { id: "team_2024", name: "TEAM" },
];

function read(content: string | Buffer, { encoding, ...options } = {}) {
  const { customers, problems } = readCustomers(readTable(Buffer.from(content), encoding), {
    plans,
    decimals: 0,
    ...options,
  });
  return { customers, problems: problems.map(describeProblem) };
}

/** The value that one cell gives, or its problem. */
function cell(column: string, value: string, { separator = ",", ...options } = {}) {
  const cells = { external_id: "1", name: "Sample", plan: "free", [column]: `"${value.replaceAll('"', '""')}"` };
  const { customers, problems } = read(
    [Object.keys(cells), Object.values(cells)].map((row) => row.join(separator)).join("\n"),
    options,
  );
  return customers[0]?.[column] ?? problems.join();
}

describe("a file", () => {
  const plain = 'external_id,name,plan,credits\n007,"Café, Ltd",pro_plus,1500\n';

  it.each([
    ["plain", plain],
    ["with a byte order mark and Windows line ends", `\ufeff${plain.replaceAll("\n", "\r\n")}`],
    ["with old Mac line ends", plain.replaceAll("\n", "\r")],
    [
      "in UTF-16 with tabs",
      Buffer.from("\ufeffexternal_id\tname\tplan\tcredits\r\n007\tCafé, Ltd\tpro_plus\t1,500", "utf16le"),
      "utf-16le",
    ],
    ["in big-endian UTF-16", Buffer.from(`\ufeff${plain}`, "utf16le").swap16(), "utf-16be"],
    ["in Windows-1252", Buffer.from(plain, "latin1"), "windows-1252"],
    [
      "with its columns lined up",
      'external_id ,name        ,plan     ,credits\n"007"       ,"Café, Ltd" ,pro_plus ,1500',
    ],
    [
      "with tabs and quotes",
      'external_id\temail\tname\tused\tplan\tcredits\n"007"\t\t"Café, Ltd" \t\tpro_plus\t"1500"',
    ],
    ["with semicolons", "sep=;\nexternal_id;name;plan;credits\n007;Café, Ltd;pro_plus;1.500\n;;;\n"],
    ["under a title", `Customers, by plan,,,\n,,,\n${plain.replace("\n", "\n  \n\n")}`],
    [
      "with its headers and plan in words",
      ' CREDITS , External ID,Plan,Name,Notes\n"1,500", 007,growth  PLAN, "Café, Ltd",x',
    ],
  ])("%s gives the same customer", (_how, content, encoding) => {
    expect(read(content, { encoding })).toMatchObject({
      customers: [{ external_id: "007", name: "Café, Ltd", plan: "pro_plus", credits: "1500" }],
      problems: [],
    });
  });

  it.each([
    ["", "The file is empty."],
    ["PK\x03\x04rest", "Save it as CSV"],
    ["1,Sample,free", "No row names the columns"],
    ["external_id,name,plan\n", "no customers"],
    ["id,Customer ID,Customer Email,Plan,Status\n", "no customers"],
    ["Title\nexternal_id,name\n1,Sample", "Row 2: the column plan is missing."],
    ["external_id,name,plan,credit\n1,Sample,free,5", 'the column "credit" is not known. Name it credits'],
    ["external_id,name,plan,Plan\n1,Sample,free,team", "the column plan is there twice"],
    ['external_id,name,plan\n1,Sample,free\n2,"Open,free\n3,Next,free', "Row 3: a quote is opened and never closed."],
    ['external_id,plan,name\n1,free,"Open\n2,free,Lost\n3,free,"Next"', "Row 2: a cell starts with a quote"],
    ["external_id,name,plan,Subscription ID\n1,A,free,\n2,B,team,sub_1Abc", "Name it stripe_subscription"],
    ["external_id,Customer ID,Plan\nsub_1Abc,cus_1,free", 'the column "external_id" holds Stripe\'s subscriptions'],
    ["external_id,name,plan,stripe_subscription\nsub_1,A,free,sub_1", 'the column "external_id" holds'],
    ["id,Customer Email,Plan,Status\nsub_1,a@example.com,free,active", '"Customer ID" is missing'],
    ["id,Customer ID,Status,API keys\nsub_1,cus_1,active,abcdefgh", "Name it api_key"],
  ])("%j is refused", (content, cause) => {
    expect(() => read(content)).toThrow(cause);
  });

  it.each([
    ["windows-1252", "O\x92Brien \x96 \x8akoda \x80", "O’Brien – Škoda €"],
    ["shift_jis", "\x93\x8c\x8b\x9e", "東京"],
    ["macintosh", "Caf\x8e", "Café"],
  ])("in %s is refused unless that is named", (encoding, written, name) => {
    const file = Buffer.from(`external_id,name,plan\n1,${written},free`, "latin1");
    expect(() => read(file)).toThrow("not UTF-8 text. Save it as UTF-8, or name its encoding");
    expect(read(file, { encoding }).customers[0].name).toBe(name);
    expect(() => read(file, { encoding: "ansi" })).toThrow('There is no encoding "ansi"');
  });

  it("from a database tool has NULL for an empty cell", () => {
    const file = "external_id,name,plan,email,used,stripe_customer\n1,A,free,NULL,\\N,null\nNULL,B,free,,,NULL";
    expect(read(file)).toEqual({
      customers: [{ row: 2, external_id: "1", name: "A", plan: "free" }],
      problems: ["Row 3, external_id: This cell cannot be empty."],
    });
  });

  it("may have a quote inside a cell", () => {
    const { customers } = read('external_id,name,plan\n="01",Disk 5" Ltd,free\n2,"""Best"" Co",free');
    expect(customers).toMatchObject([{ external_id: "01", name: 'Disk 5" Ltd' }, { name: '"Best" Co' }]);
  });

  it("is not misread where a thousands comma lacks its quotes", () => {
    expect(read("external_id,name,plan,used,credits\n1,Sample,free,1,500,").problems).toEqual([
      expect.stringContaining("Row 2: It has more cells"),
    ]);
  });

  it.each([
    ["credits,notes", "1,500", "credits: 1,500"],
    ["credits,,", "12,500,", "credits: 12,500"],
    ["used,credits", "1,000", "used: 1,000"],
    ["used,credits,email", "1,500", "used: 1,500"],
    ["used,credits", "1,500\n2,Short,free,7", "used: 1,500"],
  ])("under %s refuses %j, which has no cell too many", (header, cells, problem) => {
    expect(read(`external_id,name,plan,${header}\n1,Sample,free,${cells}`).problems).toEqual([
      expect.stringContaining(`Row 2, ${problem} may be one amount or two cells`),
    ]);
  });

  it("reads two amounts side by side where every row is whole, or one has quotes", () => {
    for (const rest of ["\n1,Sample,free,12,500", ',email\n1,Sample,free,"12",500']) {
      expect(read(`external_id,name,plan,used,credits${rest}`).customers).toMatchObject([
        { used: "12", credits: "500" },
      ]);
    }
  });

  it("numbers rows as a spreadsheet does", () => {
    expect(read('Title\n\nexternal_id,name,plan\n1,"Two\nlines",free\n\n1,Same,free').problems).toEqual([
      "Row 6, external_id: Row 4 has the same external_id. Each customer needs their own.",
    ]);
  });

  it("lets its clear amounts settle its unclear ones", () => {
    const { customers } = read('external_id,name,plan,credits\n1,A,free,"1,500"\n2,B,free,"0,25"', { decimals: 2 });
    expect(customers.map(({ credits }) => credits)).toEqual(["1.5", "0.25"]);
  });
});

describe("Stripe's export", () => {
  const header = "id,Customer ID,Customer Description,Customer Email,Plan,Status,Customer Name,external_id (metadata)";
  const rows = (...lines) => read([header, ...lines].join("\n"));

  it("of subscriptions gives each customer once, with only a running subscription", () => {
    expect(
      rows(
        "sub_old,cus_1,,a@example.com,price_retired,canceled,Maps,007",
        "sub_new,cus_1,,a@example.com,price_growth,Past due,Maps,",
        "sub_2,cus_2,Books,b@example.com,price_growth,incomplete_expired,,",
        "sub_3,cus_3,,c@example.com,price_unknown,trialing,,",
        "sub_4,cus_4,,,price_growth,unpaid,,",
      ),
    ).toEqual({
      problems: [],
      customers: [
        {
          row: 3,
          external_id: "007",
          name: "Maps",
          email: "a@example.com",
          plan: "pro_plus",
          stripe_customer: "cus_1",
          stripe_subscription: "sub_new",
        },
        { row: 4, name: "Books", email: "b@example.com", stripe_customer: "cus_2" },
        {
          row: 5,
          name: "c@example.com",
          email: "c@example.com",
          unlistedPrice: "price_unknown",
          stripe_customer: "cus_3",
          stripe_subscription: "sub_3",
        },
        { row: 6, name: "cus_4", stripe_customer: "cus_4" },
      ],
    });
  });

  it.each([
    ["sub_2,cus_1,,,price_growth,active,,", "Row 3, stripe_subscription: Row 2 has another running subscription"],
    ["sub_2,cus_1,,,price_growth,canceled,,8", "Row 3, external_id: Row 2 is the same customer's"],
    [",Total,,,,,,", 'Row 3, stripe_customer: "Total" is not the id of a Stripe customer'],
    ["sub_2,cus_2,,,price_growth,aktiv,,", 'Row 3, status: "aktiv" is not a status'],
    ["sub_2,,,,price_growth,active,Maps,", "Row 3, stripe_customer: This cell cannot be empty"],
    ["sub_2,cus_1,Maps, Ltd,,price_growth,active,,", "Row 3: It has more cells"],
  ])("refuses %s", (line, problem) => {
    expect(rows("sub_1,cus_1,,,price_growth,active,,7", line).problems).toEqual([expect.stringContaining(problem)]);
  });

  it("keeps its owners and prices when a seller has renamed some of its columns", () => {
    expect(read("external_id,name,Customer Email,Plan\n7,Maps,a@example.com,price_growth").customers).toMatchObject([
      { email: "a@example.com", plan: "pro_plus" },
    ]);
  });
});

describe("a cell", () => {
  it.each([
    ["created_at", "2026-03-04", "2026-03-04T00:00:00Z"],
    ["created_at", "2026/3/4 17:05", "2026-03-04T17:05:00Z"],
    ["created_at", "2026-03-04 00:30:00.123456+02", "2026-03-03T22:30:00.123Z"],
    ["created_at", "2026-03-04T23:30:00-05:30", "2026-03-05T05:00:00Z"],
    ["created_at", "25.03.2026", "2026-03-25T00:00:00Z"],
    ["created_at", "3/25/26 12:10 AM", "2026-03-25T00:10:00Z"],
    ["created_at", "04/04/2026", "2026-04-04T00:00:00Z"],
    ["created_at", "4-Mar-26", "2026-03-04T00:00:00Z"],
    ["created_at", "March 4th, 2026", "2026-03-04T00:00:00Z"],
    ["created_at", "4. Sept. 2026", "2026-09-04T00:00:00Z"],
    ["created_at", "20260304", "2026-03-04T00:00:00Z"],
    ["created_at", "1772582400", "2026-03-04T00:00:00Z"],
    ["created_at", "03/04/2026", "2026-04-03T00:00:00Z", { dates: "dmy" }],
    ["created_at", "03/04/2026", "2026-03-04T00:00:00Z", { dates: "mdy" }],
    ["credits", "3,000,000,000", "3000000000"],
    ["credits", "1.234.567", "1234567"],
    ["credits", "12\u202f500", "12500"],
    ["credits", "12’500", "12500"],
    ["credits", "1,50,000", "150000"],
    ["credits", "1,500.00", "1500"],
    ["credits", "1.5E+03", "1500"],
    ["credits", " -   ", "0"],
    ["credits", "1.234,5", "1234.5", { decimals: 2 }],
    ["credits", "1.500", "1500", { decimalMark: "comma" }],
    ["external_id", '="00042"', "00042"],
    ["external_id", "1e5", "1e5"],
    ["plan", "Pro-Plus", "pro_plus"],
    ["plan", "team", "team"],
  ])("%s %j is %s", (column, value, result, options = {}) => {
    expect(cell(column, value, options)).toBe(result);
  });

  it.each([
    ["created_at", "03/04/2026", "3 April or 4 March"],
    ["created_at", "25/03/26", "its year is short"],
    ["created_at", "2026-02-30", "is not a date"],
    ["created_at", "2026-03-04 25:00", "is not a date"],
    ["created_at", "25/03/2026", "is not a date with --dates mdy", { dates: "mdy" }],
    ["created_at", "0001-01-01", "is not a date"],
    ["created_at", "4 M 2026", "is not a date"],
    ["created_at", "46085", "a spreadsheet's number"],
    ["credits", "1.000", "is ambiguous"],
    ["credits", "1,500", "is ambiguous", { decimals: 3 }],
    ["credits", "1,5", "must be a whole number"],
    ["credits", "1,50,0", "is not a number"],
    ["credits", "-5", "is not a number"],
    ["credits", "9007199254740992", "a smaller number"],
    ["credits", "1.23457E+11", "may have lost digits"],
    ["external_id", "1.23457E+11", "has shortened"],
    ["external_id", "#N/A", "spreadsheet error"],
    ["api_key", "sk_live_****4f9a", "is hidden"],
    ["api_key", "sk_live_90...d417", "is hidden"],
    ["name", " ", "cannot be empty"],
    ["plan", "Team", "Write team or team_2024"],
    ["plan", "fre", 'Did you mean "free"?'],
  ])("%s %j is refused", (column, value, cause, options = {}) => {
    expect(cell(column, value, options)).toMatch(`Row 2, ${column}: `);
    expect(cell(column, value, options)).toContain(cause);
  });
});
