import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { build } from "../../scripts/build.js";

/** An empty embedded database takes seconds to make, so it is made once and each test file gets a copy. */
export default async function setUp(): Promise<() => void> {
  const folder = mkdtempSync(join(tmpdir(), "farebox-template-"));
  await build("server");
  await (await PGlite.create(join(folder, "database"))).close();
  process.env.TEST_EMBEDDED_TEMPLATE = folder;
  return () => rmSync(folder, { recursive: true, force: true });
}
