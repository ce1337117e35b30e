import { hash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** An action's id is one byte that describes its arguments, and then a SHA-1. */
const ACTION_ID = /\b[0-9a-f]{42}\b/g;

/**
 * Next makes the id of a form's action from the absolute path of its file, so builds in two folders could not serve
 * each other's forms. This gives each action in the build at `folder` an id that depends only on `sourcesHash`.
 * @param {string} folder
 * @param {string} sourcesHash
 * @returns {void}
 */
export function nameActions(folder, sourcesHash) {
  /** @type {{ node: Record<string, { filename: string, exportedName: string }> }} */
  const { node: actions } = JSON.parse(readFileSync(join(folder, "server/server-reference-manifest.json"), "utf8"));
  const rename = (/** @type {string} */ id) => {
    const action = actions[id];
    return action ? id.slice(0, 2) + hash("sha1", `${sourcesHash} ${action.filename} ${action.exportedName}`) : id;
  };
  for (const part of ["server", "static"]) {
    for (const name of readdirSync(join(folder, part), { recursive: true, encoding: "utf8" })) {
      const file = join(folder, part, name);
      if (/\.js(on)?$/.test(name)) writeFileSync(file, readFileSync(file, "utf8").replace(ACTION_ID, rename));
    }
  }
}
