import { expect, test } from "vitest";
import { accountIn, withAccount } from "./account-links";

test.each([
  ["/dashboard", "/dashboard?account=acc_1"],
  ["/dashboard/billing#plans", "/dashboard/billing?account=acc_1#plans"],
  ["/dashboard/requests?key=key_1", "/dashboard/requests?key=key_1&account=acc_1"],
  ["/dashboard?account=", "/dashboard?account=acc_1"],
  ["/dashboard?account=acc_2", "/dashboard?account=acc_2"],
  ["/dashboards", "/dashboards"],
  ["https://example.com/dashboard", "https://example.com/dashboard"],
])("a link to %s leads to %s", (href, named) => {
  expect(withAccount(href, "acc_1")).toBe(named);
});

test("only a portal page's address names an account", () => {
  expect(accountIn("/dashboard/keys?account=acc_1")).toBe("acc_1");
  expect(accountIn("/admin/audit?account=acc_1")).toBeUndefined();
});
