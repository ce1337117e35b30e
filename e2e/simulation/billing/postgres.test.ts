import { expect, test } from "vitest";
import { runs, TIMEOUT } from "@/e2e/support/runs";
import { openInMemory } from "./adapters/in-memory";
import { openOnPostgres } from "./adapters/on-postgres";
import { missed } from "./outcomes";
import { tell } from "./tell";

const STORIES = 4;
const SEEDS_TRIED = 20;

/** So few stories can miss a common outcome, so the seed is the first whose stories reach them all in memory. */
async function reachingSeed(first = 0): Promise<number> {
  for (let seed = first; seed < first + SEEDS_TRIED; seed++) {
    if (missed(await tell(openInMemory, { numRuns: STORIES, seed }), { rare: false }).length === 0) return seed;
  }
  return first;
}

test("a server on PostgreSQL keeps the model's rules whenever all is quiet", { timeout: TIMEOUT }, async () => {
  const { numRuns, seed } = runs(STORIES);
  const tally = await tell(openOnPostgres, { numRuns, seed: await reachingSeed(seed) });
  expect(missed(tally, { rare: false })).toEqual([]);
});
