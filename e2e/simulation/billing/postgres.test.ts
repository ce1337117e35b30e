import { expect, test } from "vitest";
import { runs, TIMEOUT } from "@/e2e/support/runs";
import { openOnPostgres } from "./adapters/on-postgres";
import { missed } from "./outcomes";
import { tell } from "./tell";

test("a server on PostgreSQL keeps the model's rules whenever all is quiet", { timeout: TIMEOUT }, async () => {
  expect(missed(await tell(openOnPostgres, runs(4)), { rare: false })).toEqual([]);
});
