import { expect, it } from "vitest";
import { parseEnvFile } from "./env-file";

const parse = (text) => Object.fromEntries(parseEnvFile(Buffer.from(text)));

it("reads a setting below a line of spaces, and each way to write one", () => {
  const lines = [
    "\uFEFF# A comment with an = and a ' in it",
    "   ",
    "DATABASE_URL=postgres://db/x?a=b",
    "\t\u00a0",
    "  export PORT = 8080 # the portal",
    'FAREBOX_BRAND_COLOR="#0f766e" # teal',
    "FAREBOX_BRAND_NAME=O'Brien's",
    'FAREBOX_MAIL_FROM="Example, Ltd" <billing@example.com>',
    "OTHER_KEY='first",
    "second=='",
    "OTHER=a#b",
    "HOST=",
  ];
  expect(parse(lines.join("\r\n"))).toEqual({
    DATABASE_URL: "postgres://db/x?a=b",
    PORT: "8080",
    FAREBOX_BRAND_COLOR: "#0f766e",
    FAREBOX_BRAND_NAME: "O'Brien's",
    FAREBOX_MAIL_FROM: '"Example, Ltd" <billing@example.com>',
    OTHER_KEY: "first\nsecond==",
    OTHER: "a",
    HOST: "",
  });
});

it.each([
  ["DATABASE_URL: hunter2", "is not NAME=value"],
  ["DATABASE_URL hunter2", "is not NAME=value"],
  ["set DATABASE_URL=hunter2", "is not NAME=value"],
  ["hunter2", "is not NAME=value"],
  ['OTHER="hunter2', "opens a quote and does not close it"],
  ['OTHER="hunter2\nDATABASE_URL=x\nLAST=y"', "opens a quote and does not close it"],
  ["FAREBOX_SERVICE_KEY=hunter2#rest", "has a # in FAREBOX_SERVICE_KEY"],
  ["FAREBOX_BRAND_COLOR=#0f766e", "has a # in FAREBOX_BRAND_COLOR"],
])("refuses %j by its line, and does not quote it", (line, cause) => {
  const read = () => parse(`PORT=1\n\n${line}\n`);
  expect(read).toThrow(`Line 3 of .env ${cause}`);
  expect(read).not.toThrow("hunter2");
});

it.each([Buffer.from("\uFEFFPORT=1", "utf16le"), Buffer.from("PORT=1", "utf16le"), Buffer.from("A=Café", "latin1")])(
  "refuses a file that is not UTF-8",
  (bytes) => expect(() => parseEnvFile(bytes)).toThrow("Save it as UTF-8"),
);
