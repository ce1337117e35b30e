import { expect, test } from "vitest";
import { methodFieldFinder } from "./method-field.js";

const [FORM, JSON_TYPE, PARTS] = [
  "application/x-www-form-urlencoded",
  "application/json",
  "multipart/form-data; boundary=b",
];
const part = (head, text = "DELETE") => `--b\r\nContent-Disposition: ${head}\r\n\r\n${text}\r\n`;
const FILE = part('form-data; name="file"; filename="a.html"', '<input; name="_method">');

test.each([
  [FORM, "_method=DELETE", true],
  [FORM, "a=1;%5FMeth%6fd=PUT", true],
  [FORM, `a=1&${"+".repeat(100)}.method=PUT`, true],
  [FORM, "_method[]=PUT", true],
  [undefined, "a=1&_method=PUT", true],
  ["multipart/form-data", "_method=PUT", true],
  [FORM, "payment_method=card&a=_method=1&_methods=2", false],
  [JSON_TYPE, '{"a":"}\\"\\\\","_method" : "PUT"}', true],
  ["application/vnd.api+json", '{"b":[{}],"\\u005fmethod":"PUT"}', true],
  [JSON_TYPE, Buffer.from('{"_method":"PUT"}', "utf16le"), true],
  [JSON_TYPE, '{"a":"_method","b":{"_method":1},"c":"\\"_method\\":","method":2}', false],
  [JSON_TYPE, '[{"_method":"PUT"}]', false],
  [PARTS, `${FILE}${part('form-data; name="_method"')}--b--`, true],
  [PARTS, `${part("form-data;\r\n NAME = _method")}--b--`, true],
  [PARTS, `${part("form-data; name*=UTF-8''_method")}--b--`, true],
  [PARTS, `${FILE}${part('form-data; name="payment_method"')}${part('form-data; name="_methods"')}--b--`, false],
  [PARTS, `${FILE}${part('form-data; name="_method"')}--b--`.replaceAll("\r", ""), true],
  [PARTS, '--b\r\nContent-Disposition: form-data; name="_method"\n\nPUT\n--b--', true],
  [PARTS, `${FILE}${part('form-data; name="a"', "x".repeat(17_000))}--b--`.replaceAll("\r", ""), false],
])("%s: %s, wherever it is cut", (type, body, found) => {
  const bytes = Buffer.from(body);
  for (const size of [1, 2, 7, bytes.length]) {
    const finds = methodFieldFinder(type);
    const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
      bytes.subarray(at * size, (at + 1) * size),
    );
    expect(pieces.some(finds), `in pieces of ${size}`).toBe(found);
  }
});

test("a body that no framework takes a method from is not searched", () => {
  expect(["text/csv", "application/octet-stream"].map(methodFieldFinder)).toEqual([null, null]);
});
