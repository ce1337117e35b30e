import { expect, test } from "vitest";
import { checkedAddress, mailboxOf } from "./address";

test("an address has one spelling", () => {
  expect(checkedAddress("  Ops+API@Example.COM ")).toBe("ops+api@example.com");
  expect(checkedAddress("Ken@例え.example")).toBe("ken@xn--r8jz45g.example");
  expect(checkedAddress("ken@BÜCHER.example")).toBe(checkedAddress("ken@xn--bcher-kva.example"));
});

test.each([
  "",
  "ops",
  "ken@例え.example/other",
  "a@example.com,b@example.com",
  "a@example.com\r\nBcc: b@example.com",
  "Ops <a@example.com>",
  '"a@b"@example.com',
  "a\uff20b@example.com",
  "\u212aey@example.com",
  `${"a".repeat(250)}@example.com`,
])("%j is refused", (text) => {
  expect(() => checkedAddress(text)).toThrow("Enter one email address");
});

test("addresses that reach one inbox share a mailbox", () => {
  expect(mailboxOf("ops+2@example.com")).toBe("ops@example.com");
  expect(mailboxOf("o.p.s+x@googlemail.com")).toBe("ops@gmail.com");
  expect(mailboxOf("o.ps@example.com")).toBe("o.ps@example.com");
});
