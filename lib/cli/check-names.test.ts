import { expect, it } from "vitest";
import { checkNames } from "./check-names";

it.each([
  ["DATABSE_URL", "DATABASE_URL"],
  ["DATABASE_URI", "DATABASE_URL"],
  ["database_url", "DATABASE_URL"],
  ["FAREBOX_DATABASE_URL", "DATABASE_URL"],
  ["STMP_URL", "SMTP_URL"],
  ["FAREBOX_ADMIN_EMAIL", "FAREBOX_ADMIN_EMAILS"],
  ["FAIRBOX_SECRET", "FAREBOX_SECRET"],
  ["PROT", "PORT"],
])("refuses %s", (name, meant) => {
  expect(() => checkNames({ [name]: "x" })).toThrow(`${name} is not a setting of Farebox. Did you mean ${meant}?`);
});

it("lets other programs' names pass", () => {
  const names = "POSTGRES_PASSWORD HOME POST HOSTS SMTP_USER METABASE_URL GITLAB_CLIENT_ID FAREBOX_WEBHOOK_SECRET";
  const environment = Object.fromEntries(names.split(" ").map((name) => [name, "x"]));
  const beside = { DATABASE_URL: "x", DATABASE_URI: "x", FAREBOX_PORT: "tcp://farebox:3000", FAREBOX_OLD_SECRET: "x" };
  expect(() => checkNames({ ...environment, ...beside })).not.toThrow();
});
