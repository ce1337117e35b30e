import type fc from "fast-check";

export const soaking = process.env.npm_lifecycle_event === "soak";
const SOAK_FACTOR = Number(process.env.SOAK_FACTOR ?? 25);
const USUAL_SEED = 1;

/** How often e2e/faults/strain-restarts.test.ts kills something. */
export const KILLS = Number(process.env.SOAK_KILLS ?? (soaking ? 200 : 2));

/** How many subscribers e2e/cli/move.test.ts moves in. */
export const SUBSCRIBERS = Number(process.env.SOAK_SUBSCRIBERS ?? (soaking ? 400 : 10));

/** One test tells hundreds of stories, so its limit only ends a hang. `npm run soak` has none. */
export const TIMEOUT = soaking ? 0 : 600_000;

/**
 * `npm test` always tells the same stories. `npm run soak` tells SOAK_FACTOR times as many, from a new seed. A
 * failure prints its seed and path: set them as SEED and SEED_PATH to see it again.
 */
export function runs(count: number): Pick<fc.Parameters, "numRuns" | "seed" | "path" | "includeErrorInReport"> {
  const { SEED, SEED_PATH } = process.env;
  const seed = SEED ? Number(SEED) : soaking ? Math.floor(Math.random() * 2 ** 31) : USUAL_SEED;
  return {
    numRuns: soaking ? Math.ceil(count * SOAK_FACTOR) : count,
    seed,
    path: SEED_PATH ?? "",
    includeErrorInReport: true,
  };
}
