import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/root";

export const FIXTURES = join(root, "e2e", "stored-data", "releases");

/** What a release said of its own data, kept beside a dump of that data. */
export interface Fixture {
  /** The seller API's answers, by path. */
  answers: Record<string, unknown>;
  rowCounts: Record<string, number>;
  /** Work that was left open, for a later release to finish. */
  open: { account: string; key: string; hold: string; charge: string; scheduled: string };
}

export function readFixtures(): (Fixture & { release: string; dump: string })[] {
  const read = (name: string): string => readFileSync(join(FIXTURES, name), "utf8");
  const releases = readdirSync(FIXTURES).flatMap((name) => /^(.+)\.sql$/.exec(name)?.[1] ?? []);
  return releases.map((release) => ({ release, dump: read(`${release}.sql`), ...JSON.parse(read(`${release}.json`)) }));
}
