import { expect, it } from "vitest";
import { readSettings } from "./settings";

const FAREBOX_SECRET = "x".repeat(32);

it("has the documented defaults, and reads an empty setting as unset", () => {
  const settings = readSettings({ FAREBOX_SECRET, PORT: " ", DATABASE_URL: "", FAREBOX_UPSTREAM_URL: "" });
  expect(settings).toMatchObject({
    url: "http://127.0.0.1:3000",
    databaseUrl: null,
    gateway: null,
    catalog: "property-data",
    stripe: null,
    testClock: false,
    demo: false,
  });
});

it.each([
  [{ PORT: "eighty" }, "PORT must be a whole number from 1 to 65535"],
  [{ FAREBOX_SECRET: "short" }, "FAREBOX_SECRET must have 32 characters or more"],
  [{ FAREBOX_SECRET: "", DATABASE_URL: "postgres://localhost/x" }, "FAREBOX_SECRET must be set beside DATABASE_URL"],
  [{ FAREBOX_UPSTREAM_SECRET: "# openssl rand -hex 32" }, "FAREBOX_UPSTREAM_SECRET is a comment"],
  [{ DATABASE_URL: "mysql://localhost/x" }, "DATABASE_URL must be an address such as postgresql://"],
  [{ FAREBOX_URL: "billing.example.com" }, "FAREBOX_URL must be an address such as"],
  [{ FAREBOX_URL: "https://example.com/billing" }, "FAREBOX_URL must have no path"],
  [{ FAREBOX_UPSTREAM_URL_IMAGES: "images" }, "FAREBOX_UPSTREAM_URL_IMAGES must be an address"],
  [{ FAREBOX_UPSTREAM_URL: "http://127.0.0.1:3001" }, "FAREBOX_UPSTREAM_URL must be your own API"],
  [{ STRIPE_SECRET_KEY: "sk_test_1" }, "STRIPE_WEBHOOK_SECRET must be set, since STRIPE_SECRET_KEY is"],
  [
    { STRIPE_SECRET_KEY: "sk_live_1", STRIPE_WEBHOOK_SECRET: "whsec_1", FAREBOX_TEST_CLOCK: "1" },
    "FAREBOX_TEST_CLOCK must be off beside a live STRIPE_SECRET_KEY",
  ],
  [{ SMTP_URL: "smtp://user:12/ab@mail.example.com" }, "SMTP_URL has a /, ? or # in its password. Write them as %2F"],
  [{ SMTP_URL: "smtps://user:a/b+c=@mail.example.com:465" }, "SMTP_URL has a /, ? or # in its password"],
  [{ SMTP_URL: "smtp://me@example.com:#1@mail.example.com" }, "SMTP_URL has a /, ? or # in its password"],
  [{ SMTP_URL: "smtp://user:50%off@mail.example.com" }, "SMTP_URL has a % in its password. Write it as %25"],
  [{ DATABASE_URL: "postgres://user:1?x=y@db:5432/x" }, "DATABASE_URL has a /, ? or # in its password"],
  [{ DATABASE_URL: "postgres://db/x?schema=a;b" }, "DATABASE_URL must have a ?schema= of letters"],
  [{ FAREBOX_MAIL_FROM: "a@example.com, b@example.com" }, "FAREBOX_MAIL_FROM must be one mail address"],
])("refuses %o", (settings, message) => {
  expect(() => readSettings({ FAREBOX_SECRET, ...settings })).toThrow(message);
});

it("names every wrong setting at once, and quotes no value", () => {
  const read = () => readSettings({ FAREBOX_SECRET: "hunter2", SMTP_URL: "hunter2", PORT: "0" });
  expect(read).toThrow(/^PORT .*\nFAREBOX_SECRET .*\nSMTP_URL /);
  expect(read).not.toThrow("hunter2");
});

it.each([
  ["Example Data, Ltd <billing@example.com>", "Example Data, Ltd"],
  ['"Example \\"Data\\", Ltd" <billing@example.com>', 'Example "Data", Ltd'],
  ["Example (UK): Billing<billing@example.com>", "Example (UK): Billing"],
  ["billing@example.com", "Farebox"],
])("keeps the whole name in %s", (FAREBOX_MAIL_FROM, name) => {
  expect(readSettings({ FAREBOX_SECRET, FAREBOX_MAIL_FROM }).mailFrom).toEqual({
    name,
    address: "billing@example.com",
  });
});

it("takes an encoded password, a user with an @ in the query, and an admin at an international domain", () => {
  const settings = readSettings({
    FAREBOX_SECRET,
    SMTP_URL: "smtp://me@example.com:a%2Fb@mail.example.com:587",
    DATABASE_URL: "postgres://db:5432/x?user=me@example.com&schema=billing",
    FAREBOX_ADMIN_EMAILS: "Ken@例え.example, ",
  });
  expect(settings).toMatchObject({ databaseSchema: "billing", adminEmails: ["ken@xn--r8jz45g.example"] });
});
