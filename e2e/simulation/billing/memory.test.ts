import { expect, test } from "vitest";
import { runs, TIMEOUT } from "@/e2e/support/runs";
import { openInMemory } from "./adapters/in-memory";
import { missed } from "./outcomes";
import { tell } from "./tell";

test("billing in memory keeps the model's rules whenever all is quiet", { timeout: TIMEOUT }, async () => {
  expect(missed(await tell(openInMemory, runs(200)), { rare: true })).toEqual([]);
});
