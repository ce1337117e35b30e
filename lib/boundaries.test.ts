// The rules of the architecture that imports alone do not show.
import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";

const sources = ["app", "components", "lib"]
  .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => `${folder}/${name}`))
  .filter((path) => /\.tsx?$/.test(path) && !/\.test\.|\/(generated|testing)\//.test(path))
  .map((path) => ({ path, text: readFileSync(path, "utf8") }));

/** The files that do it outside `folder`. Some file inside must, or the pattern has gone out of date. */
function strays(pattern: RegExp, folder: string) {
  const found = sources.filter(({ text }) => pattern.test(text)).map(({ path }) => path);
  expect(found.some((path) => path.startsWith(folder))).toBe(true);
  return found.filter((path) => !path.startsWith(folder));
}

it("reads the environment only in the kit", () => {
  expect(strays(/process\.env\b/, "lib/kit/")).toEqual([]);
});

it("reads the time only in the kit", () => {
  expect(strays(/Date\.now\(|new Date\(\)|performance\.now\(/, "lib/kit/")).toEqual([]);
});

it("writes the ledger's tables only in the ledger", () => {
  const models = "accountState|entry|draw|rollup|refusal|recentRefusal|grant|hold|duplicate|idempotencyKey|pastTerms";
  const tables =
    "account_states|entries|draws|rollups|refusals|recent_refusals|grants|holds|duplicates|idempotency_keys|past_terms";
  const byPrisma = `(tx|prisma|db)\\.(${models})\\.(create|update|upsert|delete)`;
  expect(strays(new RegExp(`${byPrisma}|(INSERT INTO|UPDATE|DELETE FROM) (${tables})\\b`), "lib/ledger/")).toEqual([]);
});
