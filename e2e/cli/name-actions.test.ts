import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { nameActions } from "../../scripts/name-actions.js";

const NO_ACTION = "c".repeat(42);

/** A build whose two actions Next named `save` and `close`. Gives its manifest's ids and those in its script. */
function renamed(save: string, close: string, sourcesHash: string) {
  const folder = mkdtempSync(join(tmpdir(), "farebox-build-"));
  const [manifest, script] = [join(folder, "server/server-reference-manifest.json"), join(folder, "static/page.js")];
  for (const part of ["server", "static"]) mkdirSync(join(folder, part));
  const action = (exportedName: string) => ({ filename: "app/actions.ts", exportedName });
  writeFileSync(manifest, JSON.stringify({ node: { [save]: action("save"), [close]: action("close") } }));
  writeFileSync(script, JSON.stringify([save, close, NO_ACTION]));
  nameActions(folder, sourcesHash);
  const [{ node }, inScript] = [manifest, script].map((file) => JSON.parse(readFileSync(file, "utf8")));
  rmSync(folder, { recursive: true });
  return { ids: Object.keys(node), inScript };
}

test("builds of the same sources name their actions alike, and builds of other sources do not", () => {
  const id = (digit: string) => `7f${digit.repeat(40)}`;
  const here = renamed(id("1"), id("2"), "one commit");
  expect(renamed(id("3"), id("4"), "one commit")).toEqual(here);
  expect(here.inScript).toEqual([...here.ids, NO_ACTION]);
  expect(here.ids.map((each) => each.slice(0, 2))).toEqual(["7f", "7f"]);
  expect(renamed(id("1"), id("2"), "the next commit").ids).not.toContain(here.ids[0]);
});
